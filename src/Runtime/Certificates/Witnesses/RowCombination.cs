namespace Spingarn;

/// <summary>Writes a normal of a polyhedron as a combination of the set's own rows.</summary>
internal sealed class RowCombination<T>(int longestRow, int mostRows) : LeastNorm.IMatrix
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A normal comes from a projection in float at worst. If more than this share of it is left, the rows are too ill-conditioned.
    private const double Unexplained = 1e-3;

    private readonly LeastNorm solver = new(longestRow, mostRows);
    private readonly double[] rest = new double[longestRow];
    private readonly double[] row = new double[longestRow];
    private readonly double[] weights = new double[mostRows];
    private readonly double[] inverseLengths = new double[mostRows];
    private ILinearRows<T> set = null!;

    public bool Holds(int length, int rows) => length <= row.Length && rows <= weights.Length;

    /// <summary>A weight for each row, or nothing if none were found. Allocates nothing.</summary>
    public ReadOnlySpan<double> Find(ILinearRows<T> rows, ReadOnlySpan<double> normal)
    {
        set = rows;
        Span<double> left = rest.AsSpan(0, normal.Length), found = weights.AsSpan(0, set.RowCount);
        for (int k = 0; k < found.Length; k++)
        {
            double length = Vectors<T>.Norm(set.Row(k));
            inverseLengths[k] = length > 0 ? 1 / length : 0;
        }

        normal.CopyTo(left);
        solver.Solve(this, left, found);
        Vectors<double>.Multiply(found, inverseLengths.AsSpan(0, found.Length), found);

        // One row leaves no choice, whatever it explains.
        return found.Length == 1 || Vectors<double>.Norm(left) <= Unexplained * Vectors<double>.Norm(normal) ? found : [];
    }

    void LeastNorm.IMatrix.Multiply(ReadOnlySpan<double> u, Span<double> result)
    {
        result.Clear();
        for (int k = 0; k < u.Length; k++)
        {
            Vectors<double>.AddScaled(result, u[k] * inverseLengths[k], Widened(k), result);
        }
    }

    void LeastNorm.IMatrix.MultiplyTransposed(ReadOnlySpan<double> y, Span<double> result)
    {
        for (int k = 0; k < result.Length; k++)
        {
            result[k] = inverseLengths[k] * Vectors<double>.Dot(Widened(k), y);
        }
    }

    private ReadOnlySpan<double> Widened(int k)
    {
        Scalar.Widen(set.Row(k), row);
        return row.AsSpan(0, set.Row(k).Length);
    }
}
