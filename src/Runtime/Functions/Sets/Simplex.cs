namespace Spingarn;

/// <summary>The constraint x ≥ 0, Σx = total. The projection is exact, and takes time in proportion to the length.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Simplex<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "Simplex";

    private T total;

    /// <summary>A simplex in any dimension.</summary>
    /// <exception cref="ArgumentException">The total is negative or not finite.</exception>
    public Simplex(double total = 1)
    {
        Scalar.RequireSupported<T>();
        Total = total;
    }

    /// <summary>The sum of the coordinates, which is not negative.</summary>
    public double Total
    {
        get => total.Widen();
        set => total = Require.NonNegative<T>(value, Name, nameof(total));
    }

    bool IProxFunction<T>.IsConstraint => true;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.KnownConjugate;

    double? IProxFunction<T>.SimplexTotal => Total;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => Indicator.Value(this, x, scratch);

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        Require.NotEmpty(v.Length, Name, nameof(v));
        Project(v, [], result, scratch);
    }

    int IFunction<T>.ScratchLength(int dimension) => Waterline<T>.Room(dimension);

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Project(v, UnequalSteps.OrNone(steps), result, scratch);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => double.PositiveInfinity;

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch) => Total * System.Numerics.Tensors.TensorPrimitives.Max(y).Widen();

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower, upper, 0, Total);

    private void Project(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Waterline<T>.OfShift(v, steps, magnitudes: false, Total, give: 0, result, scratch).Shift(v, steps, magnitudes: false, result);
}
