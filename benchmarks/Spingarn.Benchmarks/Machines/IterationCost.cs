using System.Diagnostics;
using Spingarn.Mpi;

namespace Spingarn.Benchmarks.Machines;

/// <summary>Computation and communication of an iteration of L1 logistic regression, on the ranks that launched this process.</summary>
internal sealed record IterationCost(int Dimension, int Rows, double Gradient, double AllReduce, double BroadcastAndReduce, double Plain, double Accelerated)
{
    private const int Repeats = 40;
    private const int Iterations = 30;

    public static int Run()
    {
        using Cluster cluster = Cluster.Join();
        IterationCost[] costs = [.. new[] { (100, 100), (100, 10_000), (1_000, 1_000), (10_000, 100) }.Select(size => Measure(cluster, size.Item1, size.Item2))];
        if (cluster.Rank == 0)
        {
            Console.WriteLine($"Measured on {cluster.Size} ranks, in microseconds, as the best of {Repeats} runs of {Iterations}:\n");
            Console.WriteLine("| n | Rows on each rank | Gradient | All-reduce | Broadcast and reduction | Plain iteration | Accelerated iteration |\n|---|---|---|---|---|---|---|");
            foreach (IterationCost cost in costs)
            {
                Console.WriteLine(
                    $"| {cost.Dimension:N0} | {cost.Rows:N0} | {cost.Gradient:F1} | {cost.AllReduce:F1} | {cost.BroadcastAndReduce:F1} | {cost.Plain:F1} | {cost.Accelerated:F1} |");
            }

            ScalingModel.Print(costs[1..]);
        }

        return 0;
    }

    private static IterationCost Measure(Cluster cluster, int n, int rows)
    {
        var random = new Random(cluster.Rank);
        (double[,] a, double[] labels) = (new double[rows, n], new double[rows]);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < n; j++)
            {
                a[i, j] = random.NextDouble() - 0.5;
            }

            labels[i] = a[i, 0] + a[i, 1] + random.NextDouble() > 0.5 ? 1 : -1;
        }

        ISmoothFunction<double> fit = new Logistic<double>(a, labels, weight: 1.0 / (rows * cluster.Size));
        ClusterSolver<double> solver = cluster.CreateSolver(new Problem<double>(n).AddSmooth(fit).AddProx(new L1Norm<double>(1e-3 / cluster.Size)));
        double[] x = [.. Enumerable.Repeat(0.01, n)], sum = new double[n], scratch = new double[fit.ScratchLength(n)];
        Channel channel = cluster.Channel;
        double[] best = Best(
            () => channel.AllReduce(x, sum),
            Repeated(() => fit.Gradient(x, sum, scratch)), Repeated(() => channel.AllReduce(x, sum)), Repeated(RoundTrip),
            () => Solve(Method.Plain, 2), () => Solve(Method.Plain, 2 + Iterations), () => Solve(Method.Accelerated, 2), () => Solve(Method.Accelerated, 2 + Iterations));

        // The difference of two solves leaves out what each does once.
        return new(n, rows, best[0] / Iterations, best[1] / Iterations, best[2] / Iterations, (best[4] - best[3]) / Iterations, (best[6] - best[5]) / Iterations);

        void RoundTrip()
        {
            channel.Broadcast<double>(x);
            channel.Reduce(x, sum);
        }

        void Solve(Method method, int iterations) => solver.Solve(new double[n], new() { Method = method, Tolerance = 0, MaxIterations = iterations });
    }

    private static Action Repeated(Action action) => () =>
    {
        for (int k = 0; k < Iterations; k++)
        {
            action();
        }
    };

    // They take turns, a fixed number, because every rank must make the same calls. The ranks meet first, so that none is timed while it waits for the last turn.
    private static double[] Best(Action meet, params Action[] actions)
    {
        double[] best = [.. actions.Select(_ => double.PositiveInfinity)];
        for (int k = 0; k < Repeats * actions.Length; k++)
        {
            meet();
            long start = Stopwatch.GetTimestamp();
            actions[k % actions.Length]();
            best[k % actions.Length] = Math.Min(best[k % actions.Length], Stopwatch.GetElapsedTime(start).TotalMicroseconds);
        }

        return best;
    }
}
