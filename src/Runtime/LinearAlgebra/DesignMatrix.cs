namespace Spingarn;

/// <summary>
/// A matrix A of observations, dense or sparse, as a loss on data uses it. The column of ones of an intercept counts as its
/// last column. W is the diagonal matrix of the weights, one for each row; a row of weight zero adds nothing, however large.
/// </summary>
internal abstract class DesignMatrix<T>(int rows, int columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>Whether the last column is the ones of an intercept.</summary>
    public virtual bool HasIntercept { get; init; }

    /// <summary>The room that a padded vector with one entry a row takes.</summary>
    public int PaddedRows => Scalar.Padded<T>(Rows);

    /// <summary>The scratch that the two products need.</summary>
    public abstract int ScratchLength { get; }

    /// <summary>The number of entries of a dense matrix whose products take about as long.</summary>
    public abstract long Cost { get; }

    public abstract double At(int row, int column);

    /// <summary>A copy of a matrix with an intercept, with a number taken from every entry of each other column.</summary>
    public abstract DesignMatrix<T> Less(double[] offsets);

    /// <summary>A·x, into <see cref="PaddedRows"/> entries.</summary>
    public abstract void Multiply(ReadOnlySpan<T> x, Span<T> paddedResult, Span<T> scratch);

    /// <summary>A′·r, from <see cref="PaddedRows"/> entries whose padding this may clear.</summary>
    public abstract void MultiplyTransposed(Span<T> paddedR, Span<T> result, Span<T> scratch);

    /// <summary>One entry of A·x, in double, and exactly zero if it is no more than the rounding of its own sum.</summary>
    public abstract double RowTimes(int row, ReadOnlySpan<T> x);

    /// <summary>Writes the diagonal of A′WA.</summary>
    public abstract void GramDiagonal(ReadOnlySpan<T> weights, Span<T> diagonal);

    /// <summary>Writes A′WA, row after row, with a scratch of <see cref="Rows"/> entries. It allocates nothing.</summary>
    public abstract void Gram(ReadOnlySpan<T> weights, Span<double> gram, Span<T> scratch);

    /// <summary>A′WA, row after row.</summary>
    public virtual double[] Gram(ReadOnlySpan<T> weights)
    {
        var gram = new double[checked(Columns * Columns)];
        Gram(weights, gram, new T[Rows]);
        return gram;
    }

    /// <summary>An upper bound on the largest eigenvalue of A′WA. This is set-up work.</summary>
    public abstract double GramBound(ReadOnlySpan<T> weights);

    /// <summary>A sum, or zero if it is no more than the rounding of parts whose sizes add up to <paramref name="size"/>.</summary>
    protected static double AboveRounding(double sum, double size) => Math.Abs(sum) <= 256 * Scalar.Epsilon<double>() * size ? 0 : sum;
}
