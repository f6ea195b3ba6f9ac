namespace Spingarn;

/// <summary>Runs the kernel of a separable function over a whole vector.</summary>
internal static class Separable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static double Sum<TKernel>(TKernel kernel, ReadOnlySpan<T> x)
        where TKernel : struct, IValueKernel<T> => LaneLoop.Sum(new ValueOf<TKernel>(kernel), x, x);

    public static void Gradient<TKernel>(TKernel kernel, ReadOnlySpan<T> x, Span<T> gradient)
        where TKernel : struct, IGradientKernel<T> => LaneLoop.Map(new GradientOf<TKernel>(kernel), x, x, gradient);

    public static void Prox<TKernel>(TKernel kernel, ReadOnlySpan<T> v, T step, Span<T> result)
        where TKernel : struct, IProxKernel<T> => LaneLoop.Map(new ProxOf<TKernel>(kernel, step), v, v, result);

    public static void Prox<TKernel>(TKernel kernel, ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result)
        where TKernel : struct, IProxKernel<T> => LaneLoop.Map(new DiagonalProxOf<TKernel>(kernel), v, steps, result);

    private readonly struct ValueOf<TKernel>(TKernel kernel) : ILaneFormula<T>
        where TKernel : struct, IValueKernel<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => kernel.Value(a, j);
    }

    private readonly struct GradientOf<TKernel>(TKernel kernel) : ILaneFormula<T>
        where TKernel : struct, IGradientKernel<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => kernel.Gradient(a, j);
    }

    private readonly struct ProxOf<TKernel>(TKernel kernel, T step) : ILaneFormula<T>
        where TKernel : struct, IProxKernel<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => kernel.Prox(a, TLanes.Broadcast(step), j);
    }

    private readonly struct DiagonalProxOf<TKernel>(TKernel kernel) : ILaneFormula<T>
        where TKernel : struct, IProxKernel<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => kernel.Prox(a, b, j);
    }
}
