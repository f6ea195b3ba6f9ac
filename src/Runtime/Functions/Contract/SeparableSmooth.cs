namespace Spingarn;

/// <summary>
/// A smooth function that is a sum over the coordinates. Write its value and its derivative once, on lanes, in a struct. It
/// is then vectorized and inlined into generated loops.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TKernel">The formulas.</typeparam>
public abstract class SeparableSmooth<T, TKernel> : SeparableFunction<T, TKernel>, ISmoothFunction<T>, IInlineGradient<TKernel>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TKernel : struct, IGradientKernel<T>, IValueKernel<T>
{
    /// <inheritdoc/>
    public virtual double? Lipschitz => null;

    TKernel IInlineGradient<TKernel>.Kernel => Formulas;

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        Separable<T>.Gradient(Formulas, x, gradient);
    }

    /// <inheritdoc/>
    public virtual void AddCurvature(Span<T> diagonal)
    {
    }
}
