namespace Spingarn;

/// <summary>The constraint x ≥ 0, Σx = total.</summary>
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

    /// <summary>
    /// A finite upper bound that no projection reaches. The total itself would not do: a coordinate held there would let
    /// others, too small to show in the sum, keep any value.
    /// </summary>
    internal T Ceiling => T.Min(total + total, T.BitDecrement(T.PositiveInfinity));

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => Indicator.Value(this, x, scratch);

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        Require.NotEmpty(v.Length, Name, nameof(v));
        FixedSum<T>.Project(v, new(T.One), new(T.Zero), new(Ceiling), Total, result);
    }

    int IFunction<T>.ScratchLength(int dimension) => dimension;

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        FixedSum<T>.Project(v, new(steps), new(T.Zero), new(Ceiling), Total, result);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => double.PositiveInfinity;

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch) => Total * System.Numerics.Tensors.TensorPrimitives.Max(y).Widen();

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            (lower[j], upper[j]) = (Math.Max(lower[j], 0), Math.Min(upper[j], Total));
        }
    }
}
