namespace Spingarn.Tests.Batches;

public sealed class BatchTests
{
    private static readonly double[] Targets = [.. Enumerable.Range(0, 300).Select(k => 4 * Math.Sin(k))];

    [Theory]
    [InlineData(0, Method.Accelerated)]
    [InlineData(1, Method.Accelerated)]
    [InlineData(17, Method.Accelerated)]
    [InlineData(100, Method.Accelerated)]
    [InlineData(17, Method.Plain)]
    public void EveryInstanceFindsItsClosedForm(int count, Method method)
    {
        BatchSolver<double> batch = Follower.CreateBatchSolver(() => new(), Load);
        (double[] x, SolveResult[] results) = Solve(batch, count, new() { Method = method });

        Expect.Close(Targets.Take(3 * count).Select(Follower.Minimizer), x, 1e-6);
        Assert.All(results, (result, i) =>
        {
            Assert.Equal(SolveStatus.Converged, result.Status);
            Assert.Equal(Enumerable.Range(3 * i, 3).Sum(k => Math.Pow(x[k] - Targets[k], 2) + Math.Abs(x[k])), result.Objective, 1e-12);
            Assert.True(CertificateChecker.Check(batch.Describe(i), batch.GetCertificate(i)).IsValid);
            Assert.False(CertificateChecker.Check(batch.Describe((i + 1) % 100), batch.GetCertificate(i)).IsValid);
        });
    }

    [Fact]
    public void AProblemThatNoLaneHoldsIsSolvedToo()
    {
        BatchSolver<double> batch = Exponential.CreateBatchSolver(() => new(), (problem, i) => problem.Rate = i + 2);
        Expect.Close(Enumerable.Range(2, 20).Select(rate => Math.Log(rate)), Solve(batch, 20, new() { Threads = 2 }).X, 1e-6);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void BadInstancesSpoilNoOther(int threads)
    {
        bool isBroken = true;
        BatchSolver<double> batch = Follower.CreateBatchSolver(() => new(), (problem, i) =>
        {
            problem.Goal = new(Targets.AsSpan(3 * i, 3), weight: 2);
            problem.Fence.SetBounds(i == 3 ? 4 : -5, 5);
            problem.Goal.SetCenter(isBroken && i == 5 ? [0, double.NaN, 0] : Targets.AsSpan(3 * i, 3));
            problem.Goal = !isBroken ? problem.Goal : i == 9 ? null! : i == 11 ? new([1.0]) : problem.Goal;
        });
        double[] x = [.. Enumerable.Repeat(0.25, 120)];
        var results = new SolveResult[40];
        x[(3 * 20) + 1] = double.NaN;

        AggregateException error = Assert.Throws<AggregateException>(() => batch.Solve(x, results, new() { Threads = threads }));

        Assert.Contains("5, 9, 11, 20.", error.Message, StringComparison.Ordinal);
        Assert.All(error.InnerExceptions.Zip(["center[1]", "Goal is null", "dimension 1", "x[1]"]), pair => Assert.Contains(pair.Second, pair.First.Message, StringComparison.Ordinal));
        Assert.Equal(SolveStatus.Infeasible, results[3].Status);
        Assert.True(CertificateChecker.Check(batch.Describe(3), batch.GetCertificate(3)) is { IsValid: true, Kind: CertificateKind.Infeasibility });
        Assert.Throws<InvalidOperationException>(() => batch.GetCertificate(5));
        foreach (int i in Enumerable.Range(0, 40).Where(i => i != 3))
        {
            bool threw = i is 5 or 9 or 11 or 20;
            Assert.Equal(threw ? SolveStatus.NumericalFailure : SolveStatus.Converged, results[i].Status);
            Assert.Equal(threw ? 0.25 : Follower.Minimizer(Targets[3 * i]), x[3 * i], 1e-12);
        }

        isBroken = false;
        Assert.Equal(39, Solve(batch, 40, new() { Threads = threads }).Results.Count(result => result.Status == SolveStatus.Converged));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e12)]
    [InlineData(1e200)]
    public void AnUnboundedInstanceNeverConverges(double start)
    {
        BatchSolver<double> batch = Valley.CreateBatchSolver(() => new(), (problem, i) => problem.Cost.SetLinear([-1, i == 1 ? -1 : 1]));
        double[] x = [0, 0, start, start, 0, 0];
        var results = new SolveResult[3];
        batch.Solve(x, results, new() { MaxIterations = 5000 });

        Assert.Equal([true, false, true], results.Select(result => result.Status == SolveStatus.Converged));
        Assert.Equal(1, x[0] - x[1], 1e-8);
        Assert.True(start > 0 || results[1].Status == SolveStatus.Unbounded);
    }

    [Fact]
    public void AToleranceBelowRoundingIsNotClaimed()
    {
        BatchSolver<double> batch = Follower.CreateBatchSolver(() => new(), (problem, _) => problem.Goal.SetCenter([1.1, 1.3, 1.7]));
        Assert.Equal(SolveStatus.PrecisionLimit, Solve(batch, 1, new() { Tolerance = 1e-20 }).Results[0].Status);
    }

