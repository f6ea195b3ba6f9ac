namespace Spingarn;

/// <summary>A convex, differentiable function: an f_i of the paper, assumption (A.1).</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public interface ISmoothFunction<T> : IFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>An upper bound L_i on the Lipschitz constant of the gradient, or null if none is known.</summary>
    double? Lipschitz => null;

    /// <summary>
    /// A constant Hessian, as a weight times a symmetric matrix from <c>LinearMap.From</c>, <c>LinearMap.Sparse</c> or another
    /// function's Hessian, or times the identity if the matrix is null. The active-set routes and the lanes of a batch need it.
    /// </summary>
    (double Weight, ILinearMap<T>? Matrix)? Hessian => null;

    /// <summary>Adds the diagonal of the Hessian, or a bound on it. It is called only with <see cref="FunctionTraits.KnownCurvature"/>.</summary>
    void AddCurvature(Span<T> diagonal)
    {
    }

    /// <summary>Overwrites <paramref name="gradient"/> with ∇f(x). Solvers never pass overlapping spans.</summary>
    void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default);

    /// <summary>Overwrites <paramref name="gradient"/> with ∇f(x) and returns f(x). Implement it where the two share work.</summary>
    double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        double value = Value(x, scratch);
        Gradient(x, gradient, scratch);
        return value;
    }

    /// <summary>
    /// The sizes of numbers that the gradient adds and takes away again, such as a shift. Entry j of the gradient then has the
    /// rounding of a·|x[j]| + forces[j], for the a that this returns, which the stop test and the checker must know.
    /// </summary>
    /// <param name="forces">Gets an entry for each coordinate, unless the result is zero.</param>
    /// <param name="spare">Memory of the same length, to overwrite.</param>
    /// <returns>A positive a, or zero if there are no such numbers.</returns>
    double GradientSizes(Span<T> forces, Span<T> spare) => 0;
}
