namespace Spingarn;

/// <summary>A convex, differentiable function: an f_i of the paper, assumption (A.1).</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public interface ISmoothFunction<T> : IFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>An upper bound L_i on the Lipschitz constant of the gradient, or null if none is known.</summary>
    double? Lipschitz => null;

    /// <summary>Overwrites <paramref name="gradient"/> with ∇f(x). Solvers never pass overlapping spans.</summary>
    void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default);

    /// <summary>Overwrites <paramref name="gradient"/> with ∇f(x) and returns f(x). Implement it where the two share work.</summary>
    double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        double value = Value(x, scratch);
        Gradient(x, gradient, scratch);
        return value;
    }
}
