namespace Spingarn;

/// <summary>A closed convex function with a cheap proximal operator: a φ_i of the paper, assumption (A.2).</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public interface IProxFunction<T> : IFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether φ is the indicator of a set, so that <see cref="Prox"/> is the projection onto it.</summary>
    bool IsConstraint { get; }

    /// <summary>The form of a φ that is not separable. It may change when a parameter does.</summary>
    ProxShape Shape => ProxShape.General;

    /// <summary>
    /// The total if φ is the constraint 0 ≤ x ≤ cap, Σx = total, and otherwise null. A set with caps must give them
    /// through <see cref="IFunction{T}.Confine"/>.
    /// </summary>
    double? SimplexTotal => null;

    /// <summary>
    /// Overwrites <paramref name="result"/> with the minimizer of step·φ(x) + ‖x − v‖²/2. Solvers never pass
    /// overlapping spans; built-in functions also work in place.
    /// </summary>
    void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default);

    /// <summary>
    /// The minimizer of φ(x) + Σ (x[j] − v[j])²/(2·steps[j]). It must also work in place if the function is separable. Without
    /// <see cref="FunctionTraits.DiagonalSteps"/>, all the steps are equal.
    /// </summary>
    void DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch = default) => Prox(v, steps[0], result, scratch);

    /// <summary>The conjugate, sup ⟨y, x⟩ − φ(x), which may be infinite. Without <see cref="FunctionTraits.KnownConjugate"/> it is NaN.</summary>
    double Conjugate(ReadOnlySpan<T> y, Span<T> scratch = default) => double.NaN;

    /// <summary>
    /// The sizes of numbers that the prox adds and takes away again, such as a shift. Entry j of its result then has the rounding of
    /// |x[j]| + lengths[j] + step·(|s[j]| + forces[j]), for s = (v − x)/step, which the stop test and the checker must know.
    /// </summary>
    /// <returns>True after overwriting both spans, or false if there are no such numbers.</returns>
    bool InnerSizes(Span<T> lengths, Span<T> forces) => false;
}
