namespace Spingarn.Validation;

/// <summary>All the checks of a proximal function, the most specific first.</summary>
internal sealed class ProxCheck<T>(Subject<T> subject, IProxFunction<T> function)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double[] Steps = [1, 1.0 / 64, 64];
    private static readonly double[] Shares = [1, 1.0 / 4, 1.0 / 16, 1.0 / 256];

    public void Run()
    {
        if (!function.IsConstraint)
        {
            foreach (Segment<T> segment in Segment<T>.Sample(subject))
            {
                segment.CheckConvexity();
            }
        }

        bool isSampled = false;
        Action<Trial>[] checks = [function.IsConstraint ? CheckIdempotence : CheckStep, CheckFirmness, CheckMinimum];
        foreach (Action<Trial> check in checks)
        {
            foreach (Trial trial in Trials().TakeWhile(_ => !subject.Has(ValidationFindingKind.WrongProx)))
            {
                isSampled = isSampled || double.IsFinite(Penalty(trial.P));
                check(trial);
            }
        }

        if (!isSampled && !subject.Findings.Any())
        {
            subject.ReportNotSampled();
        }
    }

    private IEnumerable<Trial> Trials()
    {
        // A prox that is found by iteration is not accurate to the last digit, and a ball rounds in proportion to its radius.
        double accuracy = Math.Max(subject.Rounding, 1e-8);
        double extent = subject.Sampler.Scale + (function is L2Ball<T> ball ? ball.Radius : 0);
        int count = 0;
        foreach ((double[] x, double[] y) in subject.Sampler.Pairs(24))
        {
            double step = Steps[count % Steps.Length];
            double[] v = Subject<T>.Round(x), w = Subject<T>.Round(count++ / 12 % 2 == 0 ? y : Points.Between(x, y, 1.0 / 8));
            double[] p = subject.Prox(v, step), q = subject.Prox(w, step);
            if (Points.IsFinite(p) && Points.IsFinite(q))
            {
                yield return new(step, v, p, w, q, accuracy * (Points.Norm(v) + Points.Norm(w) + Points.Norm(p) + Points.Norm(q) + extent));
            }
        }
    }

    private double Penalty(double[] x) => function.IsConstraint ? 0 : subject.Value(x);

    private void Report(FormattableString message) => subject.Report(ValidationFindingKind.WrongProx, message);

    private void CheckIdempotence(Trial trial)
    {
        double moved = Points.Distance(subject.Prox(trial.P, trial.Step), trial.P);
        if (moved > trial.Noise)
        {
            Report($"the projection is not idempotent: it takes {Points.Show(trial.V)} to {Points.Show(trial.P)}, and then moves that by {moved:G6}. If it is the prox of a penalty, give it a Value.");
        }
    }

    // (v − p)/step is a subgradient at p, so a quarter of the step from a quarter of the distance leads to p as well.
    private void CheckStep(Trial trial)
    {
        double step = trial.Step / 4;
        if (Points.Distance(subject.Prox(Points.Between(trial.P, trial.V, 0.25), step), trial.P) > trial.Noise && subject.Prox(trial.V, step).SequenceEqual(trial.P)
            && subject.Prox(trial.V, trial.Step * 4096).SequenceEqual(trial.P))
        {
            Report($"the prox ignores its step: it takes {Points.Show(trial.V)} to {Points.Show(trial.P)} with a step of {step:G6} and with one of {trial.Step * 4096:G6}.");
        }
    }

    private void CheckFirmness(Trial trial)
    {
        double[] input = Points.Minus(trial.V, trial.W), output = Points.Minus(trial.P, trial.Q);
        double squared = Points.Dot(output, output), product = Points.Dot(output, input);
        if (squared - product > trial.Noise * ((2 * Points.Norm(output)) + Points.Norm(input) + trial.Noise))
        {
            Report($"the prox is not firmly non-expansive: it takes v = {Points.Show(trial.V)} and w = {Points.Show(trial.W)}, with step {trial.Step:G6}, to p and q with ‖p − q‖² = {squared:G6}, more than ⟨p − q, v − w⟩ = {product:G6}.");
        }
    }

    // Only another projection is known to lie in a set. A penalty can be tried anywhere: with less shrinkage, or more.
    private void CheckMinimum(Trial trial)
    {
        (double step, double[] v, double[] p, _, double[] q, double noise) = trial;
        double value = Penalty(p);
        double[][] targets = function.IsConstraint ? [q] : [q, v, Points.Between(p, v, -1), subject.Prox(v, step / 2), subject.Prox(v, step * 2)];
        double sensitivity = Enumerable.Range(-1, 3).Select(side => Math.Abs(Penalty(Points.Move(p, noise, subject.Sampler.Direction(side))) - value))
            .Where(double.IsFinite).DefaultIfEmpty().Max();
        foreach (double[] rival in targets.SelectMany(target => Shares.Select(share => Subject<T>.Round(Points.Between(p, target, share)))))
        {
            double rivalValue = Penalty(rival), distance = Points.Distance(p, rival);
            double gain = (step * (value - rivalValue)) + Points.Dot(Points.Minus(p, rival), Points.Minus(Points.Between(p, rival, 0.5), v));
            double rounding = function.IsConstraint ? 0 : subject.Rounding * (Math.Abs(value) + Math.Abs(rivalValue) + subject.TypicalValue);
            if (double.IsFinite(gain) && distance > 4 * noise && gain > (step * (rounding + sensitivity)) + (noise * (Points.Distance(v, p) + distance)))
            {
                Report($"the prox is not the minimizer of step·φ(x) + ‖x − v‖²/2: for v = {Points.Show(v)} and step {step:G6} it returns {Points.Show(p)}, but {Points.Show(rival)} is lower by {gain:G6}.");
                return;
            }
        }
    }

    /// <summary>The prox takes V to P and W to Q, with an error of up to Noise.</summary>
    private readonly record struct Trial(double Step, double[] V, double[] P, double[] W, double[] Q, double Noise);
}
