namespace Spingarn;

/// <summary>L·U of a dense square matrix with partial pivoting, in place. Unlike Math.NET's, it can be interrupted.</summary>
internal sealed class DenseLu(int order)
{
    private readonly double[] entries = new double[order * order];
    private readonly int[] pivotRows = new int[order];

    /// <summary>The matrix, row after row, for the caller to fill.</summary>
    public Span<double> Matrix => entries;

    /// <summary>Factors the matrix. If it is singular, solutions are not finite.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Factor()
    {
        WorkMeter meter = default;
        for (int c = 0; c < order; c++)
        {
            Pivot(c);
            meter.Add(WorkMeter.SlowStep * (order - c));
            ReadOnlySpan<double> pivotRow = Row(c)[c..];
            for (int r = c + 1; r < order; r++)
            {
                Span<double> row = Row(r)[c..];
                if (row[0] != 0)
                {
                    row[0] /= pivotRow[0];
                    Vectors<double>.AddScaled(row[1..], -row[0], pivotRow[1..], row[1..]);
                    meter.Add(row.Length);
                }
            }
        }
    }

    /// <summary>Solves in place.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Solve(Span<double> b)
    {
        for (int r = 0; r < order; r++)
        {
            (b[r], b[pivotRows[r]]) = (b[pivotRows[r]], b[r]);
            b[r] -= Vectors<double>.Dot(Row(r)[..r], b);
        }

        for (int r = order - 1; r >= 0; r--)
        {
            b[r] = (b[r] - Vectors<double>.Dot(Row(r)[(r + 1)..], b[(r + 1)..])) / Row(r)[r];
        }
    }

    private Span<double> Row(int r) => entries.AsSpan(r * order, order);

    // Brings the largest entry on or below the diagonal of a column to the diagonal.
    [MethodImpl(LaneLoop.Hot)]
    private void Pivot(int c)
    {
        int best = c;
        for (int r = c + 1; r < order; r++)
        {
            best = Math.Abs(Row(r)[c]) > Math.Abs(Row(best)[c]) ? r : best;
        }

        pivotRows[c] = best;
        Span<double> upper = Row(c), lower = Row(best);
        for (int j = 0; j < order && best != c; j++)
        {
            (upper[j], lower[j]) = (lower[j], upper[j]);
        }
    }
}
