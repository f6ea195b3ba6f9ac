using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// M·x + c for a matrix stored by padded columns, as a sum of broadcast·column: there are no horizontal sums.
/// </summary>
internal static class ColumnProduct<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // Eight accumulators cover the latency of two multiply-add units and fit the sixteen registers of AVX2.
    private const int Accumulators = 8;

    // Taller columns are streamed: a block would jump through memory where the prefetcher cannot follow.
    private const int MostVectorsInBlocks = 4 * Accumulators;

    private interface ISize
    {
        static abstract int Value { get; }
    }

    /// <summary>Works on whole vectors: the result has room for the padding, and so has c unless it is empty, for zero.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void Multiply(in AlignedBuffer<T> columns, ReadOnlySpan<T> x, ReadOnlySpan<T> c, Span<T> paddedResult)
    {
        ref T matrix = ref columns.Head(0);
        ref T result = ref MemoryMarshal.GetReference(paddedResult[..columns.Stride]);
        ref T start = ref c.IsEmpty ? ref result : ref MemoryMarshal.GetReference(c[..columns.Stride]);
        if (c.IsEmpty)
        {
            paddedResult[..columns.Stride].Clear();
        }

        x = x[..columns.Rows];
        int vectors = (columns.Length + TLanes.Count - 1) / TLanes.Count;
        if (vectors > MostVectorsInBlocks)
        {
            if (Bands.AreShared((long)columns.Length * x.Length))
            {
                StreamBands(columns, vectors * TLanes.Count, x, ref start, ref result);
            }
            else
            {
                Stream(ref matrix, columns.Stride, vectors * TLanes.Count, x, ref start, ref result);
            }

            return;
        }

        while (vectors > 0)
        {
            // Two blocks of five run faster than one of eight and one of two.
            int size = vectors <= Accumulators ? vectors : Math.Min(Accumulators, (vectors + 1) / 2);
            switch (size)
            {
                case 1: Block<One>(ref matrix, columns.Stride, x, ref start, ref result); break;
                case 2: Block<Two>(ref matrix, columns.Stride, x, ref start, ref result); break;
                case 3: Block<Three>(ref matrix, columns.Stride, x, ref start, ref result); break;
                case 4: Block<Four>(ref matrix, columns.Stride, x, ref start, ref result); break;
                case 5: Block<Five>(ref matrix, columns.Stride, x, ref start, ref result); break;
                case 6: Block<Six>(ref matrix, columns.Stride, x, ref start, ref result); break;
                case 7: Block<Seven>(ref matrix, columns.Stride, x, ref start, ref result); break;
                default: Block<Eight>(ref matrix, columns.Stride, x, ref start, ref result); break;
            }

            matrix = ref Unsafe.Add(ref matrix, size * TLanes.Count);
            start = ref Unsafe.Add(ref start, size * TLanes.Count);
            result = ref Unsafe.Add(ref result, size * TLanes.Count);
            vectors -= size;
        }
    }

    // The JIT folds the tests of the size, which leaves a loop over columns with every sum in a register.
    [MethodImpl(LaneLoop.Hot)]
    private static void Block<TSize>(ref T column, nint stride, ReadOnlySpan<T> x, ref T start, ref T result)
        where TSize : struct, ISize
    {
        TLanes s0 = Load<TSize>(0, ref start), s1 = Load<TSize>(1, ref start), s2 = Load<TSize>(2, ref start), s3 = Load<TSize>(3, ref start);
        TLanes s4 = Load<TSize>(4, ref start), s5 = Load<TSize>(5, ref start), s6 = Load<TSize>(6, ref start), s7 = Load<TSize>(7, ref start);
        for (int c = 0; c < x.Length; c++)
        {
            TLanes factor = TLanes.Broadcast(x[c]);
            s0 = Accumulate<TSize>(0, factor, ref column, s0);
            s1 = Accumulate<TSize>(1, factor, ref column, s1);
            s2 = Accumulate<TSize>(2, factor, ref column, s2);
            s3 = Accumulate<TSize>(3, factor, ref column, s3);
            s4 = Accumulate<TSize>(4, factor, ref column, s4);
            s5 = Accumulate<TSize>(5, factor, ref column, s5);
            s6 = Accumulate<TSize>(6, factor, ref column, s6);
            s7 = Accumulate<TSize>(7, factor, ref column, s7);
            column = ref Unsafe.Add(ref column, stride);
        }

        Store<TSize>(0, s0, ref result);
        Store<TSize>(1, s1, ref result);
        Store<TSize>(2, s2, ref result);
        Store<TSize>(3, s3, ref result);
        Store<TSize>(4, s4, ref result);
        Store<TSize>(5, s5, ref result);
        Store<TSize>(6, s6, ref result);
        Store<TSize>(7, s7, ref result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Load<TSize>(int vector, ref T source)
        where TSize : struct, ISize => vector < TSize.Value ? TLanes.Load(ref source, vector * TLanes.Count) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Accumulate<TSize>(int vector, TLanes factor, ref T column, TLanes sum)
        where TSize : struct, ISize =>
        vector < TSize.Value ? TLanes.MultiplyAdd(factor, ref column, vector * TLanes.Count, sum) : sum;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TSize>(int vector, TLanes sum, ref T result)
        where TSize : struct, ISize
    {
        if (vector < TSize.Value)
        {
            sum.Store(ref result, vector * TLanes.Count);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private static void Stream(ref T matrix, nint stride, int height, ReadOnlySpan<T> x, ref T start, ref T result)
    {
        MemoryMarshal.CreateSpan(ref start, height).CopyTo(MemoryMarshal.CreateSpan(ref result, height));
        int c = 0;
        for (; c + 4 <= x.Length; c += 4)
        {
            ref T c0 = ref Unsafe.Add(ref matrix, c * stride);
            ref T c1 = ref Unsafe.Add(ref c0, stride);
            ref T c2 = ref Unsafe.Add(ref c1, stride);
            ref T c3 = ref Unsafe.Add(ref c2, stride);
            TLanes x0 = TLanes.Broadcast(x[c]), x1 = TLanes.Broadcast(x[c + 1]), x2 = TLanes.Broadcast(x[c + 2]), x3 = TLanes.Broadcast(x[c + 3]);
            for (nint j = 0; j < height; j += TLanes.Count)
            {
                TLanes sum = TLanes.MultiplyAdd(x0, ref c0, j, TLanes.Load(ref result, j));
                sum = TLanes.MultiplyAdd(x1, ref c1, j, sum);
                sum = TLanes.MultiplyAdd(x2, ref c2, j, sum);
                TLanes.MultiplyAdd(x3, ref c3, j, sum).Store(ref result, j);
            }
        }

        for (; c < x.Length; c++)
        {
            Span<T> sum = MemoryMarshal.CreateSpan(ref result, height);
            Vectors<T>.AddScaled(sum, x[c], MemoryMarshal.CreateSpan(ref Unsafe.Add(ref matrix, c * stride), height), sum);
        }
    }

    // Each row is summed as it would be without bands. Bands are long, so that the prefetcher finds each column.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static unsafe void StreamBands(in AlignedBuffer<T> columns, int height, ReadOnlySpan<T> x, ref T start, ref T result)
    {
        fixed (T* factors = x, from = &start, to = &result)
        {
            Bands.Run(new Band(columns, new(factors, x.Length), new(from, height), new(to, height)), height, grain: 256, (long)height * x.Length);
        }
    }

    private readonly struct Band(AlignedBuffer<T> columns, Pinned<T> x, Pinned<T> start, Pinned<T> result) : IBandWork
    {
        [MethodImpl(LaneLoop.Hot)]
        public double Run(int first, int end)
        {
            Stream(ref Unsafe.Add(ref columns.Head(0), first), columns.Stride, end - first, x.Span, ref start.Span[first], ref result.Span[first]);
            return 0;
        }
    }

    private readonly struct One : ISize
    {
        public static int Value => 1;
    }

    private readonly struct Two : ISize
    {
        public static int Value => 2;
    }

    private readonly struct Three : ISize
    {
        public static int Value => 3;
    }

    private readonly struct Four : ISize
    {
        public static int Value => 4;
    }

    private readonly struct Five : ISize
    {
        public static int Value => 5;
    }

    private readonly struct Six : ISize
    {
        public static int Value => 6;
    }

    private readonly struct Seven : ISize
    {
        public static int Value => 7;
    }

    private readonly struct Eight : ISize
    {
        public static int Value => 8;
    }
}
