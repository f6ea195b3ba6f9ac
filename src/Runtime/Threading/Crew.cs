using System.Runtime.ExceptionServices;

namespace Spingarn;

/// <summary>
/// The threads of one solver: the caller's, and for the length of a job those of the shared <see cref="Worker"/>s that are
/// idle. Which thread runs a piece is left to chance, so a job must give the same bits however its pieces are dealt.
/// </summary>
internal sealed class Crew
{
    /// <summary>Enough to keep a few threads evenly busy.</summary>
    public const int MostPieces = 64;

    // Each seat's cursor has cache lines of its own.
    private const int CursorStride = 32;

    [ThreadStatic]
    private static Crew? current;

    private Worker?[] hired = [];
    private IPieces? job;
    private int pieces;
    private int shares;
    private int[] cursors = new int[2 * CursorStride];
    private volatile int lastWanted;
    private ExceptionDispatchInfo? failure;

    /// <summary>The crew of the solve that this thread is running, if it has more than one seat and no job. Functions split their rows with it.</summary>
    public static Crew? Current => current is { job: null } crew ? crew : null;

    /// <summary>The most threads that a job can have.</summary>
    public int Seats { get; private set; } = 1;

    /// <summary>Whether a job would be shared now.</summary>
    public bool IsAvailable => Seats > 1 && job is null;

    /// <summary>Takes the number of threads for a solve on this thread. Dispose of the result when the solve ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Shift Begin(int threads)
    {
        Seats = threads == 1 ? 1 : Hire(threads);
        return new(Seats > 1 ? this : null);
    }

    /// <summary>Runs all the pieces. If some throw, it waits for those under way, and throws what the first of them threw.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Run(IPieces work, int count)
    {
        (job, pieces, shares, lastWanted, failure) = (work, count, Math.Min(Seats, count), count - 1, null);
        for (int share = 0; share < shares; share++)
        {
            Cursor(share) = StartOf(share);
        }

        int helpers = Worker.Offer(this, hired.AsSpan(0, shares - 1));
        Work(seat: 0);
        foreach (Worker? worker in hired.AsSpan(0, helpers))
        {
            worker!.Release();
        }

        job = null;
        failure?.Throw();
    }

    /// <summary>
    /// Takes pieces until none is left: first the seat's own share, whose data are still in its processor's cache from the last job,
    /// and then what the others have not reached. Every piece before one that threw still runs.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Work(int seat)
    {
        for (int turn = 0; turn < shares; turn++)
        {
            int share = (seat + turn) % shares, end = StartOf(share + 1);
            for (int piece; (piece = Interlocked.Increment(ref Cursor(share)) - 1) < end && piece <= lastWanted;)
            {
                try
                {
                    job!.Run(piece, seat);
                }
                catch (Exception error)
                {
                    Fail(piece, error);
                }
            }
        }
    }

    private ref int Cursor(int share) => ref cursors[(share + 1) * CursorStride];

    private int StartOf(int share) => (int)((long)pieces * share / shares);

    private void Fail(int piece, Exception error)
    {
        lock (hired)
        {
            if (piece <= lastWanted)
            {
                (lastWanted, failure) = (piece, ExceptionDispatchInfo.Capture(error));
            }
        }
    }

    private int Hire(int threads)
    {
        int helpers = Worker.Provide(threads - 1);
        if (hired.Length < helpers)
        {
            (hired, cursors) = (new Worker?[helpers], new int[(helpers + 3) * CursorStride]);
        }

        return helpers + 1;
    }

    /// <summary>The time in which a crew is <see cref="Current"/>. A user's function may run a solve of its own inside it.</summary>
    public readonly ref struct Shift
    {
        private readonly Crew? before;
        private readonly bool hasChanged;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Shift(Crew? crew)
        {
            if (crew is not null || Worker.AnyExists)
            {
                (before, current, hasChanged) = (current, crew, true);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Dispose()
        {
            if (hasChanged)
            {
                current = before;
            }
        }
    }
}
