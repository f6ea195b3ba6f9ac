using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>A smooth function whose gradient is M·x + c, which the generator unrolls at small sizes.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IAffineGradient<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The present M and c.</summary>
    AffineKernel<T> Kernel { get; }

    /// <summary>The gradient at any size, with no checks, into a span that is padded to 64 bytes.</summary>
    void Gradient(ReadOnlySpan<T> x, Span<T> paddedGradient, Span<T> scratch);
}
