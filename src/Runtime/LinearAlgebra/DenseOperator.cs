using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>A matrix with few zeros, kept by columns and by rows so that both products run on whole vectors. Results must be padded, and it serves one thread.</summary>
internal sealed class DenseOperator : LinearOperator
{
    // A vector multiply-add does the work of about this many that follow an index.
    private const int Advantage = 6;

    private readonly SparseMatrix entries;
    private readonly ColumnMatrix<double> byColumns;
    private readonly ColumnMatrix<double> byRows;
    private readonly int[] nonZero;
    private readonly double[] factors;

    private DenseOperator(SparseMatrix entries)
        : base(entries.Rows, entries.Columns)
    {
        (this.entries, nonZero, factors) = (entries, new int[Rows], new double[Rows]);
        byRows = new(Columns, Rows);
        entries.AddTo(byRows.Storage.All, byRows.Storage.Stride);
        byColumns = byRows.Transpose();
    }

    public override double Cost => (double)Rows * Columns / Advantage;

    /// <summary>The faster form of a matrix.</summary>
    public static LinearOperator IfFaster(SparseMatrix matrix) =>
        matrix.Rows > 0 && (double)Scalar.Padded<double>(matrix.Rows) * matrix.Columns < Advantage * matrix.Cost ? new DenseOperator(matrix) : matrix;

    [MethodImpl(LaneLoop.Hot)]
    public override void Multiply(ReadOnlySpan<double> x, Span<double> result, Entrywise form = Entrywise.Same)
    {
        if (form == Entrywise.Same)
        {
            byColumns.Multiply(x, result);
        }
        else
        {
            entries.Multiply(x, result, form);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    public override void AddTransposed(ReadOnlySpan<double> y, Span<double> result, Entrywise form = Entrywise.Same)
    {
        if (form == Entrywise.Same)
        {
            byRows.Multiply(y, result, result);
        }
        else
        {
            entries.AddTransposed(y, result, form);
        }
    }

    // Multipliers are mostly zero, so only the rows of the others are read.
    [MethodImpl(LaneLoop.Hot)]
    public override void AddTransposed(ReadOnlySpan<double> y, Span<double> result, Span<double> sizes)
    {
        Span<int> listed = nonZero;
        Span<double> factors = this.factors;
        int stride = byRows.Storage.Stride;
        int count = 0;
        y = y[..listed.Length];
        for (int i = 0; i < y.Length; i++)
        {
            listed[count] = i * stride;
            factors[count] = y[i];

            // Comparing the bits takes no branch, which the pattern of active rows would defeat.
            count += BitConverter.DoubleToInt64Bits(y[i]) << 1 != 0 ? 1 : 0;
        }

        ref double first = ref byRows.Storage.Head(0), sums = ref MemoryMarshal.GetReference(result[..stride]), totals = ref MemoryMarshal.GetReference(sizes[..stride]);
        for (int j = 0; j < stride && count > 0; j += Padded.Width)
        {
            Vector<double> sum = default, total = default;
            for (int k = 0; k < count; k++)
            {
                Vector<double> product = factors[k] * Vector.LoadUnsafe(ref first, (uint)(listed[k] + j));
                (sum, total) = (sum + product, total + Vector.Abs(product));
            }

            (Vector.LoadUnsafe(ref sums, (uint)j) + sum).StoreUnsafe(ref sums, (uint)j);
            (Vector.LoadUnsafe(ref totals, (uint)j) + total).StoreUnsafe(ref totals, (uint)j);
        }
    }
}
