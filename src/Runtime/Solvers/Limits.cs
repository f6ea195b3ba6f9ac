using System.Diagnostics;

namespace Spingarn;

/// <summary>Counts iterations, and watches the clock and the cancellation token.</summary>
internal sealed class Limits : IInterrupter
{
    // A run of iterations grows until it takes about this long, so a limit is seen soon and the clock is read seldom.
    private static readonly long TicksBetweenLooks = Stopwatch.Frequency / 20_000;

    private CancellationToken token;
    private long deadline;
    private long lastLook;
    private int maxIterations;
    private int run;

    public int Iterations { get; set; }

    /// <summary>The limits of a larger job, whose deadline holds for a solve that has none of its own.</summary>
    public Limits? Outer { get; set; }

    public CancellationToken Token => token;

    public int Remaining => maxIterations - Iterations;

    /// <summary>What an <see cref="InterruptionScope"/> must watch: null without a deadline or a token.</summary>
    public IInterrupter? Interrupter => token.CanBeCanceled || deadline != long.MaxValue ? this : null;

    bool IInterrupter.IsDue => Interruption() is not null;

    public void Start(int iterations, TimeSpan? time, CancellationToken cancellationToken)
    {
        token = cancellationToken;
        maxIterations = iterations;
        Iterations = 0;
        run = 1;
        lastLook = 0;
        deadline = time is TimeSpan limit
            ? Stopwatch.GetTimestamp() + (long)Math.Min(limit.TotalSeconds * Stopwatch.Frequency, long.MaxValue / 4)
            : Outer?.deadline ?? long.MaxValue;
    }

    /// <summary>The limit that has been reached, if any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SolveStatus? Reached() => Interruption() ?? (Remaining <= 0 ? SolveStatus.IterationLimit : null);

    /// <summary>Whether time is up or the caller has cancelled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SolveStatus? Interruption()
    {
        if (token.IsCancellationRequested)
        {
            return SolveStatus.Cancelled;
        }

        return deadline != long.MaxValue && Stopwatch.GetTimestamp() >= deadline ? SolveStatus.TimeLimit : null;
    }

    /// <summary>
    /// How many of the wanted iterations may run before the next look, or zero after an interruption. The clock only
    /// splits a run into parts, and never changes an iterate.
    /// </summary>
    public int Allow(int wanted)
    {
        if (Interrupter is null)
        {
            return wanted;
        }

        long now = Stopwatch.GetTimestamp();
        run = now - lastLook < TicksBetweenLooks ? Math.Min(2 * run, 1 << 20) : Math.Max(run / 2, 1);
        lastLook = now;
        return token.IsCancellationRequested || now >= deadline ? 0 : Math.Min(wanted, run);
    }
}
