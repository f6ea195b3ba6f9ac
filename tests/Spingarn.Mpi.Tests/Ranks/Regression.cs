namespace Spingarn.Mpi.Tests.Ranks;

/// <summary>Sparse, bounded logistic regression on eight blocks of rows, of which each rank holds its share.</summary>
[Problem(Dimension = N)]
internal sealed partial class Regression
{
    public const int N = 11;
    private const int Blocks = 8;
    private const int Rows = 40;

    [Smooth] public required Logistic<double>[] Fit { get; init; }

    [Prox] public required L1Norm<double> Sparsity { get; init; }

    [Prox] public Box<double> Limits { get; } = new(-0.5, 0.5);

    public static Regression Of(Cluster cluster) => Of(cluster.Rank, cluster.Size);

    public static Regression Of(int rank, int size) =>
        new() { Fit = [.. Enumerable.Range(rank * Blocks / size, Blocks / size).Select(Block)], Sparsity = new(0.03 / size) };

    /// <summary>The optimum in a single process.</summary>
    public static (double[] X, double Objective) Optimum()
    {
        double[] x = new double[N];
        SolveResult result = Of(0, 1).CreateSolver().Solve(x, new() { Tolerance = 1e-11 });
        Assert.Equal(SolveStatus.Converged, result.Status);
        return (x, result.Objective);
    }

    private static Logistic<double> Block(int seed)
    {
        var random = new Random(seed + 1);
        (double[,] a, double[] labels) = (new double[Rows, N], new double[Rows]);
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < N; j++)
            {
                a[i, j] = (4 * random.NextDouble()) - 2;
            }

            labels[i] = (2 * a[i, 0]) - (0.6 * a[i, 1]) + (0.5 * a[i, 2]) + (8 * (random.NextDouble() - 0.5)) > 0 ? 1 : -1;
        }

        return new(a, labels, weight: 1.0 / (Blocks * Rows));
    }
}
