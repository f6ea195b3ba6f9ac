using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>A matrix with few zeros, kept by columns and by rows so that both products run on whole vectors. Results must be padded.</summary>
internal sealed class DenseOperator : LinearOperator
{
    // A vector multiply-add does the work of about this many that follow an index.
    private const int Advantage = 6;

    private readonly SparseMatrix entries;
    private readonly ColumnMatrix<double> byColumns;
    private readonly ColumnMatrix<double> byRows;

    private DenseOperator(SparseMatrix entries)
        : base(entries.Rows, entries.Columns)
    {
        this.entries = entries;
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
        nuint stride = (uint)byRows.Storage.Stride;
        ref double sums = ref MemoryMarshal.GetReference(result[..(int)stride]);
        y = y[..Rows];
        for (int i = Padded.NextNonZero(y, 0); i < y.Length; i = Padded.NextNonZero(y, i + 1))
        {
            ref double row = ref byRows.Storage.Head(i);
            var factor = new Vector<double>(y[i]);
            for (nuint j = 0; j < stride; j += (uint)Padded.Width)
            {
                Vector<double> product = factor * Vector.LoadUnsafe(ref row, j);
                product = form == Entrywise.Same ? product : form == Entrywise.Absolute ? Vector.Abs(product) : product * product;
                (Vector.LoadUnsafe(ref sums, j) + product).StoreUnsafe(ref sums, j);
            }
        }
    }
}
