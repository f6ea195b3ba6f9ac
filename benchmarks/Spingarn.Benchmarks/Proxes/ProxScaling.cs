using System.Diagnostics;
using MathNet.Numerics.Statistics;
using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Proxes;

/// <summary>
/// How the proxes that take linear time grow from 100,000 coordinates to 1,000,000. The two sizes take turns in one process,
/// and a run of the smaller makes ten calls, so that both do the same work and meet the same noise.
/// </summary>
internal static class ProxScaling
{
    private const int Small = 100_000;
    private const int Large = 1_000_000;
    private const double MostRatio = 15;

    private static readonly (string Name, IProxFunction<double> Function)[] Functions =
        [("Simplex", new Simplex<double>()), ("L1Ball", new L1Ball<double>(1)), ("TotalVariation", new TotalVariation<double>(0.5)), ("Monotone", new Monotone<double>())];

    private static readonly (string Name, Func<int, double[]> Make)[] Inputs =
    [
        ("random", Uniform),
        ("rising", n => [.. Uniform(n).Order()]),
        ("falling", n => [.. Uniform(n).OrderDescending()]),
        ("constant", n => [.. Enumerable.Repeat(0.7, n)]),
        ("alternating", n => [.. Enumerable.Range(0, n).Select(j => j % 2 == 0 ? 0.7 : -0.3)]),
    ];

    /// <summary>Takes the number of turns, if any. Fails if a ratio is above the limit.</summary>
    public static int Run(string[] args)
    {
        if (args.Length > 1 || Turns.Count(args, usual: 31) is not int turns)
        {
            Console.Error.WriteLine("Usage: prox-scaling [turns]");
            return 2;
        }

        double worst = 0;
        Console.WriteLine($"| Prox | {string.Join(" | ", Inputs.Select(input => input.Name))} |\n|{string.Concat(Enumerable.Repeat("---|", Inputs.Length + 1))}");
        foreach ((string name, IProxFunction<double> function) in Functions)
        {
            Console.Write($"| `{name}` |");
            foreach ((_, Func<int, double[]> make) in Inputs)
            {
                Func<double> small = Timer(function, make(Small)), large = Timer(function, make(Large));

                // The first turn touches the memory and compiles the code.
                (double Small, double Large)[] times = [.. Enumerable.Range(0, turns + 1).Select(_ => (small(), large()))];
                (double less, double more) = (times.Skip(1).Select(time => time.Small).Median(), times.Skip(1).Select(time => time.Large).Median());
                worst = Math.Max(worst, more / less);
                Console.Write($" {more:F2} ({more / less:F1}) |");
            }

            Console.WriteLine();
        }

        Console.WriteLine($"\nThe largest ratio is {worst:F1}; the limit is {MostRatio}.");
        return worst <= MostRatio ? 0 : 1;
    }

    // Gives the milliseconds of one call, from a run of as many calls as make up the larger size.
    private static Func<double> Timer(IProxFunction<double> function, double[] v)
    {
        double[] result = new double[v.Length], scratch = new double[function.ScratchLength(v.Length)];
        int calls = Large / v.Length;
        return () =>
        {
            long start = Stopwatch.GetTimestamp();
            for (int call = 0; call < calls; call++)
            {
                function.Prox(v, 1, result, scratch);
            }

            return Stopwatch.GetElapsedTime(start).TotalMilliseconds / calls;
        };
    }

    private static double[] Uniform(int n) => new Random(1).Vector(n);
}
