using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>A separable smooth function whose gradient the generator inlines.</summary>
/// <typeparam name="TKernel">An <see cref="IGradientKernel{T}"/>.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IInlineGradient<TKernel>
    where TKernel : struct
{
    /// <summary>The gradient's formula with the function's present parameters.</summary>
    TKernel Kernel { get; }
}
