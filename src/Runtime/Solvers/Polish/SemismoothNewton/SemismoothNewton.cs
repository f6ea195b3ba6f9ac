namespace Spingarn;

/// <summary>
/// The polisher for separable φ: proximal point steps on x and the multipliers together, each solved on its active set by an
/// <see cref="AugmentedLagrangian{T}"/>. The steps grow until one is as good as an exact solve, and yet stay finite, which is
/// what copes with a singular P and dependent rows.
/// </summary>
internal sealed class SemismoothNewton<T> : Polisher
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Newton steps usually win, so they may take this many times the work of ADMM's, unless one costs more than twice that.
    private const double WorkShare = 8;

    // ADMM's first steps are cheap, and settle most of the active set.
    private const int ColdFirstTurn = 16;

    // The steps that it may take at once when it gave the last answer.
    private const int WarmSteps = 30;

    // A running turn gives way to an iterate of ADMM whose backward error is below this share of its own.
    private const double RestartShare = 0.1;

    // The condition number of a step's system, beyond which its solve has too few digits left.
    private const double MostRatio = 1e12;

    // The first penalty and regularization, as multiples of ADMM's ρ. Their ratio leaves half of that range to grow into.
    private const double FirstPenalty = 100;
    private const double FirstRegularization = 1e-4;

    // A residual that did not fall to this share, and is above its rounding, makes its step longer by the growth.
    private const double FastFall = 0.01;
    private const double ErrorRounding = 1e-15;
    private const double Growth = 10;

    // The penalty of a prox that is not a box, as a multiple of ρ or of the ratio of its multipliers to its points.
    private const double LeastOtherPenalty = 10;
    private const double MostOtherPenalty = 1e5;

    // The share of the tolerance that the rounding of such a prox may use.
    private const double RoundingShare = 0.01;

    // An active set that still changes after this many steps is cycling in its rounding.
    private const int MostStepsToSettle = 200;

    private readonly StackedModel<T> model;
    private readonly Admm<T> admm;
    private readonly double[] center;
    private readonly double[] y;
    private BackwardError error;
    private double rho;
    private double penalty;
    private double regularization;
    private double otherPenalty;
    private int steps;
    private bool resumes;
    private double headStart;

    public SemismoothNewton(StackedModel<T> model, Admm<T> admm)
    {
        this.model = model;
        this.admm = admm;
        Lagrangian = new(model);
        X = model.NewColumns();
        center = model.NewColumns();
        y = model.NewRows();
        double stepCost = Lagrangian.StepCost / admm.StepCost;
        Cost = stepCost > 2 * WorkShare ? stepCost : stepCost / WorkShare;
    }

    public AugmentedLagrangian<T> Lagrangian { get; }

    public double[] X { get; }

    /// <summary>Whether <see cref="X"/> is an iterate of this solve.</summary>
    public bool IsRunning { get; private set; }

    public override int FirstTurn => resumes ? 1 : ColdFirstTurn;

    public override double HeadStart => headStart;

    public override double Cost { get; }

    public override string? Start(bool isWarm)
    {
        resumes = admm.WarmSource == SolveAlgorithm.SemismoothNewton;
        headStart = resumes ? WarmSteps * Cost : 0;
        IsRunning = false;
        if (model.NewtonKkt.Kind == LinearSolverKind.ConjugateGradient)
        {
            return "Newton steps need a factorization, and a map is not stored or its factor would be too large.";
        }

        return model.TakesNewtonSteps ? null : "Newton steps need constant Hessians, or at most 128 coordinates.";
    }

    public override bool BeginTurn(bool isRunning)
    {
        if (isRunning && !(admm.Error.Largest < RestartShare * error.Largest))
        {
            return false;
        }

        admm.X.AsSpan().CopyTo(X);
        admm.Y.AsSpan().CopyTo(y);
        rho = admm.Penalty.Rho;
        error = admm.Error;
        if (!resumes)
        {
            penalty = FirstPenalty * rho;
            regularization = FirstRegularization * rho;
            otherPenalty = LeastOtherPenalty * rho;
        }

        resumes = false;
        IsRunning = true;
        Recenter();
        return true;
    }

    [MethodImpl(LaneLoop.Hot)]
    public override PolishOutcome Step(Limits limits)
    {
        Weigh();
        NewtonOutcome outcome = Lagrangian.Step(X, center, y, hasObjective: true);
        limits.Iterations++;
        if (outcome == NewtonOutcome.Failed || !Lagrangian.IsSeparable)
        {
            IsRunning = false;
            return PolishOutcome.Ended;
        }

        if (outcome == NewtonOutcome.Settled)
        {
            Lagrangian.Multipliers.AsSpan().CopyTo(y);
        }
        else if (++steps < MostStepsToSettle)
        {
            return PolishOutcome.Working;
        }

        MeasureOtherPenalty();
        admm.Candidate.Take(X, y, admm.Penalty.Polished, SolveAlgorithm.SemismoothNewton);
        return PolishOutcome.Proposed;
    }

    // Lengthens the step of whichever residual did not fall fast. If that leaves too few digits, the smaller residual gives way.
    public override void Review()
    {
        BackwardError now = admm.Candidate.Error;
        penalty *= IsSlow(now.Primal, error.Primal) ? Growth : 1;
        regularization /= IsSlow(now.Dual, error.Dual) ? Growth : 1;
        double excess = Math.Max(1, penalty / regularization / MostRatio);
        if (now.Dual > Growth * now.Primal)
        {
            penalty /= excess;
        }
        else if (now.Primal <= Growth * now.Dual)
        {
            penalty /= Math.Sqrt(excess);
        }

        penalty = Math.Clamp(penalty, rho, MostRatio * rho);
        regularization = Math.Max(regularization, penalty / MostRatio);
        error = now;
        Recenter();
    }

    private static bool IsSlow(double now, double before) => now > FastFall * before && now > ErrorRounding;

    // A prox other than a box's gives s only to the rounding of its point times its weight.
    private void MeasureOtherPenalty()
    {
        double multiplier = 0, size = 0;
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            for (int i = block.Offset; i < block.End && !block.IsBox; i++)
            {
                double root = Math.Sqrt(model.Equilibration.Shape[i]);
                multiplier = Math.Max(multiplier, Math.Abs(y[i]) / root);
                size = Math.Max(size, Math.Abs(Lagrangian.Points[i]) * root);
            }
        }

        if (multiplier > 0 && size > 0)
        {
            double factor = Math.Clamp(RoundingShare * admm.Tolerance / Scalar.Epsilon<T>(), LeastOtherPenalty, MostOtherPenalty);
            otherPenalty = factor * multiplier / size;
        }
    }

    private void Recenter()
    {
        X.AsSpan().CopyTo(center);
        steps = 0;
    }

    // At every step, because the search for a witness borrows the Lagrangian.
    private void Weigh()
    {
        Lagrangian.Weights.AsSpan().Fill(1);
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            double factor = block.IsBox ? penalty : Math.Min(penalty, otherPenalty);
            Vectors<double>.Scale(factor, block.Of(model.Equilibration.Shape), block.Of(Lagrangian.Weights));
        }

        Lagrangian.Regularize(regularization);
    }
}
