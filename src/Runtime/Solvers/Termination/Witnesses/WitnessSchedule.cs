namespace Spingarn;

/// <summary>
/// Looks for proof that there is no solution each time the iterations have doubled, which keeps its share of the work bounded.
/// </summary>
internal struct WitnessSchedule(int firstLook)
{
    public long NextLook { get; private set; } = firstLook;

    /// <summary>One more look after a stall, because an iterate that runs off beyond all precision also stalls.</summary>
    public static SolveStatus? LookLast(IWitnessSearch finder, Limits limits) => Search(finder, limits, isLast: true);

    /// <summary>Infeasible, Unbounded, or null to go on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SolveStatus? Look(IWitnessSearch finder, Limits limits)
    {
        if (limits.Iterations < NextLook)
        {
            return null;
        }

        NextLook = 2L * limits.Iterations;
        return Search(finder, limits, isLast: false);
    }

    private static SolveStatus? Search(IWitnessSearch finder, Limits limits, bool isLast)
    {
        (bool staysApart, bool runsOff) = finder.Observe(isLast);
        if (staysApart && finder.FindGap(limits))
        {
            return SolveStatus.Infeasible;
        }

        return runsOff && finder.FindRay(limits) ? SolveStatus.Unbounded : null;
    }
}
