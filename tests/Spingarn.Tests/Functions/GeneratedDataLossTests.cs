namespace Spingarn.Tests.Functions;

/// <summary>Generated code reads the Gram matrix of a least-squares loss itself, and must see it change.</summary>
public sealed partial class GeneratedDataLossTests
{
    // All rows are alike, so the penalty takes the coefficients to zero and the intercept is the weighted mean.
    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    public void AnUnrolledSolverFollowsTheSampleWeights(int rows)
    {
        double[] b = Numbers.Each(rows, r => r * r), x = new double[3];
        var problem = new Lasso { Fit = new(Numbers.Table<double>(rows, 2, (_, c) => c + 1), b, intercept: true) };
        Solver<double> solver = problem.CreateSolver();
        foreach (double[] s in (double[][])[Numbers.Each(rows, _ => 1), Numbers.Each(rows, r => r % 3)])
        {
            problem.Fit.SetSampleWeights(s);
            Assert.Equal(SolveStatus.Converged, solver.Solve(x).Status);
            Expect.Close([0, 0, Numbers.Dot(s, b) / s.Sum()], x, 1e-6);
        }
    }

    [Problem(Dimension = 3)]
    private sealed partial class Lasso
    {
        [Smooth] public required LeastSquares<double> Fit { get; init; }

        [Prox] public L1Norm<double> Sparsity { get; } = new([1.0, 1, 0]);
    }
}
