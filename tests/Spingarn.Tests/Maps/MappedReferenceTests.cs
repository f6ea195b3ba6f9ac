namespace Spingarn.Tests.Maps;

/// <summary>The two problems of optima.json that have a penalty of A·x, as a user would write them.</summary>
public partial class MappedReferenceTests
{
    [Theory]
    [InlineData("least-absolute", true)]
    [InlineData("least-absolute", false)]
    [InlineData("svm", true)]
    [InlineData("svm", false)]
    public void TheOptimumIsReached(string name, bool isGenerated)
    {
        (double[][] rows, double[] target) = DataFiles.Regression(name);
        var fit = new LeastAbsolute { A = rows.Matrix<double>(), B = target };
        var svm = new Svm { Margins = rows.Select((row, i) => row.Select(a => a * target[i]).ToArray()).ToArray().Matrix<double>() };
        Problem<double> problem = name == "svm" ? svm.Describe() : fit.Describe();
        Solver<double> solver = !isGenerated ? problem.CreateSolver() : name == "svm" ? svm.CreateSolver() : fit.CreateSolver();
        var x = new double[problem.Dimension];
        SolveResult result = solver.Solve(x);

        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.InRange(result.Iterations, 1, 1000);
        Assert.Equal(DataFiles.Optimum(name), result.Objective, 1e-8 * DataFiles.Optimum(name));
        Expect.Close(DataFiles.Solution(name), x, 1e-5);
        CertificateReport report = Expect.Valid(problem, solver);
        Assert.True(name != "svm" || Math.Abs(report.LowerBound!.Value - DataFiles.Optimum(name)) < 1e-8, report.ToString());
        Assert.True(problem.Validate().IsValid);
    }

    [Fact]
    public void TheFusedLassoIsTheSameWithDifferences()
    {
        Problem<double> problem = new Problem<double>(64).AddSmooth(ReferenceProblems.Fit<double>("fused-lasso"))
            .AddProx(new L1Norm<double>(0.02), LinearMap.Differences<double>(64)).AddProx(new L1Norm<double>(0.01));
        var x = new double[64];
        Assert.Equal(DataFiles.Optimum("fused-lasso"), Expect.Status(SolveStatus.Converged, problem, x).Objective, 1e-7);
        Expect.Close(DataFiles.Solution("fused-lasso"), x, 1e-5);

        // The plain norm is the primary term, so the zeros that it makes are exact. The first pixel is blank in every image.
        Assert.Equal(0, x[0]);
    }

    [Theory]
    [InlineData("logistic")]
    [InlineData("logistic-raw")]
    public void ALogisticLossTakesANormOfSlices(string name)
    {
        Problem<double> problem = new Problem<double>(30).AddSmooth(ReferenceProblems.Loss<double>(name))
            .AddProx(new L1Norm<double>(0.01), LinearMap.Slice<double>(30, 0, 15, stride: 2), "Even").AddProx(new L1Norm<double>(0.01), LinearMap.Slice<double>(30, 1, 15, stride: 2), "Odd");
        Assert.Equal(DataFiles.Optimum(name), Expect.Status(SolveStatus.Converged, problem, new double[30]).Objective, 1e-7);
    }

    [Fact]
    public void ThePortfolioIsTheSameWithAnEqualityRowInFloat()
    {
        Problem<float> problem = new Problem<float>(50).AddSmooth(ReferenceProblems.Risk<float>())
            .AddProx(new Box<float>(1, 1), LinearMap.Sparse(1, 50, Enumerable.Range(0, 50).Select(j => (0, j, 1f))), "Budget").AddProx(new Box<float>(0, 0.06));
        var x = new float[50];
        Assert.Equal(DataFiles.Optimum("portfolio"), Expect.Status(SolveStatus.Converged, problem, x).Objective, 1e-6);
        Assert.All(x, entry => Assert.InRange(entry, 0, 0.06f));
    }

    [Problem(Dimension = 10)]
    private sealed partial class LeastAbsolute
    {
        public required double[,] A { get; init; }

        public required double[] B { get; init; }

        [Prox(Of = nameof(A), Value = nameof(Error))]
        private double Shrink(double v, double step, int i) => v - Math.Clamp(v - B[i], -step / B.Length, step / B.Length);

        private double Error(double z, int i) => Math.Abs(z - B[i]) / B.Length;
    }

    [Problem(Dimension = 30)]
    private sealed partial class Svm
    {
        public required double[,] Margins { get; init; }

        [Smooth] private SquaredDistance<double> Ridge { get; } = new(new double[30], 0.01);

        private double Weight => 1.0 / Margins.GetLength(0);

        [Prox(Of = nameof(Margins), Value = nameof(Hinge))]
        private double Push(double v, double step) => Math.Max(v, Math.Min(1, v + (step * Weight)));

        private double Hinge(double z) => Weight * Math.Max(0, 1 - z);
    }
}
