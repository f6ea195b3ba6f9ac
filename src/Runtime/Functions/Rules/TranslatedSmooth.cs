namespace Spingarn;

/// <summary>f(x − shift), for a smooth f. The gradient is that of a point within the rounding of x − shift.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class TranslatedSmooth<T> : ISmoothFunction<T>, ISmoothWrapper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "TranslatedSmooth";

    private readonly ISmoothFunction<T> inner;
    private readonly Coefficients<T> shift;

    /// <summary>Copies the shift. It keeps the function, and so follows its changes.</summary>
    /// <exception cref="ArgumentException">An entry is not finite, or the function has another dimension.</exception>
    public TranslatedSmooth(ISmoothFunction<T> function, ReadOnlySpan<T> shift)
    {
        Scalar.RequireSupported<T>();
        ArgumentNullException.ThrowIfNull(function);
        (inner, this.shift, Dimension) = (function, new(shift), function.Dimension ?? shift.Length);
        SetShift(shift);
    }

    ISmoothFunction<T> ISmoothWrapper<T>.Wrapped => inner;

    /// <inheritdoc/>
    public int? Dimension { get; }

    /// <inheritdoc/>
    public double? Lipschitz => inner.Lipschitz;

    /// <inheritdoc/>
    public (double Weight, ILinearMap<T>? Matrix)? Hessian => inner.Hessian;

    FunctionTraits IFunction<T>.Traits => inner.Traits & ~(FunctionTraits.Homogeneous | FunctionTraits.KnownConjugate);

    /// <summary>Replaces the shift in place.</summary>
    public void SetShift(ReadOnlySpan<T> shift)
    {
        Require.Finite(shift, Dimension, Name);
        this.shift.With(shift);
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return inner.Value(Moved(x, ref scratch), scratch);
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        inner.Gradient(Moved(x, ref scratch), gradient, scratch);
    }

    /// <inheritdoc/>
    public double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        return inner.ValueAndGradient(Moved(x, ref scratch), gradient, scratch);
    }

    int IFunction<T>.ScratchLength(int dimension) => ScratchLength(dimension);

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal) => inner.AddCurvature(diagonal);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) =>
        inner.SlopeAtInfinity(direction, Require.Scratch(scratch, ScratchLength(direction.Length)));

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => LevelBox.Confine(inner, level, shift.Values, 0, lower, upper);

    double ISmoothFunction<T>.GradientSizes(Span<T> forces, Span<T> spare)
    {
        double innerShare = inner.GradientSizes(forces, spare);
        if (!(innerShare > 0))
        {
            forces.Clear();
        }

        // The subtraction moves the point by the rounding of |x| + |shift|, and so the gradient by L times that.
        double share = Math.Max(innerShare, Lipschitz ?? 0);
        RuleMath<T>.AddSize(forces, Scalar.From<T>(share), shift, forces);
        return share;
    }

    private int ScratchLength(int dimension) => Scalar.Padded<T>(dimension) + inner.ScratchLength(dimension);

    // x − shift, in a row that this cuts off the scratch.
    private Span<T> Moved(ReadOnlySpan<T> x, scoped ref Span<T> scratch)
    {
        scratch = Require.Scratch(scratch, ScratchLength(x.Length));
        Span<T> u = RuleMath<T>.Take(ref scratch, x.Length);
        Vectors<T>.AddScaled(x, T.NegativeOne, shift.Values, u);
        return u;
    }
}
