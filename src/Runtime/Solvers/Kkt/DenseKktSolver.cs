namespace Spingarn;

/// <summary>Forms K and factors it. A small one that seldom changes is inverted, so that a solve is one unrolled product.</summary>
internal sealed class DenseKktSolver(Hessian hessian, SparseMatrix entries, bool isSteady) : KktSolver(hessian, entries.Rows)
{
    // Up to this order a product with the inverse is unrolled.
    private const int LargestInverted = 64;

    // Rows that lie in one run of at least this length are added by whole vectors.
    private const int ShortestRun = 16;

    // An inverse loses as many digits as the condition number has, and substitution does not.
    private const double LeastInvertedPivot = 1e-8;

    private readonly DenseCholesky cholesky = new(entries.Columns);
    private readonly ColumnMatrix<double>? inverse =
        isSteady && entries.Columns <= LargestInverted ? new(entries.Columns, entries.Columns) : null;
    private readonly double[] spare = Padded.New(entries.Columns);
    private bool isInverted;

    public override LinearSolverKind Kind => LinearSolverKind.Dense;

    public override double FactorCost { get; } = CostOf(entries);

    public override double SolveCost => (double)entries.Columns * entries.Columns / 4;

    /// <summary>The cost of forming and factoring K, in which whole vectors count as a quarter of their multiply-adds.</summary>
    public static double CostOf(SparseMatrix entries) => (Math.Pow(entries.Columns, 3) / 24) + Math.Pow(entries.Columns, 2)
        + Enumerable.Range(0, entries.Rows).Sum(i => Math.Pow(entries.ColumnsOf(i).Length, 2) / (IsRun(entries.ColumnsOf(i)) ? 8 : 2));

    [MethodImpl(LaneLoop.Hot)]
    public override void Solve(double[] b)
    {
        if (isInverted)
        {
            b.AsSpan().CopyTo(spare);
            inverse!.Multiply(spare, b);
        }
        else
        {
            cholesky.Solve(b);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    protected override void Factor()
    {
        Span<double> matrix = cholesky.Matrix;
        int stride = cholesky.Stride;
        WorkMeter meter = default;
        for (int j = 0; j < entries.Columns; j++)
        {
            meter.Add(SparseMatrix.EntryCost * stride);
            matrix.Slice(j * stride, stride).Clear();
        }

        if (HasHessian)
        {
            Hessian.AddTo(matrix, stride);
        }

        for (int j = 0; j < entries.Columns; j++)
        {
            matrix[(j * stride) + j] += Regularization[j];
            for (int i = j; i < entries.Columns && HasHessian && Rest is not null; i++)
            {
                matrix[(j * stride) + i] += (Rest[(j * entries.Columns) + i] + Rest[(i * entries.Columns) + j]) / 2;
            }
        }

        for (int i = 0; i < entries.Rows; i++)
        {
            ReadOnlySpan<int> places = entries.ColumnsOf(i);
            ReadOnlySpan<double> values = entries.ValuesOf(i);
            for (int k = 0; k < places.Length && Weights[i] != 0; k++)
            {
                meter.Add(places.Length - k);
                Span<double> column = matrix.Slice(places[k] * stride, stride);
                double factor = Weights[i] * values[k];
                if (IsRun(places[k..]))
                {
                    Span<double> run = column.Slice(places[k], places.Length - k);
                    Vectors<double>.AddScaled(run, factor, values[k..], run);
                    continue;
                }

                for (int l = k; l < places.Length; l++)
                {
                    column[places[l]] += factor * values[l];
                }
            }
        }

        isInverted = cholesky.Factor() >= LeastInvertedPivot && inverse is not null;
        if (isInverted)
        {
            cholesky.Invert(inverse!, spare);
        }
    }

    private static bool IsRun(ReadOnlySpan<int> places) => places.Length >= ShortestRun && places[^1] - places[0] == places.Length - 1;
}
