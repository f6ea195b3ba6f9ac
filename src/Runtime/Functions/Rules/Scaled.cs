namespace Spingarn;

/// <summary>factor·f(x). No factor changes a constraint, and a factor of zero leaves the domain of f.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Scaled<T> : ProxRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Wrapped<T> inner;
    private T factor;

    /// <summary>Keeps the function. <see cref="ScaledSmooth{T}"/> scales a smooth one.</summary>
    /// <exception cref="ArgumentException">The factor is negative or not finite.</exception>
    public Scaled(IProxFunction<T> function, double factor) => (inner, Factor) = (new(function), factor);

    /// <summary>The factor, which is not negative.</summary>
    public double Factor
    {
        get => factor.Widen();
        set => factor = Require.NonNegative<T>(value, Name, nameof(factor));
    }

    /// <inheritdoc/>
    public override int? Dimension => inner.Function.Dimension;

    private protected override bool IsSet => inner.IsConstraint;

    // The conjugate of what a zero leaves is the support function of the domain, which the contract does not give.
    private protected override FunctionTraits Promises => T.IsZero(Effective) ? (inner.Traits | FunctionTraits.NonNegative) & ~FunctionTraits.KnownConjugate : inner.Traits;

    private T Effective => inner.IsConstraint ? T.One : factor;

    private protected override int Room(int dimension) => inner.ScratchLength(dimension, rows: 2);

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch)
    {
        double value = inner.Function.Value(x, scratch);
        if (!T.IsZero(Effective) || !double.IsPositiveInfinity(value))
        {
            return Effective.Widen() * value;
        }

        // The prox now reaches the edge of an open domain, such as that of a barrier.
        return RuleMath<T>.IsRounding(Vectors<T>.Distance(x, inner.Prox(x, T.Zero, ref scratch)), Vectors<T>.Norm(x), x.Length) ? 0 : value;
    }

    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, v.Length), scaled = RuleMath<T>.Take(ref scratch, steps.Length);
        v.CopyTo(u);
        T multiplier = Effective;
        if (T.IsZero(multiplier) && steps.Length > 1)
        {
            inner.Prox(u, [T.Zero], result, scratch);
            if (inner.Has(FunctionTraits.Separable) || Vectors<T>.Distance(u, result) == 0)
            {
                return;
            }

            // Steps of zero would forget the metric in which to project onto a domain that couples the coordinates.
            multiplier = RuleMath<T>.TinyStep / T.Max(RuleMath<T>.TinyStep, Scalar.From<T>(Vectors<T>.LargestMagnitude(steps)));
        }

        Vectors<T>.Scale(multiplier, steps, scaled);
        inner.Prox(u, scaled, result, scratch);
    }

    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, y.Length);
        System.Numerics.Tensors.TensorPrimitives.Divide(y, Effective, u);
        return Effective.Widen() * inner.Conjugate(u, 0, scratch);
    }

    // An infinite slope may come from curvature, which a zero removes, or from the domain, which it keeps.
    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch) => inner.Slope(direction, scratch) * Effective.Widen() is double slope && !double.IsNaN(slope) ? slope : null;

    private protected override void Narrow(double level, Span<double> lower, Span<double> upper) =>
        inner.Function.Confine(T.IsZero(Effective) ? double.PositiveInfinity : level / Effective.Widen(), lower, upper);

    private protected override bool Sizes(Span<T> lengths, Span<T> forces)
    {
        bool hasSizes = inner.Sizes(lengths, forces);
        Vectors<T>.Scale(Effective, forces, forces);
        return hasSizes;
    }
}
