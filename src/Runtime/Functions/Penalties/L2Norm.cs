namespace Spingarn;

/// <summary>weight·‖x‖, the Euclidean norm.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class L2Norm<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "L2Norm";

    private T weight;

    /// <summary>The penalty on a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public L2Norm(double weight)
    {
        Scalar.RequireSupported<T>();
        Weight = weight;
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    bool IProxFunction<T>.IsConstraint => false;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.NonNegative | FunctionTraits.Homogeneous;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => Weight * Vectors<T>.Norm(x);

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        NormShrinkage<T>.Prox(v, Weight * step.Widen(), result);
    }

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        NormShrinkage<T>.Prox(v, steps, weight, result);

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower, upper, Sublevel.Reach(level, Weight));
}
