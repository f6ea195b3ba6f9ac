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

    // With a smaller share of its diagonal in a pivot, the inverse has too few digits for two refinements to win back.
    private const double LeastPivot = 1e-11;

    private readonly Hessian hessian;
    private readonly DenseCholesky cholesky;
    private readonly double[] spare;
    private readonly double[] inverseRoots;
    private int version = -1;

    private CondensedForm(Hessian hessian, DistinctRows rows, int allRows)
    {
        int n = hessian.Order;
        int m = rows.Matrix.Rows;
        this.hessian = hessian;
        Rows = rows;
        Map = DenseOperator.IfFaster(rows.Matrix);
        cholesky = new(n);
        spare = Padded.New(n);
        inverseRoots = Padded.New(n);
        Inverse = new(n, n);
        Responses = new(m, n);
        DualHessian = new(m, m);
        DualDiagonal = new double[allRows];
        Priorities = Padded.New(m);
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
    public AlignedBuffer<double> DualHessian { get; }

    /// <summary>1/√H_ii, which turns a violation into a distance in the norm of P.</summary>
    public double[] Priorities { get; }

    /// <summary>a_i′P⁻¹a_i for each row of A.</summary>
    public double[] DualDiagonal { get; }

    /// <summary>How many times P has been factored.</summary>
    public int Factorizations { get; private set; }

    public static CondensedForm? IfSmall(Hessian hessian, SparseMatrix entries)
    {
        // A row is seldom repeated more often than for its two sides, and for a bound of x on each.
        const int MostRepeats = 4;
        if (hessian.Order > MostColumns || entries.Rows > MostRepeats * MostRows)
        {
            return null;
        }

        var rows = new DistinctRows(entries);
        return rows.Matrix.Rows is > 0 and <= MostRows ? new(hessian, rows, entries.Rows) : null;
    }

    /// <summary>A bound on r′P⁻¹r/2 for any r of at most these magnitudes, from the diagonal of the inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double BoundDecrement(double[] magnitudes)
    {
        double length = Padded.AbsoluteDot(magnitudes, inverseRoots);
        return length * length / 2;
    }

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
                ReadOnlySpan<double> column = Inverse.Storage.Padded(Rows.Matrix.ColumnsOf(k)[l]);
                Vectors<double>.AddScaled(response, Rows.Matrix.ValuesOf(k)[l], column, response);
            }

            Map.Multiply(response, DualHessian.Padded(k));
            Priorities[k] = DualHessian[k][k] > 0 ? 1 / Math.Sqrt(DualHessian[k][k]) : 0;
        }

        for (int i = 0; i < DualDiagonal.Length && IsDefinite; i++)
        {
            (int row, double factor) = Rows.Of(i);
            DualDiagonal[i] = factor * factor * DualHessian[row][row];
        }

        return IsDefinite;
    }

    private bool Factor()
    {
        Factorizations++;
        cholesky.Matrix.Clear();
        hessian.AddTo(cholesky.Matrix, cholesky.Stride);
        if (!(cholesky.Factor() >= LeastPivot))
        {
            return false;
        }

        cholesky.Invert(Inverse, spare);
        for (int j = 0; j < hessian.Order; j++)
        {
            inverseRoots[j] = Math.Sqrt(Inverse.Column(j)[j]);
        }

        return true;
    }
}
