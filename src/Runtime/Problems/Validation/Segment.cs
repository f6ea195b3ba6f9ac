namespace Spingarn.Validation;

/// <summary>A function's values at even steps between two points, and what they say about its convexity and its gradient.</summary>
internal sealed class Segment<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Steps = 16;

    private readonly Subject<T> subject;
    private readonly double[][] points;
    private readonly double[] values;

    public Segment(Subject<T> subject, double[] x, double[] y)
    {
        this.subject = subject;
        points = [.. Enumerable.Range(0, Steps + 1).Select(k => Points.Between(x, y, (double)k / Steps))];
        values = Array.ConvertAll(points, subject.Value);
    }

    /// <summary>The size of the fourth differences, in which a smooth trend vanishes and the noise of cancellation stays.</summary>
    private double[] Jitter => Array.ConvertAll(Points.Differences(Points.Differences(Points.Differences(Points.Differences(values)))), Math.Abs);

    private double Rounding => subject.Rounding * (values.Max(Math.Abs) + subject.TypicalValue);

    /// <summary>Segments from each sample: long and short ones in any direction, and along one coordinate after another.</summary>
    public static IEnumerable<Segment<T>> Sample(Subject<T> subject)
    {
        int count = 0;
        foreach ((double[] x, double[] y) in subject.Sampler.Pairs(8))
        {
            yield return new(subject, x, y);
            yield return new(subject, x, Points.Between(x, y, count % 2 == 0 ? 1.0 / 8 : 1.0 / 128));

            // Backward from the last coordinate too, where loops go wrong.
            int j = count / 2 % x.Length;
            j = count++ % 2 == 0 ? j : x.Length - 1 - j;
            double[] along = [.. x];
            along[j] = y[j];
            yield return new(subject, x, along);
        }
    }

    /// <summary>Reports a value above the chord.</summary>
    public void CheckConvexity()
    {
        if (!Points.IsFinite(values))
        {
            return;
        }

        // Rounding moves the points off the line. Values that stand still may be a staircase of rounded numbers.
        double[] rises = Points.Differences(values);
        double stair = rises.Contains(0) ? rises.Where(rise => rise != 0).Select(Math.Abs).DefaultIfEmpty().Min() : 0;
        double noise = Rounding + (8 * Points.Typical(Jitter)) + (2 * stair);
        for (int k = 1; k < Steps && !subject.Has(ValidationFindingKind.NotConvex); k++)
        {
            double chord = values[0] + ((values[Steps] - values[0]) * k / Steps);
            if (values[k] - chord > noise && values[k] - chord > noise + Sensitivity(0) + Sensitivity(k) + Sensitivity(Steps) + (4 * Grain()))
            {
                subject.Report(
                    ValidationFindingKind.NotConvex,
                    $"it is not convex: {k}/{Steps} of the way from {Points.Show(points[0])} to {Points.Show(points[Steps])} its value is {values[k]:G6}, which is {values[k] - chord:G3} above the chord.");
            }
        }
    }

    /// <summary>Compares the change in the value with the integral of the gradient, and returns whether both were finite.</summary>
    public bool CheckGradient()
    {
        if (!Points.IsFinite(values))
        {
            return false;
        }

        double[] step = Array.ConvertAll(Points.Minus(points[Steps], points[0]), entry => entry / Steps);
        double[][] gradients = Array.ConvertAll(points, subject.Gradient);
        double[] slopes = Array.ConvertAll(gradients, gradient => Points.Dot(gradient, step));
        if (!Points.IsFinite(slopes))
        {
            return false;
        }

        // The second differences of the slopes bound the error of the trapezoid rule, even across a kink.
        double predicted = slopes.Sum() - ((slopes[0] + slopes[Steps]) / 2), actual = values[Steps] - values[0];
        double allowance = Rounding + (8 * Jitter.Max())
            + Points.Differences(Points.Differences(slopes)).Sum(Math.Abs)
            + (subject.Rounding * gradients.Select((gradient, k) => Points.AbsoluteDot(gradient, points[k])).Max())
            + (Math.Sqrt(subject.Rounding) * gradients.Sum(gradient => Points.AbsoluteDot(gradient, step)));

        // A value that does not move at all may have lost its change to cancellation or underflow, unless it moves nowhere and the change is large.
        double excess = Math.Abs(actual - predicted) - allowance;
        if (excess > 0 && !subject.Has(ValidationFindingKind.WrongGradient) && excess > 4 * Grain() && (!Points.Differences(values).Contains(0) || (excess > subject.Rounding && IsConstant())))
        {
            subject.Report(
                ValidationFindingKind.WrongGradient,
                $"the gradient disagrees with the value: from {Points.Show(points[0])} to {Points.Show(points[Steps])} the value changes by {actual:G6}, but the gradient predicts {predicted:G6}.");
        }

        return true;
    }

    private bool IsConstant() => subject.Sampler.Pairs(4).All(pair => subject.Value(pair.X) == values[0]);

    // The smallest change that the value makes: after cancellation, far more than its last digit.
    private double Grain() => Enumerable.Range(0, 32)
        .Select(k => Math.Abs(subject.Value(Points.Between(points[0], points[1], Math.ScaleB(1, -k))) - values[0])).Where(change => change > 0).DefaultIfEmpty().Min();

    // How far the value moves when a point is disturbed in its last digits.
    private double Sensitivity(int k) => Enumerable.Range(0, 4).Max(_ =>
    {
        double[] disturbed = [.. subject.Sampler.Direction().Select((entry, j) => points[k][j] * (1 + (subject.Rounding * entry)))];
        return Math.Abs(subject.Value(disturbed) - values[k]);
    });
}
