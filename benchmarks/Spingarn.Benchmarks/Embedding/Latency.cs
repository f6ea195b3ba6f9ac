using System.Diagnostics;

namespace Spingarn.Benchmarks.Embedding;

/// <summary>A million warm solves of each loop, timed one by one. It fails unless all converge and none allocates.</summary>
internal static class Latency
{
    private const int Solves = 1_000_000;

    public static int Run()
    {
        Console.WriteLine("| Loop | Converged | Bytes allocated | Median iterations | Most | Median (µs) | 99.9th percentile | Worst | Worst of the lesser of two runs |\n|---|---|---|---|---|---|---|---|---|");
        bool isSound = true;
        foreach (string name in HotLoop.Names)
        {
            // The same input gives the same solves, so a second run tells the solver's own worst from the machine's interruptions.
            Outcome again = Measure(HotLoop.Create(name)), run = Measure(HotLoop.Create(name));
            double[] times = [.. run.Times.Order()];
            int[] iterations = [.. run.Iterations.Order()];
            long bytes = Math.Max(run.Bytes, again.Bytes);
            Console.WriteLine(
                $"| {name} | {run.Converged:N0} | {bytes} | {iterations[Solves / 2]} | {iterations[^1]:N0} | {times[Solves / 2]:F2} | {times[Solves - (Solves / 1000)]:F1} "
                + $"| {times[^1]:N0} | {run.Times.Zip(again.Times, Math.Min).Max():N0} |");
            isSound &= run.Converged == Solves && bytes == 0;
        }

        return isSound ? 0 : 1;
    }

    private static Outcome Measure(HotLoop loop)
    {
        (double[] times, int[] iterations, int converged) = (new double[Solves], new int[Solves], 0);
        loop.Advance();
        loop.Solve();
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int k = 0; k < Solves; k++)
        {
            loop.Advance();
            long start = Stopwatch.GetTimestamp();
            SolveResult result = loop.Solve();
            (times[k], iterations[k]) = (HotLoop.MicrosecondsSince(start), result.Iterations);
            if (result.Status == SolveStatus.Converged)
            {
                converged++;
            }
            else if (k - converged < 5)
            {
                Console.Error.WriteLine($"Solve {k + 2}: {result}");
            }
        }

        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        return new(times, iterations, converged, bytes);
    }

    private sealed record Outcome(double[] Times, int[] Iterations, int Converged, long Bytes);
}
