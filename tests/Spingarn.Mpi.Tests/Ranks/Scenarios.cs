using System.Reflection;

namespace Spingarn.Mpi.Tests.Ranks;

/// <summary>Each public method is a test that all ranks run together. Its assertions must hold on every one.</summary>
internal sealed partial class Scenarios(Cluster cluster, string folder)
{
    private const int N = Regression.N;
    private static readonly Method[] Methods = [Method.Accelerated, Method.Plain];
    private static readonly Lazy<(double[] X, double Objective)> Optimum = new(Regression.Optimum);

    private bool IsLast => cluster.Rank == cluster.Size - 1;

    public static IEnumerable<MethodInfo> For(int size) => typeof(Scenarios)
        .GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
        .Where(method => size > 1 || method.Name is not (nameof(RanksThatDisagreeAllThrow) or nameof(ARankThatLeavesEndsTheOthersCalls)))
        .OrderBy(method => method.Name == nameof(ARankThatLeavesEndsTheOthersCalls))
        .ThenBy(method => method.Name, StringComparer.Ordinal);

    /// <summary>The zero function, which reports each of its gradients.</summary>
    public static SmoothFunction<double> Watcher(Action onGradient) => new(_ => 0, (_, gradient) =>
    {
        onGradient();
        gradient.Clear();
    }, lipschitz: 0);

    public static void AssertOptimal(SolveResult result, double[] x)
    {
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal(Optimum.Value.Objective, result.Objective, 1e-8);
        AssertClose(Optimum.Value.X, x, 1e-6);
    }

    public void BothMethodsReachTheOptimumOfOneProcess()
    {
        Problem<double> problem = Regression.Of(cluster).Describe();
        ClusterSolver<double> solver = cluster.CreateSolver(problem);
        foreach (Method method in Methods)
        {
            double[] x = new double[N];
            AssertOptimal(solver.Solve(x, new() { Method = method, Threads = 1 + (cluster.Rank % 2) }), x);
            CertificateReport report = cluster.Check(problem, solver.GetCertificate());
            Assert.True(report.IsValid, report.Reason);
            Assert.InRange(report.LowerBound!.Value, Optimum.Value.Objective - 1e-6, Optimum.Value.Objective);
        }
    }

    public void CopiesOfAPenaltyAndOfBoundsMerge()
    {
        double[] x = new double[N];
        SolveResult result = cluster.CreateSolver(Regression.Of(cluster).Describe()).Solve(x);
        Assert.Equal(0, result.Consensus);
        Assert.Contains(0.0, x);
        Assert.Equal(0.5, x[0]);
        Assert.Equal(Optimum.Value.X.Select(entry => entry == 0), x.Select(entry => entry == 0));
    }

    public void ThePlainMethodTakesTheStepsOfOneProcess()
    {
        var whole = new Problem<double>(N);
        for (int rank = 0, term = 0; rank < cluster.Size; rank++)
        {
            Regression share = Regression.Of(rank, cluster.Size);
            whole.AddProx(share.Sparsity, term: term).AddProx(share.Limits, term: term + 1);
            Array.ForEach(share.Fit, fit => whole.AddSmooth(fit, term: term++));
        }

        var options = new SolveOptions { Method = Method.Plain, Tolerance = 0, MaxIterations = 7 };
        double[] expected = new double[N], x = new double[N];
        SolveResult single = whole.CreateSolver().Solve(expected, options), result = cluster.CreateSolver(Regression.Of(cluster).Describe()).Solve(x, options);
        Assert.Equal((SolveStatus.IterationLimit, 7), (result.Status, result.Iterations));
        AssertClose(expected, x, 1e-14);
        AssertClose([single.Objective, single.Stationarity, single.Consensus, single.Epsilon], [result.Objective, result.Stationarity, result.Consensus, result.Epsilon], 1e-13);
    }

