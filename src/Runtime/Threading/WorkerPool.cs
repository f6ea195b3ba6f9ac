using System.Runtime.ExceptionServices;

namespace Spingarn;

/// <summary>
/// The threads of one solver: the caller's, and for the length of a job those of the shared <see cref="WorkerThread"/>s that are
/// idle. Which thread runs a piece is left to chance, so a job must give the same bits however its pieces are dealt.
/// </summary>
internal sealed class WorkerPool
{
    /// <summary>Enough to keep a few threads evenly busy.</summary>
    public const int MostPieces = 64;

    // Each worker's cursor has cache lines of its own.
    private const int CursorStride = 32;

    [ThreadStatic]
    private static WorkerPool? current;

    private WorkerThread?[] borrowed = [];
    private IPieces? job;
    private int pieces;
    private int shares;
    private int[] cursors = new int[2 * CursorStride];
    private volatile int lastWanted;
    private ExceptionDispatchInfo? failure;

    /// <summary>
    /// The pool of the solve that this thread is running, if it has more than one worker and no job. Functions split their rows
    /// with it.
    /// </summary>
    public static WorkerPool? Current => current is { job: null } pool ? pool : null;

    /// <summary>The most threads that a job can have.</summary>
    public int Workers { get; private set; } = 1;

    /// <summary>Whether a job would be shared now.</summary>
    public bool IsAvailable => Workers > 1 && job is null;

    /// <summary>Takes the number of threads for a solve on this thread. Dispose of the result when the solve ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Scope Begin(int threads)
    {
        Workers = threads == 1 ? 1 : Provide(threads);
        return new(Workers > 1 ? this : null);
    }

    /// <summary>Runs all the pieces. If some throw, it waits for those under way, and throws what the first of them threw.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Run(IPieces work, int count)
    {
        job = work;
        pieces = count;
        shares = Math.Min(Workers, count);
        lastWanted = count - 1;
        failure = null;
        for (int share = 0; share < shares; share++)
        {
            Cursor(share) = StartOf(share);
        }

        int helpers = WorkerThread.Offer(this, borrowed.AsSpan(0, shares - 1));
        Work(worker: 0);
        foreach (WorkerThread? thread in borrowed.AsSpan(0, helpers))
        {
            thread!.Release();
        }

        job = null;
        failure?.Throw();
    }

    /// <summary>
    /// Takes pieces until none is left: first the worker's own share, whose data are still in its processor's cache from the last job,
    /// and then what the others have not reached. Every piece before one that threw still runs.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Work(int worker)
    {
        for (int turn = 0; turn < shares; turn++)
        {
            int share = (worker + turn) % shares, end = StartOf(share + 1);
            for (int piece; (piece = Interlocked.Increment(ref Cursor(share)) - 1) < end && piece <= lastWanted;)
            {
                try
                {
                    job!.Run(piece, worker);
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
        lock (borrowed)
        {
            if (piece <= lastWanted)
            {
                lastWanted = piece;
                failure = ExceptionDispatchInfo.Capture(error);
            }
        }
    }

    private int Provide(int threads)
    {
        int helpers = WorkerThread.Provide(threads - 1);
        if (borrowed.Length < helpers)
        {
            borrowed = new WorkerThread?[helpers];
            cursors = new int[(helpers + 3) * CursorStride];
        }

        return helpers + 1;
    }

    /// <summary>The time in which a pool is <see cref="Current"/>. A user's function may run a solve of its own inside it.</summary>
    public readonly ref struct Scope
    {
        private readonly WorkerPool? before;
        private readonly bool hasChanged;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Scope(WorkerPool? pool)
        {
            if (pool is not null || WorkerThread.AnyExists)
            {
                before = current;
                current = pool;
                hasChanged = true;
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
