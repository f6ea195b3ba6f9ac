namespace Spingarn;

/// <summary>
/// The time in which a solve lets long work on its thread be interrupted. That work reports through a <see cref="WorkMeter"/>,
/// and gets an <see cref="InterruptedException"/>, at most once a scope. So whatever it builds is stored only when it is
/// whole, and whatever it overwrites is marked as stale first. Evaluations of functions and products are never interrupted.
/// </summary>
internal readonly ref struct InterruptionScope
{
    /// <summary>
    /// The multiply-adds between two looks at the interrupter, which take a few milliseconds. The first look comes no
    /// sooner, so a small problem gets its first iteration, and with it a point, whatever the limit.
    /// </summary>
    public const long WorkBetweenLooks = 1 << 23;

    [ThreadStatic]
    private static IInterrupter? current;

    [ThreadStatic]
    private static long work;

    [ThreadStatic]
    private static long nextLook;

    private readonly IInterrupter? outer;
    private readonly bool hasChanged;

    /// <summary>Opens a scope, which hides any outer one. With null, nothing is interrupted until it is disposed of.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public InterruptionScope(IInterrupter? interrupter)
    {
        outer = current;
        hasChanged = interrupter is not null || outer is not null;
        if (interrupter is not null)
        {
            nextLook = work + WorkBetweenLooks;
        }

        if (hasChanged)
        {
            current = interrupter;
        }
    }

    /// <summary>All the work that was reported on this thread, in a scope or not.</summary>
    public static long Work => work;

    /// <summary>Counts work, and looks at the interrupter if enough has been done since the last look.</summary>
    /// <exception cref="InterruptedException">The interrupter is due.</exception>
    [MethodImpl(LaneLoop.Hot)]
    public static void Report(long multiplyAdds)
    {
        work += multiplyAdds;
        if (current is null || work < nextLook)
        {
            return;
        }

        nextLook = work + WorkBetweenLooks;
        if (current.IsDue)
        {
            current = null;
            throw new InterruptedException();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose()
    {
        if (hasChanged)
        {
            current = outer;
        }
    }
}