    public void APlainIterationIsOneAllReduceAndNothingElse()
    {
        ClusterSolver<double> solver = cluster.CreateSolver(Regression.Of(cluster).Describe());
        using var source = new CancellationTokenSource();
        (long All, long AllReduces) shorter = Count(5), longer = Count(145);
        Assert.Equal((140, 140), (longer.All - shorter.All, longer.AllReduces - shorter.AllReduces));

        (long, long) Count(int iterations)
        {
            (long all, long allReduces) = (cluster.Channel.Operations, cluster.Channel.AllReduces);
            solver.Solve(new double[N], new() { Method = Method.Plain, Tolerance = 0, MaxIterations = iterations, TimeLimit = TimeSpan.FromHours(1) }, source.Token);
            return (cluster.Channel.Operations - all, cluster.Channel.AllReduces - allReduces);
        }
    }

    // The mean of the centres is (3, 4), and the last rank's ball pulls it back to length 1.
    public void AConstraintOfOneRankBindsAllInSinglePrecision()
    {
        float offset = cluster.Rank - ((cluster.Size - 1) / 2f);
        Problem<float> problem = new Problem<float>(2).AddSmooth(new SquaredDistance<float>([3 + offset, 4 - offset]));
        ClusterSolver<float> solver = cluster.CreateSolver(IsLast ? problem.AddProx(new L2Ball<float>(1)) : problem);
        foreach (Method method in Methods)
        {
            float[] x = new float[2];
            Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { Method = method }).Status);
            AssertClose([0.6, 0.8], [x[0], x[1]], 1e-3);
            CertificateReport report = cluster.Check(problem, solver.GetCertificate());
            Assert.True(report.IsValid, report.Reason);
            Assert.NotNull(report.LowerBound);
        }
    }

    // Squared distances as proximal terms, with no f at all: the solution is the mean of their centres.
    public void EveryRankCanHaveAProxOfItsOwn()
    {
        Problem<double> problem = new Problem<double>(2).AddProx(new SquaredDistance<double>([cluster.Rank, 2]));
        ClusterSolver<double> solver = cluster.CreateSolver(problem);
        foreach (Method method in Methods)
        {
            double[] x = new double[2];
            Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { Method = method }).Status);
            AssertClose([(cluster.Size - 1) / 2.0, 2], x, 1e-6);
            Assert.Null(cluster.Check(problem, solver.GetCertificate()).Reason);
        }
    }

    public void ConstraintsAloneFindACommonPoint()
    {
        double[] center = [3 + (0.9 * Math.Cos(cluster.Rank)), 0.9 * Math.Sin(cluster.Rank)];
        ClusterSolver<double> solver = cluster.CreateSolver(new Problem<double>(2).AddProx(new L2Ball<double>(1, center)));
        foreach (Method method in Methods)
        {
            double[] x = [-5, 7];
            Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { Method = method }).Status);
            Assert.InRange(double.Hypot(x[0] - center[0], x[1] - center[1]), 0, 1 + 1e-7);
        }
    }

    public void WitnessesSpanTheRanks()
    {
        Problem<double> apart = new Problem<double>(2).AddSmooth(new SquaredDistance<double>([0, 0])), falling = new Problem<double>(2).AddSmooth(new Linear<double>([1, IsLast ? -1 : 0]));
        _ = cluster.Rank == 0 ? apart.AddProx(new Box<double>(2, 3)) : apart;
        _ = IsLast ? apart.AddProx(new L2Ball<double>(1)) : apart;
        foreach ((Problem<double> problem, SolveStatus expected) in new[] { (apart, SolveStatus.Infeasible), (falling.AddProx(new NonNegative<double>()), SolveStatus.Unbounded) })
        {
            ClusterSolver<double> solver = cluster.CreateSolver(problem);
            Assert.Equal(expected, solver.Solve(new double[2]).Status);
            Assert.Null(cluster.Check(problem, solver.GetCertificate()).Reason);
        }
    }

    public void TheCheckerSeesOtherDataOnOneRank()
    {
        Regression share = Regression.Of(cluster);
        ClusterSolver<double> solver = cluster.CreateSolver(share.Describe());
        solver.Solve(new double[N]);
        Certificate certificate = solver.GetCertificate();
        if (IsLast)
        {
            share.Fit[0] = share.Fit[1];
        }

        Assert.Contains("subgradient", cluster.Check(share.Describe(), certificate).Reason);
    }

    private static void AssertClose(double[] expected, double[] actual, double tolerance) =>
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, tolerance));
}
