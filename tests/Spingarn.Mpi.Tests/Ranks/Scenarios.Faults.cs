namespace Spingarn.Mpi.Tests.Ranks;

internal sealed partial class Scenarios
{
    public void AnExceptionOnOneRankReachesAllAndTheSolverGoesOn()
    {
        int left = 0;
        ClusterSolver<double> solver = cluster.CreateSolver(Watched(() => _ = --left == 0 ? throw new IOException("The disk is gone.") : 0));
        double[] x = new double[N];

        // In the plain method, the first gradient belongs to a measurement and the fourth to an iteration.
        foreach ((Method method, int gradient) in new[] { (Method.Plain, 1), (Method.Plain, 4), (Method.Accelerated, 3) })
        {
            left = IsLast ? gradient : 0;
            RankFailedException fault = Assert.Throws<RankFailedException>(() => solver.Solve(x, new() { Method = method }));
            Assert.Equal((cluster.Size - 1, $"Rank {cluster.Size - 1} threw IOException: The disk is gone."), (fault.Rank, fault.Message));
            Assert.Equal(IsLast, fault.InnerException is IOException);
            Assert.Equal(new double[N], x);
        }

        Assert.Contains("There is no certificate", Assert.Throws<RankFailedException>(solver.GetCertificate).Message);
        Assert.Equal(0, Assert.Throws<RankFailedException>(() => solver.Solve(x, new() { Progress = _ => throw new IOException() })).Rank);
        AssertOptimal(solver.Solve(x), x);
    }

    public void OneRanksTokenOrClockStopsAll()
    {
        foreach (Method method in Methods)
        {
            using var source = new CancellationTokenSource();
            int gradients = 0;
            ClusterSolver<double> solver = cluster.CreateSolver(Watched(() =>
            {
                if (IsLast && ++gradients == 5)
                {
                    source.Cancel();
                }
            }));
            var endless = new SolveOptions { Method = method, Tolerance = 0, MaxIterations = int.MaxValue };
            Assert.Equal(SolveStatus.Cancelled, solver.Solve(new double[N], endless, source.Token).Status);
            Assert.Equal(SolveStatus.TimeLimit, solver.Solve(new double[N], endless with { TimeLimit = IsLast ? TimeSpan.FromMilliseconds(10) : null }).Status);
        }
    }

    public void ASolveWithoutGradientsCanBeCancelled()
    {
        ClusterSolver<double> solver = cluster.CreateSolver(new Problem<double>(2).AddProx(new Box<double>(1, 2)));
        Assert.Equal(SolveStatus.Cancelled, solver.Solve(new double[2], new() { Tolerance = 0 }, new(canceled: IsLast)).Status);
    }

    public void BadNumbersOnOneRankAreTheStatusOfAll()
    {
        var broken = new SmoothFunction<double>(_ => 0, (x, gradient) => gradient.Fill(IsLast && x[0] > 0.3 ? double.NaN : 0), lipschitz: 0);
        var plain = new SolveOptions { Method = Method.Plain };
        double[] x = new double[N];
        Assert.Equal(SolveStatus.NumericalFailure, cluster.CreateSolver(Regression.Of(cluster).Describe().AddSmooth(broken)).Solve(x, plain).Status);
        Assert.All(x, entry => Assert.True(double.IsFinite(entry)));

        Problem<double> understated = new Problem<double>(2).AddSmooth(new SquaredDistance<double>([1, 2], weight: IsLast ? 50 : 1), lipschitz: 1);
        Assert.Equal(SolveStatus.LipschitzViolated, cluster.CreateSolver(understated).Solve(new double[2], plain).Status);
    }

    public void BadInputOnOneRankIsNamedOnAll()
    {
        ClusterSolver<double> solver = cluster.CreateSolver(Regression.Of(cluster).Describe());
        Assert.Equal(cluster.Size - 1, Assert.Throws<RankFailedException>(() => solver.Solve(new double[IsLast ? N + 1 : N])).Rank);

        Problem<double> mapped = new Problem<double>(1).AddSmooth(new SquaredDistance<double>([1]));
        _ = IsLast ? mapped.AddProx(new Box<double>(0, 1), LinearMap.From(new double[,] { { 2 } }), "Rows") : mapped;
        Assert.Contains("Rows applies to a map", Assert.Throws<RankFailedException>(() => cluster.CreateSolver(mapped).Solve(new double[1])).Message);
    }

    public void RanksThatDisagreeAllThrow()
    {
        int n = IsLast ? 3 : 2;
        ClusterSolver<double> uneven = cluster.CreateSolver(new Problem<double>(n).AddSmooth(new SquaredDistance<double>(new double[n])));
        RankFailedException fault = Assert.Throws<RankFailedException>(() => uneven.Solve(new double[n]));
        Assert.Equal(cluster.Size - 1, fault.Rank);
        Assert.Matches("dimension 3, but rank 0 .* dimension 2", fault.Message);

        ClusterSolver<double> solver = cluster.CreateSolver(Regression.Of(cluster).Describe());
        Assert.Contains("Method.Plain", Assert.Throws<RankFailedException>(() => solver.Solve(new double[N], new() { Method = IsLast ? Method.Plain : Method.Accelerated })).Message);
    }

    public void ARankThatLeavesEndsTheOthersCalls()
    {
        ClusterSolver<double> solver = cluster.CreateSolver(Regression.Of(cluster).Describe());
        if (!IsLast)
        {
            Assert.Equal(cluster.Size - 1, Assert.Throws<RankFailedException>(() => solver.Solve(new double[N])).Rank);
            Assert.Contains("has disposed of its cluster", Assert.Throws<RankFailedException>(() => solver.Solve(new double[N])).Message);
        }

        cluster.Dispose();
        Assert.Throws<ObjectDisposedException>(() => solver.Solve(new double[N]));
    }

    private Problem<double> Watched(Action onGradient) => Regression.Of(cluster).Describe().AddSmooth(Watcher(onGradient));
}
