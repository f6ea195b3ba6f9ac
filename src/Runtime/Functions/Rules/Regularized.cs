namespace Spingarn;

/// <summary>f(x) + weight·‖x − center‖²/2. If f is a constraint, this is a penalty that is infinite off the set.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Regularized<T> : ProxRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Wrapped<T> inner;
    private readonly Coefficients<T> weights = new(T.Zero);
    private Coefficients<T> center;
    private int? centerLength;
    private T weight;

    /// <summary>Keeps the function. The center is the origin.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public Regularized(IProxFunction<T> function, double weight) => (inner, center, Weight) = (new(function), new(T.Zero), weight);

    /// <summary>Keeps the function and copies the center.</summary>
    /// <exception cref="ArgumentException">The weight is negative, it or an entry is not finite, or the function has another dimension.</exception>
    public Regularized(IProxFunction<T> function, double weight, ReadOnlySpan<T> center)
        : this(function, weight) => SetCenter(center);

    /// <summary>The weight of the quadratic term, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set
        {
            weight = Require.NonNegative<T>(value, Name, nameof(weight));
            weights.Fill(weight);
        }
    }

    /// <inheritdoc/>
    public override int? Dimension => centerLength ?? inner.Function.Dimension;

    private protected override FunctionTraits Promises => T.IsZero(weight) ? inner.Traits : (inner.Traits & ~FunctionTraits.Homogeneous) | FunctionTraits.KnownConjugate;

    private SquaredDistance<T>.Kernel Square => new(center, weights);

    /// <summary>Replaces the center in place. A function whose center was the origin allocates once, and takes this dimension.</summary>
    public void SetCenter(ReadOnlySpan<T> center)
    {
        Require.Finite(center, Dimension, Name);
        (this.center, centerLength) = (this.center.With(center), center.Length);
    }

    private protected override int Room(int dimension) => inner.ScratchLength(dimension, rows: 1);

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch) => inner.Function.Value(x, scratch) + (LaneLoop.Sum(Square, x, x) / 2);

    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, v.Length), damped = RuleMath<T>.Take(ref scratch, steps.Length);
        if (steps.Length > 1)
        {
            Separable<T>.Prox(Square, v, steps, u);
        }
        else
        {
            Separable<T>.Prox(Square, v, steps[0], u);
        }

        RuleMath<T>.Damp(steps, weight, damped);
        inner.Prox(u, damped, result, scratch);
    }

    // The supremum is reached at the prox of f/weight at center + y/weight.
    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        if (T.IsZero(weight))
        {
            return inner.Conjugate(y, 0, scratch);
        }

        Span<T> u = RuleMath<T>.Take(ref scratch, y.Length);
        System.Numerics.Tensors.TensorPrimitives.Divide(y, weight, u);
        if (centerLength is not null)
        {
            Vectors<T>.AddScaled(u, T.One, center.Values, u);
        }

        Span<T> best = inner.Prox(u, T.One / weight, ref scratch);
        return Vectors<T>.Dot(y, best) - Evaluate(best, scratch);
    }

    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch) => T.IsZero(weight) ? inner.Slope(direction, scratch) : double.PositiveInfinity;

    private protected override void Narrow(double level, Span<double> lower, Span<double> upper)
    {
        inner.Function.Confine(level, lower, upper);
        double reach = inner.Has(FunctionTraits.NonNegative) ? Math.Sqrt(2 * level / Weight) : double.PositiveInfinity;
        for (int j = 0; j < lower.Length; j++)
        {
            Sublevel.Narrow(lower, upper, j, center[j].Widen() - reach, center[j].Widen() + reach);
        }
    }

    private protected override bool Sizes(Span<T> lengths, Span<T> forces)
    {
        bool hasSizes = inner.Sizes(lengths, forces);
        RuleMath<T>.AddSize(forces, weight, center, forces);
        return hasSizes || centerLength is not null;
    }
}
