using Xunit.Abstractions;

namespace Spingarn.Tests.Solves;

/// <summary>Real data against the optima that CVXOPT and LIBLINEAR found.</summary>
public class ReferenceTests(ITestOutputHelper output)
{
    public static TheoryData<string> Standardized => ["lasso", "bounded-lasso", "logistic", "fused-lasso", "portfolio"];

    public static TheoryData<string> Raw => ["lasso-raw", "logistic-raw"];

    [Theory]
    [MemberData(nameof(Standardized))]
    [MemberData(nameof(Raw))]
    public void DefaultOptionsReachTheOptimumWithExactZeros(string name)
    {
        (Solver<double> generated, Problem<double> problem) = ReferenceProblems.InDouble(name);
        double optimum = DataFiles.Optimum(name);
        foreach (Solver<double> solver in new[] { generated, problem.CreateSolver() })
        {
            var x = new double[problem.Dimension];
            SolveResult result = solver.Solve(x);
            CertificateReport report = Expect.Valid(problem, solver);
            output.WriteLine($"{name}: {result}; off by {Math.Abs((result.Objective / optimum) - 1):0.0e+0}; {report}");
            Assert.Equal(SolveStatus.Converged, result.Status);
            Assert.Equal(1, result.Objective / optimum, 1e-6);
            Assert.InRange(result.ConstraintViolation, 0, 1e-6);
            Assert.Equal(DataFiles.Solution(name).Select(value => value == 0), x.Select(value => value == 0));

            // The reference optimum is itself good to about 1e-9.
            Assert.InRange(report.LowerBound!.Value, optimum - (1e-4 * Math.Abs(optimum)), optimum + (1e-9 * Math.Abs(optimum)));
        }
    }

    [Theory]
    [MemberData(nameof(Standardized))]
    public void StandardizedProblemsConvergeInFloat(string name)
    {
        (Solver<float> generated, Problem<float> problem) = ReferenceProblems.InFloat(name);
        foreach (Solver<float> solver in new[] { generated, problem.CreateSolver() })
        {
            SolveResult result = solver.Solve(new float[problem.Dimension]);
            output.WriteLine($"{name} in float: {result}; off by {Math.Abs((result.Objective / DataFiles.Optimum(name)) - 1):0.0e+0}; {Expect.Valid(problem, solver)}");
            Assert.Equal(SolveStatus.Converged, result.Status);
            Assert.Equal(1, result.Objective / DataFiles.Optimum(name), 1e-3);
        }
    }

    [Theory]
    [InlineData("lasso")]
    [InlineData("bounded-lasso")]
    [InlineData("fused-lasso")]
    [InlineData("portfolio")]
    public void ThePlainMethodReachesTheOptimum(string name)
    {
        (Solver<double> solver, Problem<double> problem) = ReferenceProblems.InDouble(name);
        SolveResult result = solver.Solve(new double[problem.Dimension], Expect.Plain);
        output.WriteLine($"{name}, plain: {result}; {Expect.Valid(problem, solver)}");
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal(1, result.Objective / DataFiles.Optimum(name), 1e-6);
    }

    [Theory]
    [InlineData("lasso-raw", 0.1)]
    [InlineData("logistic-raw", 0.01)]
    public void RawColumnsConvergeWhenTheLossIsTheUsersOwnCode(string name, double weight)
    {
        ISmoothFunction<double> loss = name == "lasso-raw" ? ReferenceProblems.Fit<double>(name) : ReferenceProblems.Loss<double>(name);
        Problem<double> problem = new Problem<double>(loss.Dimension!.Value).AddSmooth(Terms.Opaque(loss)).AddProx(new L1Norm<double>(weight));
        SolveResult result = Expect.Status(SolveStatus.Converged, problem, new double[problem.Dimension]);
        output.WriteLine($"{name}, as code: {result}");
        Assert.Equal(1, result.Objective / DataFiles.Optimum(name), 1e-6);
    }

    [Theory]
    [InlineData("fused-lasso")]
    [InlineData("portfolio")]
    [InlineData("logistic-raw")]
    public void TermsThatCannotBeMergedConvergeToo(string name)
    {
        static ProxFunction<double> Opaque(IProxFunction<double> phi) => new((v, step, result) => phi.Prox(v, step, result), phi.IsConstraint ? null : x => phi.Value(x));

        Problem<double> problem = name switch
        {
            "fused-lasso" => new Problem<double>(64).AddSmooth(ReferenceProblems.Fit<double>(name)).AddProx(new L1Norm<double>(0.01)).AddProx(Opaque(new TotalVariation<double>(0.02))),
            "portfolio" => new Problem<double>(50).AddSmooth(ReferenceProblems.Risk<double>()).AddProx(Opaque(new Simplex<double>())).AddProx(new Box<double>(0, 0.06)),
            _ => new Problem<double>(30).AddSmooth(ReferenceProblems.Loss<double>(name)).AddProx(new L1Norm<double>(0.01)).AddProx(new L2Ball<double>(50, new Random(0).Vector(30))),
        };
        SolveResult result = Expect.Status(SolveStatus.Converged, problem, new double[problem.Dimension]);
        output.WriteLine($"{name}, unmerged: {result}");
        Assert.Equal(1, result.Objective / DataFiles.Optimum(name), 1e-6);
        Assert.InRange(result.ConstraintViolation, 0, 1e-6);
    }
}