    [Fact]
    public void LimitsHold()
    {
        BatchSolver<double> batch = Follower.CreateBatchSolver(() => new(), Load);
        Assert.All(Solve(batch, 20, new() { MaxIterations = 1 }).Results, result => Assert.Equal(1, result.Iterations));
        Assert.All(Solve(batch, 20, new() { MaxIterations = 7, Tolerance = 0 }).Results, result => Assert.Equal((SolveStatus.IterationLimit, 7), (result.Status, result.Iterations)));

        // Only the clock can end the first instance.
        SolveOptions endless = new() { Tolerance = 0, MaxIterations = int.MaxValue, TimeLimit = TimeSpan.FromMilliseconds(20) };
        Assert.All(Solve(batch, 100, endless).Results, result => Assert.Equal(SolveStatus.TimeLimit, result.Status));
        Assert.Throws<InvalidOperationException>(() => batch.GetCertificate(0));
    }

    [Fact]
    public void CancellingKeepsWhatIsFinished()
    {
        using var source = new CancellationTokenSource();
        BatchSolver<double> batch = Follower.CreateBatchSolver(() => new(), (problem, i) =>
        {
            Load(problem, i);
            if (i == 50)
            {
                source.Cancel();
            }
        });
        (double[] x, SolveResult[] results) = (new double[300], new SolveResult[100]);
        batch.Solve(x, results, cancellationToken: source.Token);

        Assert.Equal((SolveStatus.Converged, SolveStatus.Cancelled), (results[0].Status, results[99].Status));
        Assert.All(results, (result, i) => Assert.Equal(result.Status == SolveStatus.Cancelled ? 0 : Follower.Minimizer(Targets[3 * i]), x[3 * i], 1e-12));
        Assert.True(CertificateChecker.Check(batch.Describe(0), batch.GetCertificate(0)).IsValid);
    }

    [Theory]
    [InlineData(1, Method.Accelerated)]
    [InlineData(2, Method.Accelerated)]
    [InlineData(1, Method.Plain)]
    public void LaterCallsAllocateNothing(int threads, Method method)
    {
        BatchSolver<double> batch = Follower.CreateBatchSolver(() => new(), Load);
        SolveOptions options = new() { Threads = threads, Method = method, TimeLimit = TimeSpan.FromHours(1) };
        (double[] x, SolveResult[] results) = Solve(batch, 100, options);
        Expect.NoAllocation(() => batch.Solve(x, results, options));
    }

    [Fact]
    public void TheFirstInstanceThatLeavesTheLanesAllocatesNothing()
    {
        (double[] x, SolveResult[] results, double weight) = (new double[30], new SolveResult[10], 2);
        long Allocated()
        {
            BatchSolver<double> batch = Follower.CreateBatchSolver(() => new(), (problem, i) =>
            {
                Load(problem, i);
                problem.Goal.Weight = weight;
            });
            weight = 2;
            batch.Solve(x, results);

            // Lanes need curvature.
            weight = 0;
            long before = GC.GetAllocatedBytesForCurrentThread();
            batch.Solve(x, results);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Math.Min(Allocated(), Allocated()));
        Assert.All(x, entry => Assert.Equal(0, entry));
    }

    [Fact]
    public void AVertexOfABoxedSimplexIsFoundAndLeft()
    {
        const int N = Mixture<double>.N;
        var identity = new double[N, N];
        Array.ForEach([.. Enumerable.Range(0, N)], j => identity[j, j] = 1);
        double[][] targets = [[3, 1, 0, -1, 0, 1], [0, 2, 2, 0, 0, 0]];
        BatchSolver<double> batch = DoubleMixture.CreateBatchSolver(
            () => new() { Fit = new(identity, new double[N]), Tilt = new(new double[N]), Structure = new Simplex<double>(), Limits = new(0, 1) },
            (problem, i) => problem.Fit.SetTarget(targets[i]));
        (double[] x, SolveResult[] results) = ([0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0], new SolveResult[2]);
        batch.Solve(x, results);

        Expect.Close([1, 0, 0, 0, 0, 0, 0, 0.5, 0.5, 0, 0, 0], x, 1e-14);
        Assert.All(results, (_, i) => Assert.True(CertificateChecker.Check(batch.Describe(i), batch.GetCertificate(i)).IsValid));
    }

    [Fact]
    public void MisuseIsNamed()
    {
        BatchSolver<double>? batch = null;
        batch = Follower.CreateBatchSolver(() => new(), (_, _) => batch!.GetCertificate(0));
        Assert.Contains("need 6", Assert.Throws<ArgumentException>(() => batch.Solve(new double[5], new SolveResult[2])).Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentException>(() => Solve(batch, 1, new() { Progress = _ => { } }));
        Assert.Throws<ArgumentOutOfRangeException>(() => batch.GetCertificate(0));
        Assert.Contains("already in use", Assert.Throws<AggregateException>(() => Solve(batch, 1)).Message, StringComparison.Ordinal);
        Assert.Throws<InvalidOperationException>(() => Follower.CreateBatchSolver(() => null!, Load));
        if (Environment.ProcessorCount > 1)
        {
            var shared = new Follower();
            Assert.Throws<InvalidOperationException>(() => Solve(Follower.CreateBatchSolver(() => shared, Load), 10, new() { Threads = 2 }));
        }
    }

    private static void Load(Follower problem, int instance) => problem.Goal.SetCenter(Targets.AsSpan(3 * instance, 3));

    private static (double[] X, SolveResult[] Results) Solve(BatchSolver<double> batch, int count, SolveOptions? options = null)
    {
        (double[] x, SolveResult[] results) = (new double[count * batch.Dimension], new SolveResult[count]);
        batch.Solve(x, results, options);
        return (x, results);
    }
}
