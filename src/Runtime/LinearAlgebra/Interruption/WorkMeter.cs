namespace Spingarn;

/// <summary>
/// Counts the work of one loop, in multiply-adds of a dense product, and reports it to the <see cref="InterruptionScope"/>
/// in batches. A short loop never fills one, and pays only for an addition and a comparison.
/// </summary>
internal struct WorkMeter
{
    /// <summary>A step through a list, a delegate or an index that misses the cache takes about as long as this many multiply-adds.</summary>
    public const long SlowStep = 16;

    // Some microseconds of work, beside which a report costs nothing.
    private const long Batch = 1 << 15;

    private long unreported;

    /// <exception cref="InterruptedException">The solve on this thread must end.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long multiplyAdds)
    {
        unreported += multiplyAdds;
        if (unreported >= Batch)
        {
            long batch = unreported;
            unreported = 0;
            InterruptionScope.Report(batch);
        }
    }
}
