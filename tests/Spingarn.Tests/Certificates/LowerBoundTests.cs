using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Certificates;

public class LowerBoundTests
{
    private static readonly double[,] Wide = { { 1, 2 } };
    private static readonly double[,] Corner = { { 1, 0 }, { 0, 1 }, { 1, 2 } };
    private static readonly double[,] Diamond = { { 1, 1 }, { 1, -1 } };

    // x₁²/2 + x₂, which on x₁ + 2x₂ = 4 is least at x₁ = 1/2.
    private static readonly Quadratic<double> Trough = new(new double[,] { { 1, 0 }, { 0, 0 } }, [0, 1]);

    // Each problem has one source of a bound, and an optimum in closed form.
    private static readonly Dictionary<string, (Problem<double> Problem, double Optimum, CheckOptions? Options)> Cases = new()
    {
        ["box"] = (new Problem<double>(2).AddSmooth(Opaque(Q(3, 0.5), 4)).AddProx(new Box<double>(0, 1)), 2, null),
        ["ball"] = (new Problem<double>(2).AddSmooth(new Linear<double>([3, 4])).AddProx(new L2Ball<double>(2)), -10, null),
        ["simplex"] = (new Problem<double>(2).AddSmooth(Opaque(Q(1, 1), 4)).AddProx(new Simplex<double>()), 0.25, null),
        ["norm penalty"] = (new Problem<double>(2).AddSmooth(new LeastSquares<double>(Wide, [4])).AddProx(new L1Norm<double>(1)), 1.875, null),
        ["strong convexity"] = (new Problem<double>(2).AddSmooth(new Quadratic<double>(new double[,] { { 2, 1 }, { 1, 2 } }, [-3, 0])), -3, null),
        ["bounds through an equality"] = (Two().AddSmooth(new Linear<double>([1, 3])).AddProx(new NonNegative<double>()).AddProx(new Point<double>([4]), LinearMap.From(Wide)), 4, null),
        ["bounds through an affine set"] = (Two().AddSmooth(new Linear<double>([1, 3])).AddProx(new NonNegative<double>()).AddProx(new AffineSet<double>(Wide, [4])), 4, null),
        ["bounds through inequalities"] = (Two().AddSmooth(new Linear<double>([-1, -1])).AddProx(new Box<double>([0, 0, -1e300], [1e300, 1e300, 4]), LinearMap.From(Corner)), -4, null),
        ["rows that bound no single coordinate"] = (Two().AddSmooth(new Linear<double>([-3, -1])).AddProx(new Box<double>(-1, 1), LinearMap.From(Diamond)), -3, null),
        ["a linear cost that caps a cone"] = (Two().AddSmooth(new Linear<double>([2, 0])).AddProx(new Translated<double>(new SecondOrderCone<double>(2), [1, 5])), 2, null),
        ["curvature on a mapped equality"] = (Two().AddSmooth(Trough).AddProx(new Point<double>([4]), LinearMap.From(Wide)), 1.875, null),
        ["curvature on a hyperplane"] = (Two().AddSmooth(Trough).AddProx(new Hyperplane<double>([1, 2], 4)), 1.875, null),
        ["a norm of a map"] = (Two().AddProx(new Translated<double>(new L1Norm<double>(1), [1, 1, 4]), LinearMap.From(Corner)), 0.5, null),
        ["a hinge with a free intercept"] = (Two().AddSmooth(Q(0), LinearMap.Slice<double>(2, 0, 1), "ridge").AddProx(new Hinge<double>([1, -1]), LinearMap.From(new double[,] { { 3, 1 }, { 1, 1 } })), 0.5, null),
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
    public void AnUnfinishedLassoLosesNoMoreThanScalingItsDualDoes()
    {
        const double Weight = 2;
        var random = new Random(5);
        double[][] a = random.Rows(20, 60);
        double[] b = random.Vector(20, -3, 3);
        Problem<double> problem = new Problem<double>(60).AddSmooth(new LeastSquares<double>(a.Matrix<double>(), b)).AddProx(new L1Norm<double>(Weight));
        Solver<double> solver = problem.CreateSolver();
        solver.Solve(new double[60], new() { Method = Method.Plain, MaxIterations = 400 });

        // The residual, scaled into the dual ball, with the tangent of the loss.
        double[] x = [.. solver.GetCertificate().BasePoint], residual = [.. a.Select((row, i) => row.Dot(x) - b[i])];
        double[] gradient = [.. x.Select((_, j) => a.Select(row => row[j]).Dot(residual))];
        double tangent = (residual.Dot(residual) / 2) - gradient.Dot(x), excess = (gradient.Max(Math.Abs) / Weight) - 1;
        Certificate unfinished = solver.GetCertificate();
        double optimum = solver.Solve(new double[60]).Objective;

        Assert.InRange(excess, 1e-4, 0.1);
        Assert.InRange(CertificateChecker.Check(problem, unfinished).LowerBound!.Value, tangent / (1 + (2 * excess)), optimum);
    }

    [Fact]
    public void BoundsTravelAlongAChainOfEqualitiesInEitherOrder()
    {
        // x[k + 1] = x[k] + 1 with 0 ≤ x[start] ≤ 1, so the last is at least Length − 1 − start.
        const int Length = 3000;
        foreach (int start in new[] { 0, Length - 1 })
        {
            Problem<double> problem = new Problem<double>(Length).AddSmooth(new Linear<double>([.. new double[Length - 1], 1]))
                .AddProx(new Box<double>(1, 1), LinearMap.Differences<double>(Length), "steps")
                .AddProx(new Box<double>(0, 1), LinearMap.Slice<double>(Length, start, 1), "anchor");
            Solver<double> solver = problem.CreateSolver();
            solver.Solve(new double[Length]);
            Assert.InRange(Expect.Valid(problem, solver).LowerBound!.Value, Length - 1 - start - 1e-3, Length - 1 - start);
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

    private static Problem<double> Two() => new(2);
}
