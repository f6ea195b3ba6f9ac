using System.Diagnostics;

namespace Spingarn;

/// <summary>
/// Learns whether a job that comes again and again is long enough to share. The clock decides who does the work, and never what
/// comes of it.
/// </summary>
internal struct Pace
{
    // Handing a job over and collecting it costs about a microsecond.
    private static readonly long LeastTicks = Stopwatch.Frequency / 125_000;

    // Reading the clock would cost a short job a tenth of its time.
    private const int CallsBetweenLooks = 256;

    private long start;
    private int calls;

    public bool IsLong { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start() => start = IsLong || calls++ % CallsBetweenLooks == 0 ? Stopwatch.GetTimestamp() : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Stop(int workers)
    {
        if (start != 0)
        {
            IsLong = (Stopwatch.GetTimestamp() - start) * (IsLong ? Math.Min(workers, 2) : 1) > LeastTicks;
        }
    }
}
