namespace Spingarn.Tests.Solves;

/// <summary>The user's own formulas in whole solves, on each vector width in CI.</summary>
public partial class FormulaTests
{
    public static TheoryData<Method> Methods => [Method.Accelerated, Method.Plain];

    [Theory]
    [MemberData(nameof(Methods))]
    public void FormulasMatchTheClosedFormAtEveryLengthAndFollowTheirFields(Method method)
    {
        for (int n = 1; n <= 40; n++)
        {
            var problem = new Entropy { Prices = new Random(n).Vector(n) };
            Solver<double> solver = problem.CreateSolver(n);
            var options = new SolveOptions { Method = method, WarmStart = true };
            double[] x = [.. Enumerable.Repeat(1.0, n)];
            solver.Solve(x, options);

            // x·log x + price·x is least at exp(−1 − price). Its derivative is not finite in the padding.
            (problem.Prices[0], problem.Cap) = (0.5, 0.8);
            Expect.NoAllocation(() => Assert.True(solver.Solve(x, options).Status == SolveStatus.Converged));
            Expect.Close(problem.Prices.Select(price => Math.Min(0.8, Math.Exp(-1 - price))), x, 1e-6);
            Expect.Valid(problem.Describe(n), solver);
        }
    }

    [Theory]
    [InlineData("logistic")]
    [InlineData("logistic-raw")]
    public void AOneLineLossOnADataMatrixReachesTheReferenceOptimumWithExactZeros(string name)
    {
        (double[][] rows, double[] labels) = DataFiles.Regression(name);
        var problem = new OwnLogistic(rows.Matrix<double>(), labels);
        (Solver<double> solver, double[] x) = (problem.CreateSolver(30), new double[30]);
        SolveResult result = solver.Solve(x);
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal(1, result.Objective / DataFiles.Optimum(name), 1e-6);
        Assert.Equal(DataFiles.Solution(name).Select(value => value == 0), x.Select(value => value == 0));
        Expect.Valid(problem.Describe(30), solver);
        Expect.NoAllocation(() => solver.Solve(x));
    }

    [Fact]
    public void TheLipschitzConstantFollowsFromTheMatrixAsItIsAtEachSolve()
    {
        // One plain step from zero goes σ²·label·a/2 over L = a²/4, and the penalty takes σ²·0.01/L back.
        double[,] a = { { 2 } };
        Solver<double> solver = new OwnLogistic(a, [1]).CreateSolver(1);
        foreach (double entry in new[] { 2.0, 4 })
        {
            a[0, 0] = entry;
            double[] x = [0];
            solver.Solve(x, Expect.Plain with { Sigma = 0.5, MaxIterations = 1 });
            Assert.Equal(0.25 * ((entry / 2) - 0.01) / (entry * entry / 4), x[0], 1e-12);
        }

        a[0, 0] = double.NaN;
        Assert.Contains("Loss: A[0, 0] is NaN", Assert.Throws<ArgumentException>(() => solver.Solve([0])).Message);
        Assert.Contains("Loss applies to A, which has 1 columns", Assert.Throws<ArgumentException>(() => new OwnLogistic(new double[1, 1], [1]).CreateSolver(2).Solve([0, 0])).Message);
    }

    [Problem]
    private sealed partial class Entropy
    {
        public double[] Prices { get; init; } = [];

        public double Cap { get; set; } = 2;

        [Smooth(Lipschitz = 10)]
        private double Cost(double x, int i) => (x * Math.Log(x)) + (Prices[i] * x);

        [Prox]
        private double Limits(double v, double step) => Math.Clamp(v, 0.1, Cap);
    }

    [Problem]
    private sealed partial class OwnLogistic(double[,] a, double[] labels)
    {
        private double[,] A => a;

        private double Curvature => 0.25 / labels.Length;

        [Smooth(Of = nameof(A), LipschitzFrom = nameof(Curvature))]
        private double Loss(double z, int i) => (Math.Max(-labels[i] * z, 0) + Math.Log(1 + Math.Exp(-Math.Abs(z)))) / labels.Length;

        [Prox(Value = nameof(Penalty))]
        private static double Shrink(double v, double step) => Math.Sign(v) * Math.Max(Math.Abs(v) - (0.01 * step), 0);

        private static double Penalty(double x) => 0.01 * Math.Abs(x);
    }
}
