namespace Spingarn;

/// <summary>
/// Says when a polisher may work. Each gets a turn whenever the method's steps have doubled, and may spend as much work as the
/// method has. Work is counted and never timed, so a solve repeats exactly.
/// </summary>
internal sealed class PolishSchedule
{
    // Fewer steps than this change the active set too little for another guess at it.
    private const int LeastPause = 16;

    private Polisher[] polishers = [];
    private Account[] accounts = [];
    private int polishIterations;
    private long nextEvent;

    /// <summary>Why the first polisher that does not apply was skipped.</summary>
    public string? SkipReason { get; private set; }

    [MethodImpl(LaneLoop.Hot)]
    public void Start(Polisher[] candidates, SolveOptions options, bool isWarm)
    {
        polishers = candidates;
        accounts = accounts.Length >= candidates.Length ? accounts : new Account[candidates.Length];
        polishIterations = 0;
        nextEvent = 0;
        SkipReason = null;
        for (int k = 0; k < candidates.Length; k++)
        {
            // It reads the problem even when the options rule it out, so that a later solve allocates nothing.
            string? ownReason = candidates[k].Start(isWarm);
            string? reason = RuledOutBy(options) ?? ownReason;
            accounts[k] = new() { NextTurn = reason is null ? candidates[k].FirstTurn : long.MaxValue };
            SkipReason ??= reason;
        }
    }

    /// <summary>The iterations that the method itself has taken.</summary>
    public int MethodSteps(Limits limits) => limits.Iterations - polishIterations;

    /// <summary>Lets the polishers work, and returns the one that proposed a point, if any did.</summary>
    /// <param name="limits">The limits.</param>
    /// <param name="pauseAt">The iteration at which work that has proposed nothing gives way to the search for a witness.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Polisher? Propose(Limits limits, long pauseAt) => MethodSteps(limits) < nextEvent ? null : GiveTurns(limits, pauseAt);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static string? RuledOutBy(SolveOptions options)
    {
        if (options.Method == Method.Plain)
        {
            return "Method.Plain runs no polisher.";
        }

        return options.HasStopTest ? null : "A solve with no stop test runs no polisher.";
    }

    [MethodImpl(LaneLoop.Hot)]
    private Polisher? GiveTurns(Limits limits, long pauseAt)
    {
        int steps = MethodSteps(limits);
        long next = long.MaxValue;
        for (int k = 0; k < polishers.Length; k++)
        {
            ref Account account = ref accounts[k];
            if (steps >= account.NextTurn && polishers[k].BeginTurn(account.IsRunning))
            {
                account.IsRunning = true;
                account.NextTurn = Math.Max(2L * steps, steps + LeastPause);
            }

            if (account.IsRunning && Work(polishers[k], ref account, limits, pauseAt))
            {
                return polishers[k];
            }

            next = Math.Min(next, account.IsRunning ? 0 : account.NextTurn);
        }

        nextEvent = next;
        return null;
    }

    // Returns whether the polisher proposed a point.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Work(Polisher polisher, ref Account account, Limits limits, long pauseAt)
    {
        double budget = MethodSteps(limits) + polisher.HeadStart;
        for (double cost = polisher.Cost; account.Spent + cost <= budget; cost = polisher.Cost)
        {
            int before = limits.Iterations;
            PolishOutcome outcome = polisher.Step(limits);
            polishIterations += limits.Iterations - before;
            account.Spent += cost;
            account.IsRunning = outcome != PolishOutcome.Ended;
            if (outcome != PolishOutcome.Working || limits.Iterations >= pauseAt || limits.Reached() is not null)
            {
                return outcome == PolishOutcome.Proposed;
            }
        }

        return false;
    }

    private struct Account
    {
        public long NextTurn;
        public double Spent;
        public bool IsRunning;
    }
}
