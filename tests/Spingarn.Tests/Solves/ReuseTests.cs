using Spingarn.Tests.Plain;
using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Solves;

/// <summary>One solver, many solves: warm starts, changing terms, allocation and repeatability.</summary>
public partial class ReuseTests
{
    public static TheoryData<Method> Methods => [Method.Accelerated, Method.Plain];

    [Theory]
    [MemberData(nameof(Methods))]
    public void ARepeatedSolveAllocatesNothingAndGivesTheSameBits(Method method)
    {
        List<(Solver<double> Solver, Problem<double> Problem)> problems = [(new ManyDouble(13).CreateSolver(13), new ManyDouble(13).Describe(13))];
        problems.AddRange("lasso-raw bounded-lasso logistic fused-lasso portfolio".Split(' ').Select(ReferenceProblems.InDouble));
        Problem<double>[] others =
        [
            new Problem<double>(3).AddSmooth(Opaque(Q(1, 2, 3), 1e3)).AddProx(new L1Norm<double>(1)),
            new Problem<double>(2).AddSmooth(Q(1, 1)).AddProx(new Box<double>(2, 3)).AddProx(new L2Ball<double>(1)),
            new Problem<double>(2).AddSmooth(new Linear<double>([1, 0])).AddProx(HalfSpace<double>([0, 1], 0)),
        ];
        using var source = new CancellationTokenSource();
        var options = new SolveOptions { Method = method, MaxIterations = 2000, TimeLimit = TimeSpan.FromHours(1), Progress = static _ => { } };
        foreach (Solver<double> solver in problems.SelectMany(pair => new[] { pair.Solver, pair.Problem.CreateSolver() }).Concat(others.Select(p => p.CreateSolver())))
        {
            double[] first = new double[solver.Dimension], x = new double[solver.Dimension];
            SolveResult expected = solver.Solve(first, options), actual = default;
            Expect.NoAllocation(() =>
            {
                Array.Clear(x);
                actual = solver.Solve(x, options, source.Token);
            });
            Assert.Equal(expected, actual);
            Assert.Equal(first, x);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void UpdatingAndReplacingTermsAllocatesNothing(Method method)
    {
        var problem = new Tracking();
        Solver<double> solver = problem.CreateSolver();
        var options = new SolveOptions { Method = method, WarmStart = true };
        L1Norm<double>[] penalties = [new(0.25), new(0.5)];
        double[] x = new double[3], center = [0, -4, 0.1];
        solver.Solve(x, options);
        double worst = 0;
        Expect.NoAllocation(() =>
        {
            for (int k = 0; k < 50; k++)
            {
                center[0] = 1 + (k / 10.0);
                problem.Target.SetCenter(center);
                problem.Sparsity = penalties[k % 2];
                problem.Limits.SetBounds(-1 - (k % 3), 3);
                bool converged = solver.Solve(x, options).Status == SolveStatus.Converged;
                double error = Math.Abs(x[0] - Math.Min(3, center[0] - (0.25 * (1 + (k % 2))))) + Math.Abs(x[1] + 1 + (k % 3)) + Math.Abs(x[2]);
                worst = Math.Max(worst, converged ? error : 1);
            }
        });
        Assert.InRange(worst, 0, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AWarmStartKeepsTheDuals(Method method)
    {
        var problem = new TraceMethods();
        Solver<double> solver = problem.CreateSolver(5);
        double[] x = new double[5];
        solver.Solve(x, new() { Method = method, Tolerance = 1e-11 });
        Assert.Equal(1, solver.Solve(x, new() { Method = method, WarmStart = true }).Iterations);

        // From the same x without them, the solve has to find them again.
        Assert.True(solver.Solve(x, new() { Method = method }).Iterations > 10);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void WarmSolvesStayRightWhateverChanges(Method method)
    {
        var random = new Random(5);
        var problem = new Changing();
        Solver<double> solver = problem.CreateSolver(4);
        double[] x = new double[4];
        for (int round = 0; round < 150; round++)
        {
            double scale = Math.Pow(10, random.Next(-4, 5));
            problem.Pulls = [.. random.Rows(random.Next(1, 4), 4).Select(center => new SquaredDistance<double>(center, scale))];
            IProxFunction<double>[] choices = [new L1Norm<double>(0.2 * scale), new Box<double>(-0.3, 0.4), new L2Ball<double>(0.7, [0.1, 0.1, 0, 0]), new TotalVariation<double>(0.1 * scale), new Simplex<double>(0.5), new Box<double>(5, 6)];
            problem.Others = [.. choices.Where((_, k) => random.Next(k == 5 ? 12 : 2) == 0)];

            double[] cold = new double[4];
            SolveResult expected = problem.CreateSolver(4).Solve(cold, new() { Method = method });
            Assert.Equal(expected.Status, solver.Solve(x, new() { Method = method, WarmStart = true }).Status);
            Expect.Valid(problem.Describe(4), solver);
            Assert.True(expected.Status is SolveStatus.Converged or SolveStatus.Infeasible, $"round {round}: {expected}");
            Expect.Close(expected.Status == SolveStatus.Converged ? cold : x, x, 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnExceptionInAFunctionLeavesXAloneAndTheSolverUsable(Method method)
    {
        int calls = 0;
        var f = new SmoothFunction<double>(x => Math.Cosh(x[0] - 1), (x, g) => g[0] = ++calls == 4 ? throw new TimeoutException() : Math.Sinh(x[0] - 1), lipschitz: 3);
        Solver<double> solver = new Problem<double>(1).AddSmooth(f).CreateSolver();
        double[] x = [0];
        Assert.Throws<TimeoutException>(() => solver.Solve(x, new() { Method = method }));
        Assert.Equal([0], x);
        Assert.Throws<InvalidOperationException>(solver.GetCertificate);
        Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { Method = method, WarmStart = true }).Status);
        Assert.Equal(1, x[0], 1e-7);
    }

    [Fact]
    public void ThousandsOfTermsGiveTheirMean()
    {
        double[][] centers = new Random(1).Rows(5000, 3);
        var problem = new Changing { Pulls = [.. centers.Select(Q)] };
        foreach (Method method in Enum.GetValues<Method>())
        {
            Expect.Solution([.. centers[0].Select((_, j) => centers.Average(center => center[j]))], problem.Describe(3), method);
        }
    }

    [Problem(Dimension = 3)]
    private sealed partial class Tracking
    {
        [Smooth] public SquaredDistance<double> Target { get; } = Q(1, 1, 1);

        [Prox] public L1Norm<double> Sparsity { get; set; } = new(1);

        [Prox] public Box<double> Limits { get; } = new(-1, 1);
    }

    [Problem]
    private sealed partial class Changing
    {
        [Smooth] public SquaredDistance<double>[] Pulls { get; set; } = [];

        [Prox] public IProxFunction<double>[] Others { get; set; } = [];
    }
}
