namespace Spingarn;

/// <summary>
/// Approximates (λT + I)⁻¹z, better at each attempt, until the solver's relative-error test accepts. Every attempt must give
/// a true inclusion, value ∈ T^ε(point); only the equation λ·value + point = z may be inexact.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class Resolvent<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The operator to name when the test is not met, if it is a part of this one.</summary>
    internal virtual string? Culprit => null;

    /// <summary>Makes one attempt. An exact resolvent makes only the first.</summary>
    /// <param name="z">The argument, which stays the same from attempt to attempt.</param>
    /// <param name="step">The paper's λ.</param>
    /// <param name="guess">The solver's present estimate of the solution: a start for an iteration, or the place for a gradient.</param>
    /// <param name="attempt">Zero for a new argument, and then one more at each call.</param>
    /// <param name="point">Receives x̃. It still holds the last attempt's.</param>
    /// <param name="value">Receives a member of T^ε(x̃). It still holds the last attempt's.</param>
    /// <returns>The ε, or null if there is nothing better to offer and nothing was written.</returns>
    public abstract double? Refine(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, int attempt, Span<T> point, Span<T> value);
}
