namespace Spingarn;

/// <summary>A separable penalty that can give its coordinates' values one by one.</summary>
internal interface ISampledPenalty<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Writes each φ_j at one number.</summary>
    void Sample(T at, Span<T> values);
}
