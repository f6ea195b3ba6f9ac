using System.Diagnostics;
using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Peers;

/// <summary>Each solve copies the data into new functions and creates a new solver.</summary>
internal sealed partial class SpingarnContender(Regression problem) : IContender
{
    private readonly double[,] a = problem.Rows.Matrix<double>();
    private readonly double[] weights = [.. Enumerable.Range(0, problem.Columns).Select(j => problem.HasIntercept && j == problem.Columns - 1 ? 0 : problem.Penalty)];

    public string Name => "Spingarn";

    public (double[] X, double Seconds) Solve(double tolerance)
    {
        long start = Stopwatch.GetTimestamp();
        Solver<double> solver = problem.IsLogistic
            ? new SparseLogistic { Loss = new(a, problem.Target, 1.0 / problem.Rows.Length), Sparsity = new(weights) }.CreateSolver(problem.Columns)
            : new Lasso { Fit = new(a, problem.Target, 1.0 / problem.Rows.Length), Sparsity = new(weights) }.CreateSolver();
        var x = new double[problem.Columns];
        SolveResult result = solver.Solve(x, new() { Tolerance = tolerance });
        double seconds = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
        return result.Status == SolveStatus.Converged ? (x, seconds) : throw new InvalidOperationException(result.ToString());
    }

    public void Dispose()
    {
    }

    [Problem(Dimension = 10)]
    private sealed partial class Lasso
    {
        [Smooth] public required LeastSquares<double> Fit { get; init; }

        [Prox] public required L1Norm<double> Sparsity { get; init; }
    }

    [Problem]
    private sealed partial class SparseLogistic
    {
        [Smooth] public required Logistic<double> Loss { get; init; }

        [Prox] public required L1Norm<double> Sparsity { get; init; }
    }
}
