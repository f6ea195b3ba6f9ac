using System.Diagnostics;
using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Batches;

/// <summary>
/// A batch against a loop over one generated solver, on one thread. Both sides load each instance with the same setter, start
/// from zero and have the default options. They take turns, and the best turn of each counts.
/// </summary>
internal static class BatchComparison
{
    private const int Count = 10_000;

    // The loop runs longer, and so is interrupted more often on a shared machine. It gets the best time of each of its parts.
    private const int Parts = 20;
    private const double MostDifference = 1e-6;

    /// <summary>Takes the number of turns, if any. Fails if a ratio is below its target or the answers differ.</summary>
    public static int Run(string[] args)
    {
        if (args.Length > 1 || Turns.Count(args, usual: 40) is not int turns)
        {
            Console.Error.WriteLine("Usage: batch [turns]");
            return 2;
        }

        Console.WriteLine("| Problem | n | Loop (ns each) | Batch (ns each) | Ratio | Batch's iterations | Largest difference in x |\n|---|---|---|---|---|---|---|");
        bool[] passed =
        [
            Compare<Agent4>("Agents", 4, turns, Agents(4), problem => problem.CreateSolver(), Agent4.CreateBatchSolver),
            Compare<Agent8>("Agents", 2.5, turns, Agents(8), problem => problem.CreateSolver(), Agent8.CreateBatchSolver),
            Compare<Agent16>("Agents", 1, turns, Agents(16), problem => problem.CreateSolver(), Agent16.CreateBatchSolver),
            Compare("Pixels", 4, turns, Pixels<Pixel4>(4, pixel => pixel.Fit), problem => problem.CreateSolver(), Pixel4.CreateBatchSolver),
            Compare("Pixels", 2.5, turns, Pixels<Pixel8>(8, pixel => pixel.Fit), problem => problem.CreateSolver(), Pixel8.CreateBatchSolver),
            Compare("Pixels on a simplex", 2.5, turns, Pixels<Shares8>(8, pixel => pixel.Fit), problem => problem.CreateSolver(), Shares8.CreateBatchSolver),
        ];
        return passed.All(row => row) ? 0 : 1;
    }

    private static Action<Agent, int> Agents(int n)
    {
        var random = new Random(2);
        double[] linear = random.Vector(Count * n, -2, 2);
        return (agent, i) => agent.Cost.SetLinear(linear.AsSpan(i * n, n));
    }

    // About half the materials are in each pixel.
    private static Action<TPixel, int> Pixels<TPixel>(int n, Func<TPixel, LeastSquares<double>> fitOf)
    {
        (Random random, double[,] spectra, double[] image) = (new(3), Pixel.Spectra(n), new double[Count * Pixel.Bands]);
        for (int i = 0; i < Count; i++)
        {
            double[] abundances = [.. Enumerable.Range(0, n).Select(_ => Math.Max(0, random.Uniform()))];
            for (int band = 0; band < Pixel.Bands; band++)
            {
                image[(i * Pixel.Bands) + band] = abundances.Select((share, j) => share * spectra[band, j]).Sum() + (0.1 * (random.NextDouble() - 0.5));
            }
        }

        return (pixel, i) => fitOf(pixel).SetTarget(image.AsSpan(i * Pixel.Bands, Pixel.Bands));
    }

    private static bool Compare<TProblem>(
        string name, double target, int turns, Action<TProblem, int> load, Func<TProblem, Solver<double>> solverOf, Func<Func<TProblem>, Action<TProblem, int>, BatchSolver<double>> batchOf)
        where TProblem : new()
    {
        var problem = new TProblem();
        (Solver<double> solver, BatchSolver<double> batch) = (solverOf(problem), batchOf(() => new(), load));
        int n = solver.Dimension;
        double[] alone = new double[Count * n], together = new double[Count * n];
        SolveResult[] loopResults = new SolveResult[Count], batchResults = new SolveResult[Count];
        double[] partTimes = [.. Enumerable.Repeat(double.PositiveInfinity, Parts)];
        double batchTime = double.PositiveInfinity;
        for (int turn = 0; turn < turns; turn++)
        {
            Array.Clear(alone);
            Array.Clear(together);
            for (int part = 0; part < Parts; part++)
            {
                long partStart = Stopwatch.GetTimestamp();
                for (int i = part * Count / Parts; i < (part + 1) * Count / Parts; i++)
                {
                    load(problem, i);
                    loopResults[i] = solver.Solve(alone.AsSpan(i * n, n));
                }

                partTimes[part] = Math.Min(partTimes[part], Stopwatch.GetElapsedTime(partStart).TotalNanoseconds / Count);
            }

            long start = Stopwatch.GetTimestamp();
            batch.Solve(together, batchResults);
            batchTime = Math.Min(batchTime, Stopwatch.GetElapsedTime(start).TotalNanoseconds / Count);
        }

        double loopTime = partTimes.Sum();
        double difference = alone.Zip(together, (a, b) => Math.Abs(a - b)).Max(), ratio = loopTime / batchTime;
        int unsolved = loopResults.Concat(batchResults).Count(result => result.Status != SolveStatus.Converged);
        Console.WriteLine($"| {name} | {n} | {loopTime:F0} | {batchTime:F0} | {ratio:F1} | {batchResults.Average(result => result.Iterations):F1} | {difference:0e0} |{(unsolved > 0 ? $" {unsolved} did not converge" : "")}");
        return ratio >= target && difference <= MostDifference && unsolved == 0;
    }
}
