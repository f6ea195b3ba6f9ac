using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>An immutable matrix in compressed rows. It keeps no zeros, and each row's columns ascend.</summary>
internal sealed class SparseMatrix : LinearOperator
{
    /// <summary>An entry that follows an index costs about as much as this many of a dense matrix.</summary>
    public const long EntryCost = 4;

    private readonly int[] starts;
    private readonly int[] indices;
    private readonly double[] values;
    private readonly bool isSelection;

    public SparseMatrix(int columns, int[] starts, int[] indices, double[] values)
        : base(starts.Length - 1, columns)
    {
        (this.starts, this.indices, this.values, isSelection) = (starts, indices, values, true);
        for (int row = 0; row <= Rows; row++)
        {
            isSelection &= starts[row] == row;
        }
    }

    /// <summary>The number of entries.</summary>
    public int Count => values.Length;

    public override double Cost => Count + Rows;

    public IEnumerable<(int Row, int Column, double Value)> Entries
    {
        get
        {
            WorkMeter meter = default;
            for (int row = 0; row < Rows; row++)
            {
                for (int k = starts[row]; k < starts[row + 1]; k++)
                {
                    meter.Add(WorkMeter.SlowStep);
                    yield return (row, indices[k], values[k]);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> ColumnsOf(int row) => indices.AsSpan(starts[row], starts[row + 1] - starts[row]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> ValuesOf(int row) => values.AsSpan(starts[row], starts[row + 1] - starts[row]);

    /// <summary>The entry in a place, which may be zero.</summary>
    public double At(int row, int column) => ColumnsOf(row).BinarySearch(column) is var k and >= 0 ? values[starts[row] + k] : 0;

    /// <summary>The same entries in other columns, which must keep their order.</summary>
    public SparseMatrix Renumber(int columns, Converter<int, int> column) => new(columns, starts, Array.ConvertAll(indices, column), values);

    public bool HasSameEntries(SparseMatrix other) => Columns == other.Columns && starts.AsSpan().SequenceEqual(other.starts)
        && indices.AsSpan().SequenceEqual(other.indices) && MemoryMarshal.AsBytes<double>(values).SequenceEqual(MemoryMarshal.AsBytes<double>(other.values));

    public override void Multiply(ReadOnlySpan<double> x, Span<double> result, Entrywise form = Entrywise.Same) => Multiply<double>(x, result, form);

    public override void AddTransposed(ReadOnlySpan<double> y, Span<double> result, Entrywise form = Entrywise.Same) => AddTransposed<double>(y, result, form);

    /// <summary>result = A·x, with each sum in double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply<T>(ReadOnlySpan<T> x, Span<T> result, Entrywise form = Entrywise.Same)
        where T : unmanaged
    {
        if (Bands.AreShared(EntryCost * Count))
        {
            MultiplyInBands(x, result[..Rows], form);
        }
        else
        {
            MultiplyRows(0, x, result[..Rows], form);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private unsafe void MultiplyInBands<T>(ReadOnlySpan<T> x, Span<T> result, Entrywise form)
        where T : unmanaged
    {
        fixed (T* factors = x, to = result)
        {
            Bands.Run(new Band<T>(this, new(factors, x.Length), new(to, Rows), form), Rows, grain: 16, EntryCost * Count);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private void MultiplyRows<T>(int first, ReadOnlySpan<T> x, Span<T> result, Entrywise form)
        where T : unmanaged
    {
        // Every index is below the number of columns, so one check of the length covers them all.
        ref T source = ref MemoryMarshal.GetReference(x[..Columns]);
        ref int index = ref MemoryMarshal.GetArrayDataReference(indices);
        ref double value = ref MemoryMarshal.GetArrayDataReference(values);
        if (isSelection && form == Entrywise.Same)
        {
            for (int row = 0; row < result.Length; row++)
            {
                result[row] = Scalar.From<T>(Unsafe.Add(ref value, first + row) * Unsafe.Add(ref source, Unsafe.Add(ref index, first + row)).Widen());
            }

            return;
        }

        ReadOnlySpan<int> ends = starts.AsSpan(first + 1, result.Length);
        nint k = starts[first];
        for (int row = 0; row < result.Length; row++)
        {
            double sum = 0;
            for (nint end = ends[row]; k < end; k++)
            {
                sum += Shape(Unsafe.Add(ref value, k) * Unsafe.Add(ref source, Unsafe.Add(ref index, k)).Widen(), form);
            }

            result[row] = Scalar.From<T>(sum);
        }
    }

    /// <summary>result += A′·y. Rows whose factor is zero cost next to nothing.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void AddTransposed<T>(ReadOnlySpan<T> y, Span<T> result, Entrywise form = Entrywise.Same)
        where T : unmanaged
    {
        ref T target = ref MemoryMarshal.GetReference(result[..Columns]);
        ref int index = ref MemoryMarshal.GetArrayDataReference(indices);
        ref double value = ref MemoryMarshal.GetArrayDataReference(values);
        y = y[..Rows];
        for (int row = Padded.NextNonZero(y, 0); row < y.Length; row = Padded.NextNonZero(y, row + 1))
        {
            double factor = y[row].Widen();
            for (nint k = starts[row], end = starts[row + 1]; k < end; k++)
            {
                ref T sum = ref Unsafe.Add(ref target, Unsafe.Add(ref index, k));
                sum = Scalar.From<T>(sum.Widen() + Shape(Unsafe.Add(ref value, k) * factor, form));
            }
        }
    }

    /// <summary>The largest row sum of |A|′|A|, which is an upper bound on ‖A‖².</summary>
    public double SquaredNormBound()
    {
        double[] rowSums = new double[Rows], sums = new double[Columns];
        Multiply([.. Enumerable.Repeat(1.0, Columns)], rowSums, Entrywise.Absolute);
        AddTransposed(rowSums, sums, Entrywise.Absolute);
        return sums.Max() * (1 + ((Rows + Columns) * Scalar.Epsilon<double>()));
    }

    /// <summary>Adds factor times this matrix to a dense one that is listed row after row.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void AddTo(Span<double> dense, int stride, double factor = 1)
    {
        WorkMeter meter = default;
        for (int row = 0; row < Rows; row++)
        {
            meter.Add(EntryCost * (starts[row + 1] - starts[row]));
            Span<double> target = dense.Slice(row * stride, Columns);
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                target[indices[k]] += factor * values[k];
            }
        }
    }

    private readonly struct Band<T>(SparseMatrix matrix, Pinned<T> x, Pinned<T> result, Entrywise form) : IBandWork
        where T : unmanaged
    {
        [MethodImpl(LaneLoop.Hot)]
        public double Run(int first, int end)
        {
            matrix.MultiplyRows<T>(first, x.Span, result.Span[first..end], form);
            return 0;
        }
    }
}
