namespace Spingarn;

/// <summary>f(x − shift). Where x is small beside the shift, it is resolved only to the rounding of the shift.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Translated<T> : ProxRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Wrapped<T> inner;
    private readonly Coefficients<T> shift;

    /// <summary>Keeps the function and copies the shift. <see cref="TranslatedSmooth{T}"/> translates a smooth function.</summary>
    /// <exception cref="ArgumentException">An entry is not finite, or the function has another dimension.</exception>
    public Translated(IProxFunction<T> function, ReadOnlySpan<T> shift)
    {
        (inner, this.shift, Dimension) = (new(function), new(shift), function.Dimension ?? shift.Length);
        SetShift(shift);
    }

    /// <inheritdoc/>
    public override int? Dimension { get; }

    private protected override bool IsSet => inner.IsConstraint;

    private protected override FunctionTraits Promises => inner.Traits & ~FunctionTraits.Homogeneous;

    /// <summary>Replaces the shift in place.</summary>
    public void SetShift(ReadOnlySpan<T> shift)
    {
        Require.Finite(shift, Dimension, Name);
        this.shift.With(shift);
    }

    private protected override int Room(int dimension) => inner.ScratchLength(dimension, rows: 1);

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, x.Length);
        Vectors<T>.AddScaled(x, T.NegativeOne, shift.Values, u);
        return inner.Value(u, Vectors<T>.Norm(x), scratch);
    }

    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, v.Length), p = RuleMath<T>.Take(ref scratch, v.Length), moved = RuleMath<T>.Take(ref scratch, v.Length);
        Vectors<T>.AddScaled(v, T.NegativeOne, shift.Values, u);
        inner.Prox(u, steps, p, scratch);
        Vectors<T>.AddScaled(p, T.One, shift.Values, moved);
        RuleMath<T>.KeepUnmoved(u, p, v, moved, result);
    }

    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch) => inner.Conjugate(y, 0, scratch) + Vectors<T>.Dot(y, shift.Values);

    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch) => inner.Slope(direction, scratch);

    private protected override void Narrow(double level, Span<double> lower, Span<double> upper) => LevelBox.Confine(inner.Function, level, shift.Values, 0, lower, upper);

    private protected override bool Sizes(Span<T> lengths, Span<T> forces)
    {
        inner.Sizes(lengths, forces);
        RuleMath<T>.AddSize(lengths, T.One, shift, lengths);
        return true;
    }
}
