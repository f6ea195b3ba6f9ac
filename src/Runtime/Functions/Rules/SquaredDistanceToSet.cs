namespace Spingarn;

/// <summary>weight·dist(x, C)²/2. It serves as a smooth term or as a proximal one.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SquaredDistanceToSet<T> : ProxRule<T>, ISmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Wrapped<T> set;
    private T weight;

    /// <summary>Keeps the set.</summary>
    /// <exception cref="ArgumentException">The set is not a constraint, or the weight is negative or not finite.</exception>
    public SquaredDistanceToSet(IProxFunction<T> set, double weight = 1) => (this.set, Weight) = (Wrapped<T>.Set(set, Name), weight);

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    /// <inheritdoc/>
    public override int? Dimension => set.Function.Dimension;

    /// <inheritdoc/>
    public double? Lipschitz => Weight;

    // The weight bounds the curvature, but inside the set there is none, and a bound that is far too high loosens the stop test.
    private protected override FunctionTraits Promises => set.Traits & ~(set.Has(FunctionTraits.Separable) ? FunctionTraits.Homogeneous : FunctionTraits.Homogeneous | FunctionTraits.Separable);

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default) => ValueAndGradient(x, gradient, scratch);

    /// <inheritdoc/>
    public double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        Span<T> offset = Offset(x, Prepare(x, scratch));
        Vectors<T>.Scale(weight, offset, gradient);
        return ValueOf(offset);
    }

    // The gradient is a multiple of what the projection moves, so numbers inside the set can round it to zero.
    double ISmoothFunction<T>.GradientSizes(Span<T> forces, Span<T> spare)
    {
        if (!set.Function.InnerSizes(spare, forces))
        {
            return 0;
        }

        Vectors<T>.AddScaled(forces, T.One, spare, forces);
        Vectors<T>.Scale(weight, forces, forces);
        return Weight;
    }

    private protected override int Room(int dimension) => set.ScratchLength(dimension, rows: 0);

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch) => ValueOf(Offset(x, scratch));

    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Span<T> damped = RuleMath<T>.Take(ref scratch, steps.Length), offset = Offset(v, scratch);
        RuleMath<T>.Damp(steps, weight, damped);
        RuleMath<T>.AddSteps(v, -weight, damped, offset, result, offset);
    }

    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch) =>
        Vectors<T>.Norm(y) is double norm and not 0 ? set.Conjugate(y, 0, scratch) + (norm * norm / (2 * Weight)) : 0;

    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch) => T.IsZero(weight) ? 0 : set.Slope(direction, scratch);

    private protected override void Narrow(double level, Span<double> lower, Span<double> upper) => LevelBox.Confine(set.Function, 0, [], Math.Sqrt(2 * level / Weight), lower, upper);

    private protected override bool Sizes(Span<T> lengths, Span<T> forces) => set.Function.InnerSizes(lengths, forces);

    // x less its projection.
    private Span<T> Offset(ReadOnlySpan<T> x, Span<T> scratch)
    {
        Span<T> offset = set.Prox(x, T.One, ref scratch);
        Vectors<T>.AddScaled(x, T.NegativeOne, offset, offset);
        return offset;
    }

    private double ValueOf(ReadOnlySpan<T> offset)
    {
        double distance = Vectors<T>.Norm(offset);
        return Weight * distance * distance / 2;
    }
}
