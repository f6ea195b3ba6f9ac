namespace Spingarn;

/// <summary>Tests a symmetric matrix M of any size, scaled to a unit diagonal so that the units of its coordinates do not matter.</summary>
internal static class Semidefinite
{
    /// <summary>
    /// Tells for any shift, as <see cref="Spectrum.IsDefinite"/> does, whether M + shift·diag(M) is positive definite where its
    /// diagonal is positive, and zero elsewhere. Null if a factorization takes more multiply-adds than the budget.
    /// </summary>
    public static Predicate<double>? Test(SparseMatrix m, double budget)
    {
        int n = m.Rows;
        if (UnitTriangle(m) is not (int[] rows, int[] columns, double[] values))
        {
            return _ => false;
        }

        if (m.Count > (double)n * n / 4)
        {
            return Math.Pow(n, 3) / 6 <= budget ? DenseTest(n, rows, columns, values) : null;
        }

        if (SparsePattern.Within(budget, n, rows, columns) is not SparsePattern pattern)
        {
            return null;
        }

        var ldl = new SparseLdl(pattern);
        double[] floors = [.. Enumerable.Repeat(Scalar.Epsilon<double>(), n)];
        return shift =>
        {
            values.AsSpan(0, n).Fill(1 + shift);
            return ldl.Factor(values, n, floors) == 0;
        };
    }

    /// <summary>Whether each diagonal entry of M + shift·diag(M) outweighs the rest of its row, which proves it semidefinite.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static bool IsDiagonallyDominant(SparseMatrix m, double shift)
    {
        for (int row = 0; row < m.Rows; row++)
        {
            double sum = System.Numerics.Tensors.TensorPrimitives.SumOfMagnitudes(m.ValuesOf(row));
            if (!(double.IsFinite(sum) && sum <= (2 + shift) * m.At(row, row)))
            {
                return false;
            }
        }

        return true;
    }

    private static Predicate<double> DenseTest(int n, int[] rows, int[] columns, double[] values)
    {
        var dense = new DenseCholesky(n);
        return shift =>
        {
            values.AsSpan(0, n).Fill(1 + shift);
            dense.Matrix.Clear();
            WorkMeter meter = default;
            for (int k = 0; k < values.Length; k++)
            {
                meter.Add(SparseMatrix.EntryCost);
                dense.Matrix[(rows[k] * dense.Stride) + columns[k]] = values[k];
            }

            return dense.Factor() > 0;
        };
    }

    // Room for the diagonal, and then the scaled entries above it. Null if the diagonal rules out every shift.
    [MethodImpl(LaneLoop.Hot)]
    private static (int[] Rows, int[] Columns, double[] Values)? UnitTriangle(SparseMatrix m)
    {
        int n = m.Rows;
        double[] roots = [.. Enumerable.Range(0, n).Select(j => Math.Sqrt(m.At(j, j)))];
        List<int> rows = [.. Enumerable.Range(0, n)], columns = [.. rows];
        List<double> values = [.. roots];
        foreach ((int row, int column, double value) in m.Entries)
        {
            if (column > row)
            {
                rows.Add(row);
                columns.Add(column);
                values.Add(value / roots[row] / roots[column]);
            }
        }

        return values.TrueForAll(double.IsFinite) ? ([.. rows], [.. columns], [.. values]) : null;
    }
}
