using System.Diagnostics;
using System.Reflection;

namespace Spingarn.Mpi.Tests.Ranks;

/// <summary>What the launched processes run.</summary>
internal static class Program
{
    public const string Passed = "All is as expected.";

    public static void Main(string[] args)
    {
        if (args is ["join"])
        {
            Console.WriteLine(Assert.Throws<DllNotFoundException>(() => Cluster.Join()).Message);
            return;
        }

        using Cluster cluster = Cluster.Join(TimeSpan.FromSeconds(args is ["stuck"] ? 1 : 60));
        switch (args)
        {
            case ["scenarios", string folder]:
                RunScenarios(cluster, folder);
                break;
            case ["killed", string path, string method]:
                LoseARank(cluster, path, Enum.Parse<Method>(method));
                break;
            case ["resumed", string path, string method]:
                Resume(cluster, path, Enum.Parse<Method>(method));
                break;
            default:
                Thread.Sleep(cluster.Rank == 1 ? Timeout.Infinite : 0);
                cluster.CreateSolver(Regression.Of(cluster).Describe()).Solve(new double[Regression.N]);
                break;
        }
    }

    private static void RunScenarios(Cluster cluster, string folder)
    {
        foreach (MethodInfo scenario in Scenarios.For(cluster.Size))
        {
            Exception? failure = Record.Exception(() => scenario.Invoke(new Scenarios(cluster, folder), null));
            File.WriteAllText(Path.Combine(folder, $"{scenario.Name}.{cluster.Rank}"), failure?.InnerException?.ToString() ?? failure?.ToString() ?? Passed);
        }
    }

    // Rank 1 kills itself inside a gradient, after the state was saved once.
    private static void LoseARank(Cluster cluster, string path, Method method)
    {
        bool isDoomed = false;
        Problem<double> problem = Regression.Of(cluster).Describe().AddSmooth(Scenarios.Watcher(() =>
        {
            if (isDoomed)
            {
                Process.GetCurrentProcess().Kill();
            }
        }));
        ClusterSolver<double> solver = cluster.CreateSolver(problem);
        double[] x = new double[Regression.N];
        solver.Solve(x, new() { Method = method, MaxIterations = method == Method.Plain ? 60 : 6 });
        solver.Save(path);
        isDoomed = cluster.Rank == 1;
        solver.Solve(x, new() { Method = method, WarmStart = true });
        Console.WriteLine(Passed);
    }

    private static void Resume(Cluster cluster, string path, Method method)
    {
        ClusterSolver<double> solver = cluster.CreateSolver(Regression.Of(cluster).Describe().AddSmooth(Scenarios.Watcher(() => { })));
        double[] x = new double[Regression.N];
        Assert.True(solver.TryLoad(path, x));
        SolveResult resumed = solver.Solve(x, new() { Method = method, WarmStart = true });
        Scenarios.AssertOptimal(resumed, x);
        Assert.True(resumed.Iterations < solver.Solve(new double[Regression.N], new() { Method = method }).Iterations);
        Console.WriteLine(Passed);
    }
}
