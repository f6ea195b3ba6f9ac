namespace Spingarn;

/// <summary>The constraint Σ|x[j]| ≤ radius. The projection is exact, and takes time in proportion to the length.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class L1Ball<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "L1Ball";

    private T radius;

    /// <summary>A ball around the origin, in any dimension.</summary>
    /// <exception cref="ArgumentException">The radius is negative or not finite.</exception>
    public L1Ball(double radius)
    {
        Scalar.RequireSupported<T>();
        Radius = radius;
    }

    /// <summary>The radius, which is not negative.</summary>
    public double Radius
    {
        get => radius.Widen();
        set => radius = Require.NonNegative<T>(value, Name, nameof(radius));
    }

    bool IProxFunction<T>.IsConstraint => true;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.KnownConjugate;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => Indicator.Value(this, x, scratch);

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        Project(v, [], result, scratch);
    }

    int IFunction<T>.ScratchLength(int dimension) => Waterline<T>.Room(dimension);

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Project(v, UnequalSteps.OrNone(steps), result, scratch);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => direction.ContainsAnyExcept(T.Zero) ? double.PositiveInfinity : 0;

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch) => Radius * Vectors<T>.LargestMagnitude(y);

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower, upper, Radius);

    private void Project(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        if (!v.IsEmpty && Waterline<T>.OfShift(v, steps, magnitudes: true, Radius, give: 0, result, scratch) is { Level: not <= 0 } line)
        {
            line.Shift(v, steps, magnitudes: true, result);
        }
        else
        {
            v.CopyTo(result);
        }
    }
}
