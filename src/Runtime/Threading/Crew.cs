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

    [ThreadStatic]
    private static Crew? current;

    private Worker?[] hired = [];
    private IPieces? job;
    private int pieces;
    private int next;
    private (int Piece, ExceptionDispatchInfo Error)? failure;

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
        (job, pieces, next, failure) = (work, count, 0, null);
        int helpers = Worker.Offer(this, hired.AsSpan(0, Math.Min(Seats, count) - 1));
        Work(seat: 0);
        foreach (Worker? worker in hired.AsSpan(0, helpers))
        {
            worker!.Release();
        }

        job = null;
        failure?.Error.Throw();
    }

    /// <summary>Takes pieces until none is left. They are taken in order, so every piece before one that threw has run.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Work(int seat)
    {
        for (int piece; (piece = Interlocked.Increment(ref next) - 1) < pieces;)
        {
            try
            {
                job!.Run(piece, seat);
            }
            catch (Exception error)
            {
                Interlocked.Exchange(ref next, pieces);
                lock (hired)
                {
                    failure = failure?.Piece < piece ? failure : (piece, ExceptionDispatchInfo.Capture(error));
                }
            }
        }
    }

    private int Hire(int threads)
    {
        int helpers = Worker.Provide(threads - 1);
        hired = hired.Length >= helpers ? hired : new Worker?[helpers];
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
