namespace Spingarn;

/// <summary>Finds the columns of a matrix with an intercept that are nearly constant, such as dates, years and pressures.</summary>
internal static class ColumnOffsets
{
    // A column whose mean is four standard deviations has a cosine of 0.97 with the intercept. Below that a solve needs no help.
    // Above it, at most one entry in 17 is zero, so taking the mean away leaves a sparse matrix sparse.
    private const double LeastSquaredCosine = 16.0 / 17;

    /// <summary>The mean of each such column, in the precision of T, and zero for the other features; or null if there is none.</summary>
    public static double[]? Of<T>(DesignMatrix<T> a)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] ones = new T[a.PaddedRows], sums = new T[a.Columns], squares = new T[a.Columns];
        ones.AsSpan(0, a.Rows).Fill(T.One);
        a.GramDiagonal(ones.AsSpan(0, a.Rows), squares);
        a.MultiplyTransposed(ones, sums, new T[a.ScratchLength]);
        double[]? offsets = null;
        for (int column = 0; column < a.Columns - 1; column++)
        {
            double sum = sums[column].Widen();
            if (sum / a.Rows * sum > LeastSquaredCosine * squares[column].Widen())
            {
                offsets ??= new double[a.Columns - 1];
                offsets[column] = Scalar.From<T>(Mean(a, column)).Widen();
            }
        }

        return offsets;
    }

    // Differences from the first entry keep the digits that a sum of the entries would lose.
    private static double Mean<T>(DesignMatrix<T> a, int column)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double first = a.At(0, column), sum = 0;
        for (int row = 1; row < a.Rows; row++)
        {
            sum += a.At(row, column) - first;
        }

        return first + (sum / a.Rows);
    }
}
