namespace Spingarn.Mpi.Tests.Ranks;

internal sealed partial class Scenarios
{
    private static readonly string Fixture = Path.Combine(AppContext.BaseDirectory, "Fixtures", "state-v1.json");

    public void ASavedPlainSolveGoesOnWithTheSameIterates()
    {
        string path = Path.Combine(folder, "state.json");
        Problem<double> problem = Regression.Of(cluster).Describe();
        ClusterSolver<double> first = cluster.CreateSolver(problem), second = cluster.CreateSolver(problem);
        double[] expected = new double[N], x = new double[N];
        Assert.False(first.TryLoad(path, x));
        first.Solve(expected, Steps(9));
        first.Solve(x, Steps(4) with { WarmStart = false });
        first.Save(path);

        Array.Clear(x);
        Assert.True(second.TryLoad(path, x));
        second.Solve(x, Steps(5));
        AssertClose(expected, x, 1e-14);
    }

    // The file holds three iterations on two ranks. Other sizes have other terms, and take only its solution.
    public void AStateOfVersion1StillLoads()
    {
        ClusterSolver<double> solver = cluster.CreateSolver(Regression.Of(cluster).Describe());
        double[] expected = new double[N], x = new double[N];
        solver.Solve(expected, Steps(5));
        Assert.True(solver.TryLoad(Fixture, x));
        Assert.Equal(SolveStatus.IterationLimit, solver.Solve(x, Steps(2)).Status);
        if (cluster.Size == 2)
        {
            AssertClose(expected, x, 1e-9);
        }

        AssertOptimal(solver.Solve(x), x);
    }

    public void ABadStateIsRefusedAndChangesNothing()
    {
        ClusterSolver<double> solver = cluster.CreateSolver(Regression.Of(cluster).Describe());
        string good = File.ReadAllText(Fixture), path = Path.Combine(folder, $"bad-{cluster.Rank}.json");
        double[] x = new double[N];
        foreach ((string text, string reason) in new[]
        {
            (good[..^20], "damaged"),
            (good.Replace("\"version\":1", "\"version\":2"), "version 2"),
            (good.Replace("\"solution\":[", "\"solution\":[1,"), "dimension 12"),
        })
        {
            File.WriteAllText(path, text);
            Assert.Contains(reason, Assert.Throws<RankFailedException>(() => solver.TryLoad(path, x)).Message);
            Assert.Equal(new double[N], x);
        }

        Assert.Contains("no state to save", Assert.Throws<RankFailedException>(() => solver.Save(path)).Message);
    }

    private static SolveOptions Steps(int count) => new() { Method = Method.Plain, Tolerance = 0, MaxIterations = count, WarmStart = true };
}
