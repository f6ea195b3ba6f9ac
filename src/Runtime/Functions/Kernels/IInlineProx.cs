using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>A separable function whose prox the generator inlines.</summary>
/// <typeparam name="TKernel">An <see cref="IProxKernel{T}"/>.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IInlineProx<TKernel>
    where TKernel : struct
{
    /// <summary>The prox's formula with the function's present parameters.</summary>
    TKernel Kernel { get; }
}
