namespace Spingarn;

/// <summary>A closed convex function with a cheap proximal operator: a φ_i of the paper, assumption (A.2).</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public interface IProxFunction<T> : IFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether φ is the indicator of a set, so that <see cref="Prox"/> is the projection onto it.</summary>
    bool IsConstraint { get; }

    /// <summary>
    /// Overwrites <paramref name="result"/> with the minimizer of step·φ(x) + ‖x − v‖²/2. Solvers never pass
    /// overlapping spans; built-in functions also work in place.
    /// </summary>
    void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default);
}
