namespace Spingarn.Tests.Solves;

/// <summary>Right answers where the objective has no size of its own to measure the residuals by.</summary>
public class ZeroOptimumTests
{
    public static TheoryData<string> Budgets => ["simplex", "hyperplane", "map"];

    [Theory]
    [MemberData(nameof(Budgets))]
    public void APerfectHedgeHasNoRisk(string budget) =>
        Expect.Solution([0.75, 0.25], Portfolio(new[,] { { 0.01, -0.03 }, { -0.03, 0.09 } }, budget), Method.Accelerated);

    [Theory]
    [MemberData(nameof(Budgets))]
    public void ARisklessAssetTakesEverything(string budget) =>
        Expect.Solution([0, 0, 1], Portfolio(new[,] { { 0.04, 0.01, 0 }, { 0.01, 0.09, 0 }, { 0, 0, 0 } }, budget), Method.Accelerated);

    [Fact]
    public void AnExactFitIsProvedByItsValue()
    {
        double[][] rows = new Random(2).Rows(3, 7);
        Solver<double> solver = new Problem<double>(7).AddSmooth(new LeastSquares<double>(rows.Matrix<double>(), [1, 2, 3])).CreateSolver();
        SolveResult result = solver.Solve(new double[7]);
        Assert.Equal((SolveStatus.Converged, GapEvidence.Proved), (result.Status, solver.Info.Gap));
        Assert.InRange(result.Objective, 0, 1e-26);
    }

    [Fact]
    public void AProbeOfTheCurvatureStaysOnTheScaleOfTheData()
    {
        var loss = new Poisson<double>(new double[,] { { 100 }, { 500 }, { 1000 }, { 3000 } }, [12, 70, 130, 400], intercept: true);
        double[] x = [0, 0];
        Expect.Status(SolveStatus.Converged, new Problem<double>(2).AddSmooth(loss), x);
        Assert.Equal(7.580346e-4, x[0], 1e-9);
        Assert.Equal(3.75, x[1], 1e-2);
    }

    private static Problem<double> Portfolio(double[,] covariance, string budget)
    {
        int n = covariance.GetLength(0);
        double[] ones = [.. Enumerable.Repeat(1.0, n)];
        Problem<double> problem = new Problem<double>(n).AddSmooth(new Quadratic<double>(covariance, new double[n]));
        return budget switch
        {
            "simplex" => problem.AddProx(new Simplex<double>()),
            "hyperplane" => problem.AddProx(new NonNegative<double>()).AddProx(new Hyperplane<double>(ones, 1)),
            _ => problem.AddProx(new NonNegative<double>()).AddProx(new Box<double>(1, 1), LinearMap.From(new[] { ones }.Matrix<double>())),
        };
    }
}
