namespace Spingarn;

/// <summary>A prox that takes a step for each coordinate: the minimizer of φ(x) + Σ (x[j] − v[j])²/(2·steps[j]).</summary>
internal interface IDiagonalProx<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether each coordinate of the result depends on the same coordinate of v alone.</summary>
    bool IsSeparable { get; }

    /// <summary>Also works in place.</summary>
    void Prox(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch);
}
