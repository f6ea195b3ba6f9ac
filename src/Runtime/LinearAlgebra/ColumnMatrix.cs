using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spingarn;

/// <summary>A dense matrix stored by padded, aligned columns.</summary>
internal sealed class ColumnMatrix<T>(int rows, int columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Sums over this many rows stay in cache, and are short enough to be accurate in float.
    private const int GramRows = 512;

    private readonly AlignedBuffer<T> storage = new(columns, rows);

    public int Rows => storage.Length;

    public int Columns => storage.Rows;

    public ref readonly AlignedBuffer<T> Storage => ref storage;

    /// <summary>Copies entries that are listed row after row.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static ColumnMatrix<T> FromRows(ReadOnlySpan<T> entries, int rows, int columns)
    {
        var matrix = new ColumnMatrix<T>(rows, columns);
        WorkMeter meter = default;
        for (int first = 0; first < rows; first += GramRows)
        {
            for (int c = 0; c < columns; c++)
            {
                Span<T> target = matrix.Column(c).Slice(first, Math.Min(GramRows, rows - first));
                for (int r = 0, k = (first * columns) + c; r < target.Length; r++, k += columns)
                {
                    target[r] = entries[k];
                }

                meter.Add(SparseMatrix.EntryCost * target.Length);
            }
        }

        return matrix;
    }

    public Span<T> Column(int column) => storage[column];

    public ColumnMatrix<T> Transpose()
    {
        var transpose = new ColumnMatrix<T>(Columns, Rows);
        WorkMeter meter = default;
        for (int c = 0; c < Columns; c++)
        {
            meter.Add(WorkMeter.SlowStep * Rows);
            for (int r = 0; r < Rows; r++)
            {
                transpose.Column(r)[c] = Column(c)[r];
            }
        }

        return transpose;
    }

    /// <summary>M·x + c. The result, and c unless it is empty, have the padding of a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(ReadOnlySpan<T> x, Span<T> paddedResult, ReadOnlySpan<T> c = default)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            ColumnProduct<T, Lanes512<T>>.Multiply(storage, x, c, paddedResult);
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            ColumnProduct<T, Lanes256<T>>.Multiply(storage, x, c, paddedResult);
        }
        else if (Vector128.IsHardwareAccelerated)
        {
            ColumnProduct<T, Lanes128<T>>.Multiply(storage, x, c, paddedResult);
        }
        else
        {
            ColumnProduct<T, Lanes1<T>>.Multiply(storage, x, c, paddedResult);
        }
    }

    /// <summary>M′·r. The span r has a column's padding, filled with finite numbers.</summary>
    public void MultiplyTransposed(ReadOnlySpan<T> paddedR, Span<T> result)
    {
        if (Bands.AreShared((long)Rows * Columns))
        {
            DotsInBands(paddedR[..storage.Stride], result[..Columns]);
        }
        else
        {
            Dots(0, 0, paddedR[..storage.Stride], result[..Columns]);
        }
    }

    /// <summary>M′M, row after row.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double[] Gram()
    {
        int n = Columns;
        var gram = new double[checked(n * n)];
        var dots = new T[n];
        WorkMeter meter = default;
        for (int first = 0; first < storage.Stride; first += GramRows)
        {
            for (int a = 0; a < n; a++)
            {
                int length = Math.Min(GramRows, storage.Stride - first);
                meter.Add((length + WorkMeter.SlowStep) * (a + 1));
                Dots(first, 0, storage.Padded(a).Slice(first, length), dots.AsSpan(0, a + 1));
                for (int b = 0; b <= a; b++)
                {
                    gram[(b * n) + a] = gram[(a * n) + b] += dots[b].Widen();
                }
            }
        }

        return gram;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Dots(int firstRow, int firstColumn, ReadOnlySpan<T> r, Span<T> result)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Dots<Lanes512<T>>(firstRow, firstColumn, r, result);
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            Dots<Lanes256<T>>(firstRow, firstColumn, r, result);
        }
        else if (Vector128.IsHardwareAccelerated)
        {
            Dots<Lanes128<T>>(firstRow, firstColumn, r, result);
        }
        else
        {
            Dots<Lanes1<T>>(firstRow, firstColumn, r, result);
        }
    }

    // Four columns share each load of r. The last group repeats its last column instead of having a loop of its own.
    [MethodImpl(LaneLoop.Hot)]
    private void Dots<TLanes>(int firstRow, int firstColumn, ReadOnlySpan<T> r, Span<T> result)
        where TLanes : struct, ILanes<TLanes, T>
    {
        ref T factors = ref MemoryMarshal.GetReference(r);
        int last = result.Length - 1;
        for (int c = 0; c <= last; c += 4)
        {
            int i1 = Math.Min(c + 1, last), i2 = Math.Min(c + 2, last), i3 = Math.Min(c + 3, last);
            ref T c0 = ref Unsafe.Add(ref storage.Head(firstColumn + c), firstRow);
            ref T c1 = ref Unsafe.Add(ref storage.Head(firstColumn + i1), firstRow);
            ref T c2 = ref Unsafe.Add(ref storage.Head(firstColumn + i2), firstRow);
            ref T c3 = ref Unsafe.Add(ref storage.Head(firstColumn + i3), firstRow);
            TLanes s0 = default, s1 = default, s2 = default, s3 = default;
            for (nint j = 0; j < r.Length; j += TLanes.Count)
            {
                TLanes factor = TLanes.Load(ref factors, j);
                s0 = TLanes.MultiplyAdd(factor, ref c0, j, s0);
                s1 = TLanes.MultiplyAdd(factor, ref c1, j, s1);
                s2 = TLanes.MultiplyAdd(factor, ref c2, j, s2);
                s3 = TLanes.MultiplyAdd(factor, ref c3, j, s3);
            }

            (result[c], result[i1], result[i2], result[i3]) = (s0.Sum(), s1.Sum(), s2.Sum(), s3.Sum());
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private unsafe void DotsInBands(ReadOnlySpan<T> r, Span<T> result)
    {
        fixed (T* factors = r, to = result)
        {
            Bands.Run(new Band(this, new(factors, r.Length), new(to, result.Length)), Columns, grain: 4, (long)Rows * Columns);
        }
    }

    private readonly struct Band(ColumnMatrix<T> matrix, Pinned<T> r, Pinned<T> result) : IBandWork
    {
        [MethodImpl(LaneLoop.Hot)]
        public double Run(int first, int end)
        {
            matrix.Dots(0, first, r.Span, result.Span[first..end]);
            return 0;
        }
    }
}
