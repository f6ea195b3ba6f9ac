namespace Spingarn.Benchmarks.Embedding;

/// <summary>A bounded lasso that follows ten wandering coefficients through 40 noisy measurements.</summary>
internal sealed partial class LassoLoop : HotLoop
{
    private const int Rows = 40, Features = 10;

    private readonly double[] truth = new double[Features], measured = new double[Rows], x = new double[Features];
    private readonly double[,] a;
    private readonly Lasso problem;
    private readonly Solver<double> solver;

    public LassoLoop()
    {
        a = Observations(Rows, Features);
        problem = new() { Fit = new(a, measured, weight: 1.0 / Rows) };
        solver = problem.CreateSolver();
    }

    public override void Advance()
    {
        Wander(truth);
        for (int r = 0; r < Rows; r++)
        {
            measured[r] = Predict(a, r, truth) + (0.1 * Signed());
        }
    }

    public override SolveResult Solve()
    {
        problem.Fit.SetTarget(measured);
        return solver.Solve(x, Warm);
    }

    [Problem(Dimension = Features)]
    private sealed partial class Lasso
    {
        [Smooth] public required LeastSquares<double> Fit { get; init; }

        [Prox] public L1Norm<double> Sparsity { get; } = new(0.05);

        [Prox] public Box<double> Limits { get; } = new(-1, 1);
    }
}
