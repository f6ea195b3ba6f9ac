using System.Diagnostics;
using System.Globalization;
using MathNet.Numerics.Statistics;

namespace Spingarn.Benchmarks;

/// <summary>Times several pieces of work in short turns, so that a machine whose speed drifts slows them all alike.</summary>
internal static class Turns
{
    /// <summary>The number of turns that the first argument gives, or the usual one if there is none. Null unless it is a positive number.</summary>
    public static int? Count(string[] args, int usual) =>
        args.Length == 0 ? usual : int.TryParse(args[0], CultureInfo.InvariantCulture, out int turns) && turns > 0 ? turns : null;

    /// <summary>The median seconds of a call of each. As many turns again come first, for the JIT's last tier.</summary>
    public static double[] Take(int turns, double secondsEach, params Action[] works)
    {
        double[][] times = [.. Enumerable.Range(0, 2 * turns).Select(_ => works.Select(work => Time(work, secondsEach)).ToArray())];
        return [.. works.Select((_, k) => times.Skip(turns).Select(turn => turn[k]).Median())];
    }

    private static double Time(Action work, double seconds)
    {
        (long start, int count) = (Stopwatch.GetTimestamp(), 0);
        for (; Stopwatch.GetElapsedTime(start).TotalSeconds < seconds; count++)
        {
            work();
        }

        return Stopwatch.GetElapsedTime(start).TotalSeconds / count;
    }
}
