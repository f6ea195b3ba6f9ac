namespace Spingarn;

/// <summary>weight·dist(x, C), the Euclidean distance to a set: an exact penalty in the place of a constraint.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class DistanceToSet<T> : ProxRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Wrapped<T> set;
    private T weight;

    /// <summary>Keeps the set.</summary>
    /// <exception cref="ArgumentException">The set is not a constraint, or the weight is negative or not finite.</exception>
    public DistanceToSet(IProxFunction<T> set, double weight = 1) => (this.set, Weight) = (Wrapped<T>.Set(set, Name), weight);

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    /// <inheritdoc/>
    public override int? Dimension => set.Function.Dimension;

    private protected override FunctionTraits Promises => set.Traits & ~FunctionTraits.Separable;

    private protected override int Room(int dimension) => set.ScratchLength(dimension, rows: 0);

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch) => Weight * Vectors<T>.Distance(x, set.Prox(x, T.One, ref scratch));

    // It moves toward the projection by step·weight, and stops there.
    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Span<T> projection = set.Prox(v, T.One, ref scratch);
        double distance = Vectors<T>.Distance(v, projection), reach = steps[0].Widen() * Weight;
        if (distance <= reach)
        {
            projection.CopyTo(result);
            return;
        }

        // Dividing first keeps the ratio of a short move to a huge distance from vanishing.
        Vectors<T>.AddScaled(projection, T.NegativeOne, v, projection);
        System.Numerics.Tensors.TensorPrimitives.Divide(projection, Scalar.From<T>(distance), projection);
        Vectors<T>.AddScaled(v, Scalar.From<T>(reach), projection, result);
    }

    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch) =>
        RuleMath<T>.IsRounding(Vectors<T>.Norm(y) - Weight, Weight, y.Length) ? set.Conjugate(y, 0, scratch) : double.PositiveInfinity;

    // Off the set's own rays it is the distance to their cone, which the contract does not give.
    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch) => set.Slope(direction, scratch) == 0 ? 0 : null;

    private protected override void Narrow(double level, Span<double> lower, Span<double> upper) => LevelBox.Confine(set.Function, 0, [], level / Weight, lower, upper);

    private protected override bool Sizes(Span<T> lengths, Span<T> forces) => set.Function.InnerSizes(lengths, forces);
}
