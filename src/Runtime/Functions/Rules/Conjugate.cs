namespace Spingarn;

/// <summary>f*(x) = sup ⟨x, y⟩ − f(y). That of a norm is the constraint to its dual ball, and that of a set is its support function.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Conjugate<T> : ProxRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Wrapped<T> inner;

    /// <summary>Keeps the function. If it later stops making the promise below, the value is NaN.</summary>
    /// <exception cref="ArgumentException">The function promises neither <see cref="FunctionTraits.Homogeneous"/> nor <see cref="FunctionTraits.KnownConjugate"/>.</exception>
    public Conjugate(IProxFunction<T> function)
    {
        inner = new(function);
        if (!inner.Has(FunctionTraits.KnownConjugate))
        {
            throw new ArgumentException($"{Name}: function is {Require.NameOf(function)}, which is neither Homogeneous nor has a KnownConjugate, so the value is unknown.", nameof(function));
        }
    }

    /// <inheritdoc/>
    public override int? Dimension => inner.Function.Dimension;

    private protected override bool IsSet => inner.Has(FunctionTraits.Homogeneous);

    private protected override FunctionTraits Promises =>
        (inner.Traits & FunctionTraits.Separable) | FunctionTraits.KnownConjugate | (inner.IsConstraint ? FunctionTraits.Homogeneous : 0);

    private protected override int Room(int dimension) => inner.ScratchLength(dimension, rows: 0);

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch) => inner.Conjugate(x, 0, scratch);

    // Moreau's identity leaves the rounding of v in the result, which can put a much smaller result outside the domain.
    // Projecting it again brings it inside, and no further from the true one.
    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        bool isSet = IsSet;
        ReadOnlySpan<T> first = isSet && steps.Length == 1 ? [T.One] : steps, again = isSet ? first : [RuleMath<T>.TinyStep];
        bool hasCancelled = inner.ConjugateProx(v, first, result, scratch);

        // The norm cannot show that one coordinate of a box has cancelled.
        hasCancelled |= !isSet || inner.Has(FunctionTraits.Separable);
        for (int pass = 0; pass < RuleMath<T>.MostPasses && hasCancelled && (isSet || double.IsPositiveInfinity(inner.Function.Conjugate(result, scratch))); pass++)
        {
            hasCancelled = inner.ConjugateProx(result, again, result, scratch);
        }
    }

    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch) => inner.Value(y, 0, scratch);

    // It is the support function of the domain of f, which is known only if f is a set.
    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch) => inner.IsConstraint && !IsSet ? Evaluate(direction, scratch) : null;

    // No box follows from the contract without a value of f along each axis.
    private protected override void Narrow(double level, Span<double> lower, Span<double> upper)
    {
    }

    // Points and subgradients change places.
    private protected override bool Sizes(Span<T> lengths, Span<T> forces) => inner.Function.InnerSizes(lengths: forces, forces: lengths);
}
