namespace Spingarn.Benchmarks.Embedding;

/// <summary>Sparse logistic regression on 64 rows of 8 features, whose noisy labels are all drawn anew for each solve.</summary>
internal sealed partial class LogisticLoop : HotLoop
{
    private const int Rows = 64, Features = 8;

    private readonly double[] truth = new double[Features], labels = new double[Rows], x = new double[Features];
    private readonly double[,] a;
    private readonly Classifier problem;
    private readonly Solver<double> solver;

    public LogisticLoop()
    {
        a = Observations(Rows, Features);
        Array.Fill(labels, 1);
        problem = new() { Fit = new(a, labels, weight: 1.0 / Rows) };
        solver = problem.CreateSolver();
    }

    public override void Advance()
    {
        Wander(truth);
        for (int r = 0; r < Rows; r++)
        {
            labels[r] = Predict(a, r, truth) + Signed() > 0 ? 1 : -1;
        }
    }

    public override SolveResult Solve()
    {
        problem.Fit.SetLabels(labels);
        return solver.Solve(x, Warm);
    }

    [Problem(Dimension = Features)]
    private sealed partial class Classifier
    {
        [Smooth] public required Logistic<double> Fit { get; init; }

        [Prox] public L1Norm<double> Sparsity { get; } = new(0.02);
    }
}
