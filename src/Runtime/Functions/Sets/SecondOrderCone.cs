namespace Spingarn;

/// <summary>The constraint ‖z‖ ≤ t on entries laid out as (t, z), for one or more cones side by side.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SecondOrderCone<T> : Cone<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Cones for a vector of size·count entries.</summary>
    /// <param name="size">The number of entries of one cone, t included.</param>
    /// <param name="count">The number of cones.</param>
    /// <exception cref="ArgumentException">The size or the count is below 1.</exception>
    public SecondOrderCone(int size, int count = 1)
        : base(Shape.AtLeast(1, size, nameof(SecondOrderCone<T>)), count)
    {
    }

    private protected override FunctionTraits OwnTraits => FunctionTraits.DiagonalSteps;

    private protected override bool IsNonNegative(int entry) => entry == 0;

    private protected override void ConfineOne(Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower[1..], upper[1..], upper[0]);

    [MethodImpl(LaneLoop.Hot)]
    private protected override void Project(Span<T> x, ReadOnlySpan<T> steps)
    {
        double t = x[0].Widen(), radius = RoundCone<T>.Norm(x[1..]);
        if (RoundCone<T>.IsInRange(Math.Abs(t) + radius))
        {
            x[0] = Scalar.From<T>(RoundCone<T>.Project(t, 0, Math.Abs(t), x[1..], radius, steps.IsEmpty ? 1 : steps[0].Widen(), steps.IsEmpty ? [] : steps[1..]).T);
        }
        else if (RoundCone<T>.Reduce(x) is T factor && T.IsFinite(factor))
        {
            Project(x, steps);
            Vectors<T>.Scale(factor, x, x);
        }
    }
}
