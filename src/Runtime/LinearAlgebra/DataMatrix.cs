namespace Spingarn;

/// <summary>A matrix A of observations, stored along its longer side so that the padding stays small.</summary>
internal sealed class DataMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ColumnMatrix<T> stored;
    private readonly bool transposed;
    private readonly T[] squaredColumnNorms;
    private double squaredNormBound = double.NaN;

    /// <summary>Copies entries that are listed row after row.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public DataMatrix(ReadOnlySpan<T> entries, int rows, int columns)
    {
        (Rows, Columns) = (rows, columns);
        transposed = rows < columns;
        squaredColumnNorms = new T[columns];
        if (transposed)
        {
            stored = new(columns, rows);
            for (int r = 0; r < rows; r++)
            {
                entries.Slice(r * columns, columns).CopyTo(stored.Column(r));
                for (int c = 0; c < columns; c++)
                {
                    squaredColumnNorms[c] += entries[(r * columns) + c] * entries[(r * columns) + c];
                }
            }
        }
        else
        {
            stored = ColumnMatrix<T>.FromRows(entries, rows, columns);
            for (int c = 0; c < columns; c++)
            {
                squaredColumnNorms[c] = Scalar.From<T>(Vectors<T>.Dot(stored.Column(c), stored.Column(c)));
            }
        }
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The diagonal of A′A.</summary>
    public ReadOnlySpan<T> SquaredColumnNorms => squaredColumnNorms;

    /// <summary>The room that a padded vector with one entry a row takes.</summary>
    public int PaddedRows => Scalar.Padded<T>(Rows);

    /// <summary>The scratch that the two products need.</summary>
    public int ScratchLength => transposed ? Scalar.Padded<T>(Columns) : 0;

    /// <summary>An upper bound on ‖A‖², worked out on first use. Threads that race get the same value.</summary>
    public double SquaredNormBound
    {
        get
        {
            double bound = Volatile.Read(ref squaredNormBound);
            if (double.IsNaN(bound))
            {
                bound = Spectrum.SquaredNormBound(stored);
                Volatile.Write(ref squaredNormBound, bound);
            }

            return bound;
        }
    }

    public double At(int row, int column) => (transposed ? stored.Column(row)[column] : stored.Column(column)[row]).Widen();

    /// <summary>One entry of A·x, in double, and exactly zero if it is no more than the rounding of its own sum.</summary>
    public double RowTimes(int row, ReadOnlySpan<T> x)
    {
        double sum = 0, size = 0;
        for (int c = 0; c < Columns; c++)
        {
            double product = At(row, c) * x[c].Widen();
            sum += product;
            size += Math.Abs(product);
        }

        return Math.Abs(sum) <= 256 * Scalar.Epsilon<double>() * size ? 0 : sum;
    }

    /// <summary>A·x, into <see cref="PaddedRows"/> entries.</summary>
    public void Multiply(ReadOnlySpan<T> x, Span<T> paddedResult, Span<T> scratch)
    {
        if (transposed)
        {
            x.CopyTo(scratch);
            scratch[Columns..ScratchLength].Clear();
            stored.MultiplyTransposed(scratch, paddedResult);
        }
        else
        {
            stored.Multiply(x, paddedResult);
        }
    }

    /// <summary>A′·r, from <see cref="PaddedRows"/> entries whose padding this clears.</summary>
    public void MultiplyTransposed(Span<T> paddedR, Span<T> result, Span<T> scratch)
    {
        if (transposed)
        {
            stored.Multiply(paddedR, scratch);
            scratch[..Columns].CopyTo(result);
        }
        else
        {
            paddedR[Rows..PaddedRows].Clear();
            stored.MultiplyTransposed(paddedR, result);
        }
    }

    /// <summary>A′A, row after row.</summary>
    public double[] Gram() => (transposed ? stored.Transpose() : stored).Gram();
}
