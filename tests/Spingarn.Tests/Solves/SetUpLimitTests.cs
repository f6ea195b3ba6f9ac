namespace Spingarn.Tests.Solves;

/// <summary>Limits hold during set-up, orderings and factorizations. Work is counted, so no test depends on the clock.</summary>
public class SetUpLimitTests
{
    private static readonly CancellationToken Cancelled = new(canceled: true);

    private static readonly Dictionary<string, (Func<int, Problem<double>> Make, Method Method, int Large, int Moderate)> Inputs = new()
    {
        ["sparse program"] = (LargeInputs.SparseProgram, Method.Accelerated, 14_000, 1200),
        ["plain lasso"] = (LargeInputs.DenseLasso, Method.Plain, 2000, 300),
        ["dense program"] = (LargeInputs.DenseProgram, Method.Accelerated, 2000, 320),
        ["plain quadratic"] = (PlainQuadratic, Method.Plain, 2000, 400),
    };

    public static TheoryData<string> Names => [.. Inputs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ALimitThatIsReachedEndsSetUpAtItsFirstLook(string name)
    {
        (Func<int, Problem<double>> make, Method method, int n, _) = Inputs[name];
        Solver<double> solver = make(n).CreateSolver();
        foreach (SolveStatus status in (SolveStatus[])[SolveStatus.Cancelled, SolveStatus.TimeLimit])
        {
            double[] x = LargeInputs.Wave(n);
            var options = new SolveOptions { Method = method, TimeLimit = status == SolveStatus.TimeLimit ? TimeSpan.Zero : null };
            long before = InterruptionScope.Work;
            SolveResult result = solver.Solve(x, options, status == SolveStatus.Cancelled ? Cancelled : default);

            Assert.InRange(InterruptionScope.Work - before, InterruptionScope.WorkBetweenLooks, 2 * InterruptionScope.WorkBetweenLooks);
            Assert.Equal((status, 0, double.NaN), (result.Status, result.Iterations, result.Objective));
            Assert.Equal(LargeInputs.Wave(n), x);
            Assert.Throws<InvalidOperationException>(solver.GetCertificate);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AfterAnInterruptedSetUpTheSolverGivesTheBitsOfANewOne(string name)
    {
        (Func<int, Problem<double>> make, Method method, _, int n) = Inputs[name];
        var options = new SolveOptions { Method = method, MaxIterations = 30 };
        double[] expected = new double[n], x = new double[n];
        SolveResult undisturbed = make(n).CreateSolver().Solve(expected, options);

        Solver<double> solver = make(n).CreateSolver();
        Assert.Equal(SolveResult.WithoutPoint(SolveStatus.Cancelled, 0), solver.Solve(x, options, Cancelled));
        Assert.Equal(undisturbed, solver.Solve(x, options with { WarmStart = true }));
        Assert.Equal(expected, x);
    }

    [Fact]
    public void WhereverASolveIsCancelledItEndsSoonAndTheNextOneConverges()
    {
        const int N = 800;
        var tripwire = new Tripwire();
        Problem<double> problem = LargeInputs.SparseProgram(N).AddSmooth(tripwire);
        SolveResult undisturbed = problem.CreateSolver().Solve(new double[N]);
        Assert.Equal(SolveStatus.Converged, undisturbed.Status);

        int calls = tripwire.Calls, withPoint = 0;
        for (int call = 1; call < calls - 2; call *= 2)
        {
            using var source = new CancellationTokenSource();
            tripwire.Arm(call, source);
            Solver<double> solver = problem.CreateSolver();
            var x = new double[N];
            SolveResult result = solver.Solve(x, null, source.Token);
            Assert.Equal(SolveStatus.Cancelled, result.Status);
            Assert.InRange(InterruptionScope.Work - tripwire.WorkWhenTripped, 0, 2 * InterruptionScope.WorkBetweenLooks);
            if (double.IsFinite(result.Objective))
            {
                Assert.Equal(result.Objective, Expect.Valid(problem, solver).Objective, 1e-6);
                withPoint++;
            }

            result = solver.Solve(x, new() { WarmStart = true });
            Assert.Equal(SolveStatus.Converged, result.Status);
            Assert.Equal(1, result.Objective / undisturbed.Objective, 1e-6);
        }

        Assert.InRange(withPoint, 2, calls);
    }

    [Fact]
    public void TheWorkOfAProgressCallbackIsNotInterrupted()
    {
        using var source = new CancellationTokenSource();
        double? lipschitz = null;
        void Progress(SolveProgress progress)
        {
            source.Cancel();
            lipschitz = new LeastSquares<double>(LargeInputs.Dense(400, 400), new double[400]).Lipschitz;
        }

        foreach (Problem<double> problem in (Problem<double>[])[LargeInputs.DenseLasso(5), LargeInputs.DenseProgram(5)])
        {
            lipschitz = null;
            SolveResult result = problem.CreateSolver().Solve(new double[5], new() { Progress = Progress, Tolerance = 0 }, source.Token);
            Assert.Equal(SolveStatus.Cancelled, result.Status);
            Assert.NotNull(lipschitz);
        }
    }

    [Fact]
    public void TheFactorizationOfAnAffineOperatorIsInterruptedAndDoneAgain()
    {
        const int N = 600;
        MonotoneOperator<double> monotone = LargeInputs.SkewOperator(N);
        var solver = new HybridProximalExtragradient<double>(monotone, 10);
        double[] x = new double[N], expected = new double[N];
        long before = InterruptionScope.Work;
        Assert.Equal(SolveStatus.Cancelled, solver.Solve(x, null, Cancelled).Status);
        Assert.InRange(InterruptionScope.Work - before, InterruptionScope.WorkBetweenLooks, 2 * InterruptionScope.WorkBetweenLooks);
        Assert.Equal(expected, x);

        new HybridProximalExtragradient<double>(monotone, 10).Solve(expected);
        Assert.Equal(SolveStatus.Converged, solver.Solve(x).Status);
        Assert.Equal(expected, x);
    }

    [Fact]
    public void AWarmSolveUnderLimitsAllocatesNothing()
    {
        using var source = new CancellationTokenSource();
        Solver<double> solver = LargeInputs.SparseProgram(300).CreateSolver();
        var options = new SolveOptions { TimeLimit = TimeSpan.FromHours(1), WarmStart = true };
        var x = new double[300];
        Assert.Equal(SolveStatus.Converged, solver.Solve(x, options, source.Token).Status);
        Expect.NoAllocation(() => solver.Solve(x, options, source.Token));
    }

    private static Problem<double> PlainQuadratic(int n) =>
        new Problem<double>(n).AddSmooth(new Quadratic<double>(LinearMap.Sparse(n, n, LargeInputs.Tridiagonal(n)), LargeInputs.Wave(n)));

    /// <summary>The zero function, which cancels a token at one of its gradients.</summary>
    private sealed class Tripwire : ISmoothFunction<double>
    {
        private CancellationTokenSource? source;
        private int tripsAt;

        public int Calls { get; private set; }

        public long WorkWhenTripped { get; private set; }

        public (double Weight, ILinearMap<double>? Matrix)? Hessian => (0, null);

        public void Arm(int call, CancellationTokenSource cancelled)
        {
            Calls = 0;
            tripsAt = call;
            source = cancelled;
        }

        public double Value(ReadOnlySpan<double> x, Span<double> scratch = default) => 0;

        public void Gradient(ReadOnlySpan<double> x, Span<double> gradient, Span<double> scratch = default)
        {
            gradient.Clear();
            if (++Calls == tripsAt)
            {
                WorkWhenTripped = InterruptionScope.Work;
                source!.Cancel();
            }
        }
    }
}
