namespace Spingarn;

/// <summary>
/// The least f(z) + ‖x − z‖²/(2·smoothing) over z: a smooth function with the minimizers of f. That of the L1 norm is Huber's loss.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class MoreauEnvelope<T> : ISmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "MoreauEnvelope";

    private readonly Wrapped<T> inner;
    private T smoothing;

    /// <summary>Keeps the function, and so follows its changes.</summary>
    /// <exception cref="ArgumentException">The smoothing is not positive and finite.</exception>
    public MoreauEnvelope(IProxFunction<T> function, double smoothing) => (inner, Smoothing) = (new(function), smoothing);

    /// <summary>The step of the prox, which is positive. The gradient has the rounding of x divided by it.</summary>
    public double Smoothing
    {
        get => smoothing.Widen();
        set => smoothing = value > 0 && T.IsNormal(Scalar.From<T>(value)) ? Scalar.From<T>(value)
            : throw Require.Invalid(Name, nameof(smoothing), nameof(smoothing), value, "finite and positive");
    }

    /// <inheritdoc/>
    public int? Dimension => inner.Function.Dimension;

    /// <inheritdoc/>
    public double? Lipschitz => 1 / Smoothing;

    // 1/smoothing bounds the curvature, but only kinks reach it, and a bound that is far too high loosens the stop test.
    FunctionTraits IFunction<T>.Traits => inner.Traits & (inner.Has(FunctionTraits.Separable) ? FunctionTraits.NonNegative | FunctionTraits.Separable : FunctionTraits.NonNegative);

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return ValueAt(x, Nearest(x, ref scratch), scratch);
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        GradientAt(x, Nearest(x, ref scratch), gradient);
    }

    /// <inheritdoc/>
    public double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        Span<T> z = Nearest(x, ref scratch);
        double value = ValueAt(x, z, scratch);
        GradientAt(x, z, gradient);
        return value;
    }

    int IFunction<T>.ScratchLength(int dimension) => inner.ScratchLength(dimension, rows: 0);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) =>
        inner.Slope(direction, Require.Scratch(scratch, inner.ScratchLength(direction.Length, rows: 0)));

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) =>
        LevelBox.Confine(inner.Function, level, [], inner.Has(FunctionTraits.NonNegative) ? Math.Sqrt(2 * Smoothing * level) : double.PositiveInfinity, lower, upper);

    double ISmoothFunction<T>.GradientSizes(Span<T> forces, Span<T> spare)
    {
        inner.Sizes(spare, forces);
        Vectors<T>.AddScaled(forces, T.One / smoothing, spare, forces);
        return 1 / Smoothing;
    }

    // The z that gives the least, in a row that this cuts off the scratch.
    private Span<T> Nearest(ReadOnlySpan<T> x, scoped ref Span<T> scratch)
    {
        scratch = Require.Scratch(scratch, inner.ScratchLength(x.Length, rows: 0));
        return inner.Prox(x, smoothing, ref scratch);
    }

    private double ValueAt(ReadOnlySpan<T> x, ReadOnlySpan<T> z, Span<T> scratch)
    {
        double distance = Vectors<T>.Distance(x, z);
        return (inner.IsConstraint ? 0 : inner.Function.Value(z, scratch)) + (distance * distance / (2 * Smoothing));
    }

    private void GradientAt(ReadOnlySpan<T> x, ReadOnlySpan<T> z, Span<T> gradient)
    {
        Vectors<T>.AddScaled(x, T.NegativeOne, z, gradient);
        Vectors<T>.Scale(T.One / smoothing, gradient, gradient);
    }
}
