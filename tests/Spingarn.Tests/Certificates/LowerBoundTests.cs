using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Certificates;

public class LowerBoundTests
{
    private static readonly double[,] Wide = { { 1, 2 } };

    // Each problem has one source of a bound, and an optimum in closed form.
    private static readonly Dictionary<string, (Problem<double> Problem, double Optimum, CheckOptions? Options)> Cases = new()
    {
        ["box"] = (new Problem<double>(2).AddSmooth(Opaque(Q(3, 0.5), 4)).AddProx(new Box<double>(0, 1)), 2, null),
        ["ball"] = (new Problem<double>(2).AddSmooth(new Linear<double>([3, 4])).AddProx(new L2Ball<double>(2)), -10, null),
        ["simplex"] = (new Problem<double>(2).AddSmooth(Opaque(Q(1, 1), 4)).AddProx(new Simplex<double>()), 0.25, null),
        ["norm penalty"] = (new Problem<double>(2).AddSmooth(new LeastSquares<double>(Wide, [4])).AddProx(new L1Norm<double>(1)), 1.875, null),
        ["strong convexity"] = (new Problem<double>(2).AddSmooth(new Quadratic<double>(new double[,] { { 2, 1 }, { 1, 2 } }, [-3, 0])), -3, null),
        ["the user's radius"] = (new Problem<double>(2).AddSmooth(Opaque(Q(3, 4), 4)), 0, new() { SolutionRadius = 20 }),
        ["the user's modulus"] = (new Problem<double>(2).AddSmooth(Opaque(Q(3, 4), 4)), 0, new() { StrongConvexity = 1 }),
    };

    public static TheoryData<string> Sources => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Sources))]
    public void TheBoundHoldsAtEveryIterationAndClosesAtTheEnd(string source)
    {
        (Problem<double> problem, double optimum, CheckOptions? options) = Cases[source];
        Solver<double> solver = problem.CreateSolver();
        foreach (Method method in Enum.GetValues<Method>())
        {
            foreach (int iterations in new[] { 1, 2, 3, 5, 8, 100_000 })
            {
                solver.Solve([-4, 7], new() { Method = method, MaxIterations = iterations });
                double bound = CertificateChecker.Check(problem, solver.GetCertificate(), options).LowerBound!.Value;
                Assert.InRange(bound, iterations > 8 ? optimum - 1e-6 : double.MinValue, optimum);
            }
        }
    }

    [Fact]
    public void WithNothingToGoByTheReportSaysThereIsNone()
    {
        // A linear term can be negative, so the penalty's value does not limit x.
        Problem<double> tilted = new Problem<double>(2).AddSmooth(new LeastSquares<double>(Wide, [4])).AddSmooth(new Linear<double>([0.1, 0])).AddProx(new L1Norm<double>(1));
        foreach (Problem<double> problem in new[] { Cases["the user's radius"].Problem, tilted })
        {
            Solver<double> solver = problem.CreateSolver();
            solver.Solve([1, 1]);
            CertificateReport report = Expect.Valid(problem, solver);
            Assert.Null(report.LowerBound);
            Assert.Contains("no lower bound", report.ToString());
        }
    }
}
