namespace Spingarn;

/// <summary>
/// Recognizes a solution at the origin. Near one, every scale shrinks with the residuals and no relative test is ever met.
/// </summary>
internal sealed class OriginWatch<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> rows = new(3, evaluator.Dimension);
    private double firstLength;
    private double firstGap;
    private double longest;
    private bool hasLooked;
    private bool isFeasible;
    private bool hasOffered;

    private ReadOnlySpan<T> Origin => rows[0];

    private Span<T> Gradient => rows[1];

    public void Start()
    {
        firstLength = 0;
        longest = 0;
        hasLooked = false;
        hasOffered = false;
    }

    /// <summary>
    /// A scale for the objective if the points are the origin for all purposes, and otherwise null. The origin must be feasible,
    /// their length and gap far below those of a step from it or of the first points, and the gradient unable to tell them from it.
    /// Later points are no measure, because one wild step would set it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double? ScaleIfVanished(Iterate<T> iterate, ReadOnlySpan<T> originGradient, in IterateSums sums, double tolerance)
    {
        longest = Math.Max(longest, sums.Length);
        double gap = sums.Stationarity + sums.Disagreement;
        if (firstLength == 0)
        {
            Vectors<T>.Multiply(iterate.Steps, originGradient, rows[2]);
            firstLength = sums.Length + Vectors<T>.Sum(rows[2]);
            firstGap = Vectors<T>.Dot(rows[2], originGradient) is > 0 and double gain ? gain : gap;
        }

        double negligible = StopRules.Negligible<T>(tolerance);
        bool hasShrunk = sums.Length <= negligible * firstLength && gap <= tolerance * firstGap;
        bool hasVanished = hasShrunk && (sums.Length == 0 || IsIndistinguishable(iterate, originGradient, negligible));
        return hasVanished ? negligible / tolerance * firstGap : null;
    }

    /// <summary>The origin, once, if the iterates are heading there and it is an exact solution; otherwise an empty span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> TakeOrigin(double length, double tolerance) =>
        !hasOffered && length < Math.Max(tolerance, Scalar.Epsilon<T>()) * longest && IsExactSolution() ? Origin : [];

    // Each point must pass on its own: points far apart can have a mean of zero.
    private bool IsIndistinguishable(Iterate<T> iterate, ReadOnlySpan<T> originGradient, double negligible)
    {
        Look();
        Span<T> gradient = rows[2];
        bool passes = isFeasible;
        for (int i = 0; i < iterate.Count && passes; i++)
        {
            ReadOnlySpan<T> point = iterate.Point(i);
            evaluator.Gradient(point, gradient);
            double curvature = 0, size = 0;
            for (int j = 0; j < point.Length; j++)
            {
                curvature += (gradient[j] - Gradient[j]).Widen() * point[j].Widen();
                size += originGradient[j].Widen() * Math.Abs(point[j].Widen());
            }

            passes = curvature <= negligible * size;
        }

        return passes;
    }

    private bool IsExactSolution()
    {
        hasOffered = true;
        Look();
        bool isFixed = Vectors<T>.LargestMagnitude(Gradient) == 0;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            part.Function.Prox(Origin, T.One, rows[2], evaluator.Scratch);
            isFixed &= Vectors<T>.LargestMagnitude(rows[2]) == 0;
        }

        return isFixed;
    }

    private void Look()
    {
        if (!hasLooked)
        {
            evaluator.Gradient(Origin, Gradient);
            isFeasible = evaluator.Violation(Origin) == 0;
            hasLooked = true;
        }
    }
}
