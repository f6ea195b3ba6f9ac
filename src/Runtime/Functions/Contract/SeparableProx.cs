namespace Spingarn;

/// <summary>
/// A penalty that is a sum over the coordinates. Write its value and its prox once, on lanes, in a struct. It is then
/// vectorized, inlined into generated loops, merged with bounds, and given a step for each coordinate.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TKernel">The formulas.</typeparam>
public abstract class SeparableProx<T, TKernel> : SeparableFunction<T, TKernel>, IProxFunction<T>, IInlineProx<TKernel>, ISampledPenalty<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TKernel : struct, IProxKernel<T>, IValueKernel<T>
{
    bool IProxFunction<T>.IsConstraint => false;

    TKernel IInlineProx<TKernel>.Kernel => Formulas;

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Separable<T>.Prox(Formulas, v, step, result);
    }

    /// <inheritdoc/>
    public void DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, steps, result, Dimension, Name);
        Separable<T>.Prox(Formulas, v, steps, result);
    }

    /// <inheritdoc/>
    public virtual double Conjugate(ReadOnlySpan<T> y, Span<T> scratch = default) => double.NaN;

    void ISampledPenalty<T>.Sample(T at, Span<T> values) => LaneLoop.Map(new ValueAt(Formulas, at), values, values, values);

    private readonly struct ValueAt(TKernel kernel, T at) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => kernel.Value(TLanes.Broadcast(at), j);
    }
}
