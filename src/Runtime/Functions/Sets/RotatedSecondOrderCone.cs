namespace Spingarn;

/// <summary>The constraint ‖z‖² ≤ 2pq, p ≥ 0, q ≥ 0 on entries laid out as (p, q, z), for one or more cones side by side.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class RotatedSecondOrderCone<T> : Cone<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double RootOfHalf = 0.70710678118654752;

    /// <summary>Cones for a vector of size·count entries.</summary>
    /// <param name="size">The number of entries of one cone, p and q included.</param>
    /// <param name="count">The number of cones.</param>
    /// <exception cref="ArgumentException">The size is below 2, or the count below 1.</exception>
    public RotatedSecondOrderCone(int size, int count = 1)
        : base(Shape.AtLeast(2, size, nameof(RotatedSecondOrderCone<T>)), count)
    {
    }

    private protected override FunctionTraits OwnTraits => FunctionTraits.DiagonalSteps;

    private protected override bool IsNonNegative(int entry) => entry < 2;

    [MethodImpl(LaneLoop.Hot)]
    private protected override void Project(Span<T> x, ReadOnlySpan<T> steps)
    {
        Span<T> z = x[2..];
        double p = x[0].Widen(), q = x[1].Widen(), norm = RoundCone<T>.Norm(z);
        if (!RoundCone<T>.IsInRange(Math.Abs(p) + Math.Abs(q) + norm))
        {
            if (RoundCone<T>.Reduce(x) is T factor && T.IsFinite(factor))
            {
                Project(x, steps);
                Vectors<T>.Scale(factor, x, x);
            }

            return;
        }

        if (norm == 0 || (p > 0 && q > 0 && norm <= Math.Sqrt(2 * p) * Math.Sqrt(q)))
        {
            (x[0], x[1]) = (T.Max(x[0], T.Zero), T.Max(x[1], T.Zero));
            return;
        }

        // The cone is the same in (p·balance, q/balance), where the two have one step and can be rotated.
        double ratio = steps.IsEmpty ? 1 : Math.Sqrt(steps[1].Widen() / steps[0].Widen()), balance = Math.Sqrt(ratio);
        (p, q) = (p * balance, q / balance);
        double t = (p + q) * RootOfHalf, w = (p - q) * RootOfHalf, gap = Math.CopySign(Math.MinMagnitude(p, q) / RootOfHalf, p * q);
        (t, w) = RoundCone<T>.Project(t, w, gap, z, RoundCone<double>.Norm([w, norm]), steps.IsEmpty ? 1 : steps[0].Widen() * ratio, steps.IsEmpty ? [] : steps[2..]);

        // Rotating back would cancel the smaller of the two, which the boundary gives with all its digits.
        norm = RoundCone<T>.Norm(z);
        double larger = (t + Math.Abs(w)) * RootOfHalf, smaller = larger == 0 ? 0 : norm / larger * norm / 2;
        (p, q) = w > 0 ? (larger, smaller) : (smaller, larger);
        (x[0], x[1]) = (Scalar.From<T>(p / balance), Scalar.From<T>(q * balance));
    }
}
