using System.Diagnostics;
using Spingarn;
using Spingarn.Benchmarks.Embedding;

// Prints the microseconds of one loop's set-up, of its first solve, and the medians of solves 2 to 100 and of the last thousand.
const int Solves = 200_000;
var times = new double[Solves];
long start = Stopwatch.GetTimestamp();
HotLoop loop = HotLoop.Create(args[0]);
double setUp = HotLoop.MicrosecondsSince(start);
for (int k = 0; k < Solves; k++)
{
    loop.Advance();
    start = Stopwatch.GetTimestamp();
    SolveResult result = loop.Solve();
    times[k] = HotLoop.MicrosecondsSince(start);
    if (result.Status != SolveStatus.Converged)
    {
        Console.Error.WriteLine($"Solve {k + 1}: {result}");
        return 1;
    }
}

Console.WriteLine($"{setUp} {times[0]} {Median(times[1..100])} {Median(times[^1000..])}");
return 0;

static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);
