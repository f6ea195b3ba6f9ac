namespace Spingarn;

/// <summary>f(x) + c′x. If f is a constraint, this is a penalty that is infinite off the set.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Tilted<T> : ProxRule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Wrapped<T> inner;
    private readonly Coefficients<T> c;

    /// <summary>Keeps the function and copies the coefficients.</summary>
    /// <exception cref="ArgumentException">An entry is not finite, or the function has another dimension.</exception>
    public Tilted(IProxFunction<T> function, ReadOnlySpan<T> c)
    {
        (inner, this.c, Dimension) = (new(function), new(c), function.Dimension ?? c.Length);
        SetCoefficients(c);
    }

    /// <inheritdoc/>
    public override int? Dimension { get; }

    private protected override FunctionTraits Promises => inner.Traits & ~FunctionTraits.NonNegative;

    /// <summary>Replaces the coefficients in place.</summary>
    public void SetCoefficients(ReadOnlySpan<T> c)
    {
        Require.Finite(c, Dimension, Name);
        this.c.With(c);
    }

    private protected override int Room(int dimension) => inner.ScratchLength(dimension, rows: 1);

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> scratch) => inner.Function.Value(x, scratch) + Vectors<T>.Dot(x, c.Values);

    private protected override void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, v.Length);
        RuleMath<T>.AddSteps(v, T.NegativeOne, steps, c.Values, u, u);
        inner.Prox(u, steps, result, scratch);
    }

    private protected override double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Span<T> u = RuleMath<T>.Take(ref scratch, y.Length);
        Vectors<T>.AddScaled(y, T.NegativeOne, c.Values, u);
        return inner.Conjugate(u, Vectors<T>.Norm(y), scratch);
    }

    private protected override double? Slope(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        Span<T> products = RuleMath<T>.Take(ref scratch, direction.Length);
        Vectors<T>.Multiply(direction, c.Values, products);
        double? own = inner.Slope(direction, scratch);
        return RuleMath<T>.NetSlope(own + Vectors<T>.Sum(products), System.Numerics.Tensors.TensorPrimitives.SumOfMagnitudes<T>(products).Widen());
    }

    // The linear term can make up for any value of f, so only the domain confines.
    private protected override void Narrow(double level, Span<double> lower, Span<double> upper) => LevelBox.Confine(inner.Function, double.PositiveInfinity, [], 0, lower, upper);

    private protected override bool Sizes(Span<T> lengths, Span<T> forces)
    {
        inner.Sizes(lengths, forces);
        RuleMath<T>.AddSize(forces, T.One, c, forces);
        return true;
    }
}
