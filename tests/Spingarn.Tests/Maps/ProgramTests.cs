using MathNet.Numerics.LinearAlgebra;
using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Maps;

/// <summary>Small programs with solutions in closed form.</summary>
public class ProgramTests
{
    private const double Infinity = double.PositiveInfinity;

    public static TheoryData<Method> Methods => [Method.Accelerated, Method.Plain];

    internal static Problem<double> Program(ISmoothFunction<double>? cost, double[,] g, double[] lower, double[] upper) =>
        (cost is null ? new Problem<double>(g.GetLength(1)) : new Problem<double>(g.GetLength(1)).AddSmooth(cost, "Cost")).AddProx(new Box<double>(lower, upper), LinearMap.From(g), "Limits");

    [Theory]
    [MemberData(nameof(Methods))]
    public void MultipliersAreThoseOfTheClosedForm(Method method)
    {
        // At (1, 0) the gradient is (−2, 1) = −(2·(1, 1) − 1.5·(0, 2)): the first row is at its upper bound and the second at its lower.
        Problem<double> problem = Program(Q(3, -1), new double[,] { { 1, 1 }, { 0, 2 }, { 1, -1 } }, [-Infinity, 0, -5], [1, Infinity, 5]);
        Solver<double> solver = problem.CreateSolver();
        double[] x = [0, 0], multipliers = new double[3];
        Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { Method = method }).Status);
        solver.GetMultipliers("Limits", multipliers);

        Expect.Close([1, 0], x, 1e-7);
        Expect.Close([2, -1.5, 0], multipliers, 1e-7);
        Assert.Equal(multipliers, solver.GetCertificate().Terms[0].ProxSubgradient);
        Assert.InRange(Expect.Valid(problem, solver).LowerBound!.Value, 2.5 - 1e-7, 2.5);
    }

    [Fact]
    public void ASolutionFarBelowTheFreeMinimizerIsFoundToItsOwnPrecision()
    {
        // The pull is so strong that every partial sum of x is at its bound, as for a controller that rides a speed limit.
        const int N = 12;
        var random = new Random(1);
        (double[,] sums, double[,] p) = (new double[N, N], new double[N, N]);
        for (int k = 0; k < N * N; k++)
        {
            (sums[k / N, k % N], p[k / N, k % N]) = (k % N <= k / N ? 0.1 : 0, Math.Pow(0.7, Math.Abs((k / N) - (k % N))));
        }

        for (double size = 1e-9; size > 1e-17; size /= 3)
        {
            double[] bounds = [.. Enumerable.Range(0, N).Select(_ => size * (random.NextDouble() - 0.5))], x = new double[N];
            var cost = new Quadratic<double>(p, [.. Enumerable.Range(0, N).Select(j => -7.3 * (N - j))]);
            Expect.Status(SolveStatus.Converged, Program(cost, sums, [.. bounds.Select(_ => -1.0)], bounds), x);
            Expect.Close(bounds.Select((bound, j) => 10 * (bound - (j > 0 ? bounds[j - 1] : 0)) / size), x.Select(entry => entry / size), 1e-6);
        }
    }

    [Fact]
    public void MultipliersNeedNoMap()
    {
        Solver<double> solver = new Problem<double>(2).AddSmooth(Q(3, 0.5)).AddProx(new Box<double>(0, 1), "Limits").CreateSolver();
        var multipliers = new double[2];
        Assert.Throws<InvalidOperationException>(() => solver.GetMultipliers("Limits", multipliers));
        solver.Solve(new double[2]);
        solver.GetMultipliers("Limits", multipliers);

        Expect.Close([2, 0], multipliers, 1e-9);
        Assert.Contains("The names are: Limits", Assert.Throws<ArgumentException>(() => solver.GetMultipliers("Limit", multipliers)).Message);
        Assert.Contains("it must have 2", Assert.Throws<ArgumentException>(() => solver.GetMultipliers("Limits", new double[3])).Message);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void DependentAndZeroRowsAreHarmless(Method method) => Expect.Solution(
        [2, 1, 0], Program(Q(3, 2, 1), new double[,] { { 1, 1, 1 }, { 2, 2, 2 }, { 0, 0, 0 }, { -1, -1, -1 }, { 0, 0, 0 } }, [3, 6, -Infinity, -3, 0], [3, 6, -3e-17, 9, 0]), method);

    [Theory]
    [MemberData(nameof(Methods))]
    public void ALinearProgramEndsAtItsVertex(Method method) => Expect.Solution(
        [2, 6], Program(new Quadratic<double>(new double[2, 2], [-3, -5]), new double[,] { { 1, 0 }, { 0, 2 }, { 3, 2 } }, [0, 0, -Infinity], [4, 12, 18]), method);

    [Theory]
    [MemberData(nameof(Methods))]
    public void ASingularCostIsDecidedByTheRows(Method method) => Expect.Solution(
        [0.5, 0.5], Program(new Quadratic<double>(new double[,] { { 2, -2 }, { -2, 2 } }, [0, 0]), new double[,] { { 1, 1 } }, [1], [1]), method);

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e8)]
    public void ScaleDoesNotChangeTheVerdict(double s)
    {
        Expect.Solution([2, 2], Program(new SquaredDistance<double>([3, 1], s), new double[,] { { 1, -1 } }, [-Infinity], [0]), Method.Accelerated);
        Expect.Solution([2, 2], Program(Q(3, 1), new double[,] { { s, -s } }, [-Infinity], [0]), Method.Accelerated);
        Expect.Solution([2, 2], Program(Opaque(new SquaredDistance<double>([3, 1], s)), new double[,] { { 1 / s, -1 / s } }, [-Infinity], [0]), Method.Accelerated);
    }

    [Fact]
    public void ASolutionAtTheOriginIsReached()
    {
        double[] x = [3, -7];
        Expect.Status(SolveStatus.Converged, Program(Q(-1.1, -0.7), new double[,] { { 3, 1 }, { 1, 3 } }, [0, 0], [Infinity, Infinity]), x);
        Expect.Close([0, 0], x, 1e-14);
    }

    [Fact]
    public void ConstraintsAloneGiveACommonPoint()
    {
        double[] x = [0, 0];
        Expect.Status(SolveStatus.Converged, Program(null, new double[,] { { 1, 1 }, { 1, -1 } }, [4, 1], [5, 1]), x);
        Assert.InRange(x[0] + x[1], 4 - 1e-7, 5 + 1e-7);
        Assert.Equal(1, x[0] - x[1], 1e-7);
    }

    [Fact]
    public void APerfectFitConverges()
    {
        double[][] a = new Random(1).Rows(20, 3);
        double[] b = [.. a.Select(row => row.Dot([1, -2, 3]))];
        var distance = new ProxFunction<double>(
            (v, step, result) => v.ToArray().Select((entry, i) => entry - Math.Clamp(entry - b[i], -step, step)).ToArray().CopyTo(result),
            z => z.ToArray().Zip(b, (p, q) => Math.Abs(p - q)).Sum());
        Expect.Solution([1, -2, 3], new Problem<double>(3).AddProx(distance, LinearMap.From(a.Matrix<double>())), Method.Accelerated);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnySetAppliesToAMap(Method method) => Expect.Solution(
        [0.3, 0.4, 9], new Problem<double>(3).AddSmooth(Q(3, 4, 9)).AddProx(new L2Ball<double>(1), LinearMap.From(new double[,] { { 2, 0, 0 }, { 0, 2, 0 } })), method);

    [Fact]
    public void ThePlainMethodNeedsAndTestsItsConstant()
    {
        Problem<double> With(double? lipschitz) => Program(Opaque(new SquaredDistance<double>([3, 1], 100), lipschitz), new double[,] { { 1, -1 } }, [-Infinity], [0]);

        Expect.Solution([2, 2], With(100), Method.Plain);
        Expect.Status(SolveStatus.LipschitzViolated, With(2), new double[2], Expect.Plain);
        Assert.Contains("Cost", Assert.Throws<ArgumentException>(() => With(null).CreateSolver().Solve(new double[2], Expect.Plain)).Message);
        Assert.Throws<ArgumentException>(() => With(100).CreateSolver().Solve(new double[2], Expect.Plain with { Ergodic = true }));
    }

    [Fact]
    public void NaNFromAFunctionIsAFailure()
    {
        double[] x = [1, 2];
        var broken = new ProxFunction<double>((_, _, result) => result.Fill(double.NaN));
        Assert.Equal(SolveStatus.NumericalFailure, new Problem<double>(2).AddSmooth(Q(0, 0)).AddProx(broken, LinearMap.Differences<double>(2)).CreateSolver().Solve(x).Status);
        Assert.Equal(SolveStatus.NumericalFailure, Program(new SmoothFunction<double>(_ => 0, (_, g) => g.Fill(double.NaN)), new double[,] { { 1, 1 } }, [0], [1]).CreateSolver().Solve(x).Status);
        Assert.Equal([1, 2], x);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(17)]
    public void AnIterationLimitIsKeptAndItsCertificateIsValid(int limit)
    {
        foreach (int seed in Enumerable.Range(0, 60))
        {
            Problem<double> problem = new KnownMappedProblem<double>(seed).Problem;
            Solver<double> solver = problem.CreateSolver();
            SolveResult result = solver.Solve(new double[problem.Dimension], new() { MaxIterations = limit });
            Assert.InRange(result.Iterations, result.Status == SolveStatus.IterationLimit ? limit : 1, limit);
            Expect.Valid(problem, solver);
            Assert.Equal(limit, solver.Solve(new double[problem.Dimension], new() { MaxIterations = limit, Tolerance = 0 }).Iterations);
        }
    }

    [Fact]
    public void OtherLimitsAndTolerancesApply()
    {
        Problem<double> problem = Program(new Linear<double>([-3.1, -5.3]), new double[,] { { 1, 0.1 }, { 0.1, 2 }, { 3, 2 } }, [0, 0, -Infinity], [4, 12, 18]);
        List<SolveProgress> reports = [];
        SolveResult loose = Expect.Status(SolveStatus.Converged, problem, new double[2], new() { StationarityTolerance = 0.1, ConsensusTolerance = 0.1, Progress = reports.Add });

        Assert.True(loose is { Stationarity: <= 0.1, Consensus: <= 0.1 } && reports[^1].Iterations == loose.Iterations, loose.ToString());
        Expect.Status(SolveStatus.PrecisionLimit, problem, new double[2], new() { Tolerance = 1e-18 });
        Expect.Status(SolveStatus.TimeLimit, problem, new double[2], new() { TimeLimit = TimeSpan.Zero });
        Assert.Equal(SolveStatus.Cancelled, problem.CreateSolver().Solve(new double[2], null, new(canceled: true)).Status);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(20_000)]
    public void ASparseCostThatIsNotConvexIsRefused(int n)
    {
        // A chain with 2 on the diagonal is convex as long as its links are at most 1.
        Matrix<double> Chain(double link) => CreateMatrix.SparseOfIndexed(n, n, Enumerable.Range(0, n).SelectMany(j => new[] { (j, j - 1, link), (j, j, 2), (j, j + 1, link) }).Where(e => e.Item2 >= 0 && e.Item2 < n));

        Assert.InRange(new Quadratic<double>(Chain(-1), new double[n]).Lipschitz!.Value, 2 + (2 * Math.Cos(Math.PI / (n + 1))), 4.01);
        Assert.Contains("Quadratic: p is not positive semidefinite", Assert.Throws<ArgumentException>(() => new Quadratic<double>(Chain(-1.01), new double[n])).Message);
    }

    [Fact]
    public void ALargeDenseCostThatIsNotConvexIsRefusedByTheNameOfItsMember()
    {
        const int N = 2049;
        var p = new double[N, N];
        (p[0, 0], p[1, 1], p[0, 1], p[1, 0]) = (1, 1, 2, 2);
        Problem<double> problem = new Problem<double>(N).AddSmooth(new Quadratic<double>(p, new double[N]), "Risk").AddProx(new Box<double>(-1, 1), LinearMap.Slice<double>(N, 0, 2));
        Assert.Contains("Risk: p is not positive semidefinite", Assert.Throws<ArgumentException>(() => problem.CreateSolver().Solve(new double[N])).Message);

        problem.Replace("Risk", new ScaledSmooth<double>(new Quadratic<double>(p, new double[N]), 2));
        Assert.Contains("Risk: p is not positive semidefinite", Assert.Throws<ArgumentException>(() => problem.CreateSolver().Solve(new double[N])).Message);
    }
}
