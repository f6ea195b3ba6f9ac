namespace Spingarn;

/// <summary>
/// A small problem with a definite P, in terms of the multipliers λ of its distinct rows C: x = −P⁻¹q − P⁻¹C′λ, and so
/// C·x = −CP⁻¹q − Hλ with H = CP⁻¹C′.
/// </summary>
internal sealed class CondensedForm
{
    // The three matrices then take 11 MB at most.
    private const int MostColumns = 256;
    private const int MostRows = 1024;
    private const double LeastPivot = 1e-11;

    private readonly Hessian hessian;
    private readonly DenseCholesky cholesky;
    private readonly double[] spare;
    private int version = -1;

    private CondensedForm(Hessian hessian, DistinctRows rows, int allRows)
    {
        (int n, int m) = (hessian.Order, rows.Matrix.Rows);
        (this.hessian, Rows, Map) = (hessian, rows, DenseOperator.IfFaster(rows.Matrix));
        (cholesky, spare, Inverse, Responses, Couplings) = (new(n), Padded.New(n), new(n, n), new(m, n), new(m, m));
        (Compliances, Priorities) = (new double[allRows], Padded.New(m));
    }

    public DistinctRows Rows { get; }

    /// <summary>C.</summary>
    public LinearOperator Map { get; }

    /// <summary>Whether P is definite, without which the matrices here mean nothing.</summary>
    public bool IsDefinite { get; private set; }

    /// <summary>Changes whenever the matrices do.</summary>
    public int Version => version;

    /// <summary>P⁻¹.</summary>
    public ColumnMatrix<double> Inverse { get; }

    /// <summary>The columns of P⁻¹C′.</summary>
    public AlignedBuffer<double> Responses { get; }

    /// <summary>The columns of H.</summary>
    public AlignedBuffer<double> Couplings { get; }

    /// <summary>1/√H_ii, which turns a violation into a distance in the norm of P.</summary>
    public double[] Priorities { get; }

    /// <summary>a_i′P⁻¹a_i for each row of A.</summary>
    public double[] Compliances { get; }

    public static CondensedForm? IfSmall(Hessian hessian, SparseMatrix entries) =>
        hessian.Order <= MostColumns && entries.Rows <= 4 * MostRows && new DistinctRows(entries) is { Matrix.Rows: > 0 and <= MostRows } rows ? new(hessian, rows, entries.Rows) : null;

    /// <summary>Works the matrices out, if the weights in P have changed. Returns <see cref="IsDefinite"/>.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Refresh()
    {
        if (version == hessian.Version)
        {
            return IsDefinite;
        }

        version = hessian.Version;
        IsDefinite = !hessian.Diagonal.AsSpan(0, hessian.Order).Contains(0) && Factor();
        for (int k = 0; k < Map.Rows && IsDefinite; k++)
        {
            Span<double> response = Responses.Padded(k);
            response.Clear();
            for (int l = 0; l < Rows.Matrix.ColumnsOf(k).Length; l++)
            {
                Vectors<double>.AddScaled(response, Rows.Matrix.ValuesOf(k)[l], Inverse.Storage.Padded(Rows.Matrix.ColumnsOf(k)[l]), response);
            }

            Map.Multiply(response, Couplings.Padded(k));
            Priorities[k] = Couplings[k][k] > 0 ? 1 / Math.Sqrt(Couplings[k][k]) : 0;
        }

        for (int i = 0; i < Compliances.Length && IsDefinite; i++)
        {
            (int row, double factor) = Rows.Of(i);
            Compliances[i] = factor * factor * Couplings[row][row];
        }

        return IsDefinite;
    }

    private bool Factor()
    {
        cholesky.Matrix.Clear();
        hessian.AddTo(cholesky.Matrix, cholesky.Stride);
        if (!(cholesky.Factor() >= LeastPivot))
        {
            return false;
        }

        cholesky.Invert(Inverse, spare);
        return true;
    }
}
