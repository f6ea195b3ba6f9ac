using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>
/// The steps of Algorithm 5 one term at a time, for a number of terms that is known only at run time. No x̃_i is kept:
/// each joins a running sum and leaves y_i, to which step 2 adds the mean.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TLanes">The vector width.</typeparam>
/// <param name="work">A workspace with four spare vectors.</param>
/// <param name="step">The paper's λ.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct TermSteps<T, TLanes>(Workspace<T> work, T step)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    internal const int Buffers = 4;
    private const int SumRow = 0;
    private const int GradientRow = 1;
    private const int InputRow = 2;
    private const int OutputRow = 3;

    /// <summary>The paper's x.</summary>
    public ReadOnlySpan<T> X => work.Vector(ref work.X);

    /// <summary>Where a called gradient goes.</summary>
    public Span<T> Gradient => work.Buffers[GradientRow];

    /// <summary>Where a called prox puts x̃_i.</summary>
    public Span<T> Point => work.Buffers[OutputRow];

    /// <summary>Reads <see cref="Gradient"/>.</summary>
    public StoredGradient Stored => new(work.Buffers);

    /// <summary>Stands for a missing f or φ.</summary>
    public Zero None => default;

    /// <summary>The running sum, with its padding.</summary>
    internal Span<T> Sum => work.Buffers.Padded(SumRow);

    /// <summary>Step 1 for a separable φ, in one pass.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Fused<TGradient, TProx>(int term, TGradient gradient, TProx prox)
        where TGradient : struct, IGradientKernel<T>
        where TProx : struct, IProxKernel<T>
    {
        ref T x = ref work.X, y = ref work.Dual(term), sum = ref work.Buffer(SumRow);
        TLanes lambda = TLanes.Broadcast(step);
        for (nint j = 0, n = work.Dimension; j < n; j += TLanes.Count)
        {
            Collect(prox.Prox(Forward(gradient, lambda, ref x, ref y, j), lambda, j), ref y, ref sum, j);
        }
    }

    /// <summary>The argument of the prox in step 1.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public ReadOnlySpan<T> Forward<TGradient>(int term, TGradient gradient)
        where TGradient : struct, IGradientKernel<T>
    {
        ref T x = ref work.X, y = ref work.Dual(term), input = ref work.Buffer(InputRow);
        TLanes lambda = TLanes.Broadcast(step);
        for (nint j = 0, n = work.Dimension; j < n; j += TLanes.Count)
        {
            Forward(gradient, lambda, ref x, ref y, j).Store(ref input, j);
        }

        return work.Vector(ref input);
    }

    /// <summary>Takes <see cref="Point"/> as a term's x̃_i.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Collect(int term)
    {
        ref T point = ref work.Buffer(OutputRow), y = ref work.Dual(term), sum = ref work.Buffer(SumRow);
        for (nint j = 0, n = work.Dimension; j < n; j += TLanes.Count)
        {
            Collect(TLanes.Load(ref point, j), ref y, ref sum, j);
        }
    }

    /// <summary>Step 2 for x, from the sum of the x̃_i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Average(ref T sum)
    {
        ref T x = ref work.X;
        TLanes share = TLanes.Broadcast(Scalar.From<T>(1.0 / work.Terms.Count));
        for (nint j = 0, n = work.Dimension; j < n; j += TLanes.Count)
        {
            (TLanes.Load(ref sum, j) * share).Store(ref x, j);
        }
    }

    /// <summary>Step 2 for a range of the y_i, and minus their sum.</summary>
    [MethodImpl(LaneLoop.Hot)]
    internal void UpdateDuals(int first, int end, ref T balance)
    {
        nint n = work.Dimension;
        ref T x = ref work.X;
        for (nint j = 0; j < n; j += TLanes.Count)
        {
            default(TLanes).Store(ref balance, j);
        }

        for (int i = first; i < end; i++)
        {
            ref T y = ref work.Dual(i);
            for (nint j = 0; j < n; j += TLanes.Count)
            {
                TLanes dual = TLanes.Load(ref y, j) + TLanes.Load(ref x, j);
                dual.Store(ref y, j);
                (TLanes.Load(ref balance, j) - dual).Store(ref balance, j);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Forward<TGradient>(TGradient gradient, TLanes lambda, ref T x, ref T y, nint j)
        where TGradient : struct, IGradientKernel<T>
    {
        TLanes point = TLanes.Load(ref x, j);
        return TLanes.MultiplyAdd(-lambda, gradient.Gradient(point, j), point + TLanes.Load(ref y, j));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Collect(TLanes point, ref T y, ref T sum, nint j)
    {
        (TLanes.Load(ref y, j) - point).Store(ref y, j);
        (TLanes.Load(ref sum, j) + point).Store(ref sum, j);
    }

    /// <summary>A gradient that is already in memory.</summary>
    public readonly struct StoredGradient : IGradientKernel<T>
    {
        private readonly AlignedBuffer<T> buffers;

        internal StoredGradient(AlignedBuffer<T> buffers) => this.buffers = buffers;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        TWidth IGradientKernel<T>.Gradient<TWidth>(TWidth x, nint j) => TWidth.Load(ref buffers.Head(GradientRow), j);
    }

    /// <summary>The zero function.</summary>
    public readonly struct Zero : IGradientKernel<T>, IProxKernel<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        TWidth IGradientKernel<T>.Gradient<TWidth>(TWidth x, nint j) => default;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        TWidth IProxKernel<T>.Prox<TWidth>(TWidth v, TWidth step, nint j) => v;
    }
}
