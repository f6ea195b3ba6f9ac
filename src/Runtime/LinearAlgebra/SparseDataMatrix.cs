namespace Spingarn;

/// <summary>
/// A sparse matrix of observations. It is kept by rows and by columns, so that both products sum in double: a long column
/// that is summed in place in float loses its digits. The ones of an intercept are not stored.
/// </summary>
internal sealed class SparseDataMatrix<T>(SparseMatrix byRows, bool intercept) : DesignMatrix<T>(byRows.Rows, byRows.Columns + (intercept ? 1 : 0))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SparseMatrix byColumns = SparseBuilder.Transpose(byRows);

    public override int ScratchLength => 0;

    public override long Cost => SparseMatrix.EntryCost * byRows.Count;

    public override bool HasIntercept => intercept;

    // Also the place of the intercept.
    private int Features => byRows.Columns;

    public override double At(int row, int column) => column == Features ? 1 : byRows.At(row, column);

    public override DesignMatrix<T> Less(double[] offsets)
    {
        int[] shifted = [.. Enumerable.Range(0, Features).Where(column => offsets[column] != 0)];
        List<(int Row, int Column, double Value)> entries = [.. byRows.Entries.Where(entry => offsets[entry.Column] == 0)];
        for (int row = 0; row < Rows; row++)
        {
            entries.AddRange(shifted.Select(column => (row, column, byRows.At(row, column) - offsets[column])));
        }

        return new SparseDataMatrix<T>(SparseBuilder.FromEntries(Rows, Features, entries.ToArray()), intercept: true);
    }

    public override void Multiply(ReadOnlySpan<T> x, Span<T> paddedResult, Span<T> scratch)
    {
        byRows.Multiply(x, paddedResult);
        if (intercept)
        {
            System.Numerics.Tensors.TensorPrimitives.Add(paddedResult[..Rows], x[Features], paddedResult);
        }
    }

    public override void MultiplyTransposed(Span<T> paddedR, Span<T> result, Span<T> scratch)
    {
        byColumns.Multiply<T>(paddedR, result);
        if (intercept)
        {
            result[Features] = Scalar.From<T>(Vectors<T>.Sum(paddedR[..Rows]));
        }
    }

    public override double RowTimes(int row, ReadOnlySpan<T> x)
    {
        ReadOnlySpan<int> places = byRows.ColumnsOf(row);
        double sum = intercept ? x[Features].Widen() : 0, size = Math.Abs(sum);
        for (int k = 0; k < places.Length; k++)
        {
            double product = byRows.ValuesOf(row)[k] * x[places[k]].Widen();
            sum += product;
            size += Math.Abs(product);
        }

        return AboveRounding(sum, size);
    }

    [MethodImpl(LaneLoop.Hot)]
    public override void GramDiagonal(ReadOnlySpan<T> weights, Span<T> diagonal)
    {
        for (int c = 0; c < Features; c++)
        {
            ReadOnlySpan<int> places = byColumns.ColumnsOf(c);
            ReadOnlySpan<double> entries = byColumns.ValuesOf(c);
            double sum = 0;
            for (int k = 0; k < places.Length; k++)
            {
                sum += weights[places[k]].Widen() * entries[k] * entries[k];
            }

            diagonal[c] = Scalar.From<T>(sum);
        }

        if (intercept)
        {
            diagonal[Features] = Scalar.From<T>(Vectors<T>.Sum(weights));
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    public override void Gram(ReadOnlySpan<T> weights, Span<double> gram, Span<T> scratch)
    {
        int n = Columns;
        gram.Clear();
        WorkMeter meter = default;
        for (int r = 0; r < Rows; r++)
        {
            ReadOnlySpan<int> places = byRows.ColumnsOf(r);
            ReadOnlySpan<double> entries = byRows.ValuesOf(r);
            meter.Add(SparseMatrix.EntryCost * places.Length * places.Length / 2);
            for (int k = 0; k < places.Length; k++)
            {
                AddMultiple(gram[(places[k] * n)..], weights[r].Widen() * entries[k], places[..(k + 1)], entries);
            }

            if (intercept)
            {
                AddMultiple(gram[(Features * n)..], weights[r].Widen(), places, entries);
                gram[^1] += weights[r].Widen();
            }
        }

        for (int a = 0; a < n; a++)
        {
            for (int b = 0; b < a; b++)
            {
                gram[(b * n) + a] = gram[(a * n) + b];
            }
        }
    }

    public override double GramBound(ReadOnlySpan<T> weights)
    {
        var scaled = new SparseBuilder(Columns, byRows.Count + (intercept ? Rows : 0));
        for (int r = 0; r < Rows; r++)
        {
            double root = Math.Sqrt(weights[r].Widen());
            scaled.AddRow(byRows, r, root);
            if (intercept)
            {
                scaled.Add(Features, root);
            }

            scaled.EndRow();
        }

        return Spectrum.SquaredNormBound(scaled.Build());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<int> places, ReadOnlySpan<double> entries)
    {
        for (int k = 0; k < places.Length; k++)
        {
            target[places[k]] += factor * entries[k];
        }
    }
}
