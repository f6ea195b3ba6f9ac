using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// Isotonic regression, by pooling adjacent runs that are out of order into their weighted mean. Every pooling removes a
/// run, so there are fewer of them than coordinates. Only runs of two or more are stored: input that is in order is just copied.
/// </summary>
internal static class Pooling<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The scratch for this many coordinates.</summary>
    public static int Room(int n) => checked(n / 2 * (Unsafe.SizeOf<Pool>() / Unsafe.SizeOf<T>()));

    /// <summary>Projects onto the rising vectors if the sign is 1, and onto the falling if it is −1. No steps means ones. Also works in place.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void Project(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, double sign, Span<T> result, Span<T> scratch)
    {
        Span<Pool> pools = MemoryMarshal.Cast<T, Pool>(Require.Scratch(scratch, Room(v.Length)));
        int count = 0;
        double level = double.NegativeInfinity;
        for (int end = 0; end < v.Length;)
        {
            // Copying here, while the entry is at hand, saves a second trip through memory.
            T entry = result[end] = v[end];
            double previous = level;
            level = sign * entry.Widen();
            int start = end++;
            if (!(level < previous))
            {
                continue;
            }

            RunTotals totals = Take(default, v, steps, sign, start);
            for (; ; level = totals.Mean)
            {
                bool followsPool = count > 0 && pools[count - 1].End == start;
                if (followsPool && pools[count - 1].Totals.Mean >= level)
                {
                    count--;
                    (totals, start) = (totals.Add(pools[count].Totals), pools[count].Start);
                }
                else if (!followsPool && start > 0 && sign * v[start - 1].Widen() > level)
                {
                    totals = Take(totals, v, steps, sign, --start);
                }
                else if (end < v.Length && sign * v[end].Widen() < level)
                {
                    totals = Take(totals, v, steps, sign, end++);
                }
                else
                {
                    break;
                }
            }

            pools[count++] = new(totals, start, end);
        }

        foreach (ref readonly Pool pool in pools[..count])
        {
            result[pool.Start..pool.End].Fill(Scalar.From<T>(sign * pool.Totals.Mean));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static RunTotals Take(RunTotals totals, ReadOnlySpan<T> v, ReadOnlySpan<T> steps, double sign, int j)
    {
        double mass = steps.IsEmpty ? 1 : 1 / steps[j].Widen();
        return totals.Add(mass, mass * sign * v[j].Widen());
    }

    private readonly record struct Pool(RunTotals Totals, int Start, int End);
}
