using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Spingarn.Benchmarks.Iteration;

/// <summary>
/// Algorithm 5 for this one problem in AVX-512 intrinsics: the step is folded into an aligned matrix, the bounds are constants,
/// and eight sums are in flight. It checks nothing and works out no residual.
/// </summary>
internal sealed unsafe class HandLoop
{
    private readonly int n;
    private readonly double threshold;

    // I − λP by columns; then −λq, x, y and the box's point.
    private readonly double[] storage;
    private readonly double* matrix;

    private HandLoop(QuadraticData data)
    {
        (n, threshold) = (data.Q.Length, data.Step * QuadraticData.Weight);
        storage = GC.AllocateArray<double>(((n + 4) * n) + 8, pinned: true);
        matrix = (double*)(((nint)Unsafe.AsPointer(ref storage[0]) + 63) & ~63);
        double[] entries = [.. data.Forward, .. data.Offset];
        entries.CopyTo(new Span<double>(matrix, entries.Length));
    }

    private interface ISize
    {
        static abstract int Vectors { get; }
    }

    /// <summary>The loop, if this machine and this size have one.</summary>
    public static HandLoop? For(QuadraticData data) => Avx512F.IsSupported && data.Q.Length is 8 or 16 or 32 or 64 ? new(data) : null;

    public ReadOnlySpan<double> Run(int iterations)
    {
        new Span<double>(matrix + ((n + 1) * n), 2 * n).Clear();
        switch (n)
        {
            case 8: Run<One>(iterations); break;
            case 16: Run<Two>(iterations); break;
            case 32: Run<Four>(iterations); break;
            default: Run<Eight>(iterations); break;
        }

        return new(matrix + ((n + 3) * n), n);
    }

    // Sum i takes vector i mod Vectors of every (8/Vectors)-th column, so the matrix is read straight through.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Add<TSize>(int i, double* x, double* columns, Lanes sum)
        where TSize : struct, ISize => Avx512F.FusedMultiplyAdd(Vector512.Create(x[i / TSize.Vectors]), Vector512.LoadAligned(columns + (8 * i)), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step<TSize>(int i, Lanes product, double* x, Lanes high, Lanes low)
        where TSize : struct, ISize
    {
        if (i < TSize.Vectors)
        {
            double* at = x + (8 * i);
            Lanes y = Vector512.LoadAligned(at + (8 * TSize.Vectors)), v = product + (Vector512.LoadAligned(at - (8 * TSize.Vectors)) + y);
            Lanes first = v - Avx512F.Min(Avx512F.Max(v, low), high);
            Lanes second = Avx512F.Min(Avx512F.Max(Vector512.LoadAligned(at) - y, Vector512.Create(-QuadraticData.Bound)), Vector512.Create(QuadraticData.Bound));
            Lanes mean = Avx512F.FusedMultiplyAdd(first, Vector512.Create(0.5), second * 0.5);
            mean.StoreAligned(at);
            (y + (mean - first)).StoreAligned(at + (8 * TSize.Vectors));
            second.StoreAligned(at + (16 * TSize.Vectors));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run<TSize>(int iterations)
        where TSize : struct, ISize
    {
        double* x = matrix + ((n + 1) * n), start = matrix;
        Lanes high = Vector512.Create(threshold), low = -high;
        for (int k = 0; k < iterations; k++)
        {
            Lanes s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
            for (double* factors = x, columns = start; factors < x + (8 * TSize.Vectors); factors += 8 / TSize.Vectors, columns += 64)
            {
                s0 = Add<TSize>(0, factors, columns, s0);
                s1 = Add<TSize>(1, factors, columns, s1);
                s2 = Add<TSize>(2, factors, columns, s2);
                s3 = Add<TSize>(3, factors, columns, s3);
                s4 = Add<TSize>(4, factors, columns, s4);
                s5 = Add<TSize>(5, factors, columns, s5);
                s6 = Add<TSize>(6, factors, columns, s6);
                s7 = Add<TSize>(7, factors, columns, s7);
            }

            (s0, s1, s2, s3) = TSize.Vectors <= 4 ? (s0 + s4, s1 + s5, s2 + s6, s3 + s7) : (s0, s1, s2, s3);
            (s0, s1) = TSize.Vectors <= 2 ? (s0 + s2, s1 + s3) : (s0, s1);
            Step<TSize>(0, TSize.Vectors == 1 ? s0 + s1 : s0, x, high, low);
            Step<TSize>(1, s1, x, high, low);
            Step<TSize>(2, s2, x, high, low);
            Step<TSize>(3, s3, x, high, low);
            Step<TSize>(4, s4, x, high, low);
            Step<TSize>(5, s5, x, high, low);
            Step<TSize>(6, s6, x, high, low);
            Step<TSize>(7, s7, x, high, low);
        }
    }

    private readonly struct One : ISize
    {
        public static int Vectors => 1;
    }

    private readonly struct Two : ISize
    {
        public static int Vectors => 2;
    }

    private readonly struct Four : ISize
    {
        public static int Vectors => 4;
    }

    private readonly struct Eight : ISize
    {
        public static int Vectors => 8;
    }
}
