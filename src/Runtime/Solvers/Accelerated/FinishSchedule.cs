namespace Spingarn;

/// <summary>When the <see cref="FaceFinish{T, TLanes}"/> gets a turn: once the ordinary steps have cost about as much as its factor will, and then ever more seldom.</summary>
internal sealed class FinishSchedule<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // With k free coordinates the first turn comes after k²/20 − 4 iterations, which was the fastest rule on random problems of 4 to 128.
    private const int SquaresAnIteration = 20;
    private const int HeadStart = 4;
    private const int LeastPause = 24;

    private FaceFinish<T, TLanes>? finish;
    private long next;
    private int turns;

    [MethodImpl(LaneLoop.Hot)]
    public void Start(TermList<T> terms, bool isWanted, bool isWarm)
    {
        // It is bound even when it is not wanted, so that a later solve allocates nothing.
        bool isReady = FaceFinish<T, TLanes>.MaySuit(terms) && (finish ??= new(terms.Dimension)).Bind(terms, isWarm);
        (next, turns) = (isReady && isWanted ? 0 : long.MaxValue, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsDue(Estimate<T> estimate, int iteration) => iteration >= next && (finish!.HasFactor || IsWorthAFactor(estimate, iteration));

    /// <summary>Writes a padded target of the iteration: a point, and the opposite of the gradient there.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Propose(Estimate<T> estimate, int iteration, Span<T> point, Span<T> direction)
    {
        // The second turn refines the first, with a fresh gradient.
        if (turns >= 2)
        {
            finish!.Forget();
        }

        estimate.Base.CopyTo(point);
        estimate.Gradient.CopyTo(direction);
        finish!.Descend(point, direction);
        Vectors<T>.Scale(T.NegativeOne, direction, direction);
        next = ++turns == 1 ? iteration + 1 : (2L * iteration) + LeastPause;
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool IsWorthAFactor(Estimate<T> estimate, int iteration)
    {
        int free = finish!.CountFree(ref estimate.Base[0]), due = (free * free / SquaresAnIteration) - HeadStart;
        next = Math.Min(due, (2L * iteration) + 8);
        return iteration >= due;
    }
}
