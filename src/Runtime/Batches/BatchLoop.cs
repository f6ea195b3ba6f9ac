using static System.FormattableString;

namespace Spingarn;

/// <summary>Checks a batch, and deals its instances out to threads in runs.</summary>
internal sealed class BatchLoop<T, TLanes> : BatchSolver<T>, IPieces
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // Lanes run empty at the end of a run, so it should be long; but every thread should get several.
    private const int LongestRun = 256;
    private const int RunsForEachSeat = 4;

    private readonly Func<BatchProblem<T>> make;
    private readonly BatchJob<T> job;
    private readonly List<BatchSeat<T, TLanes>> seats;
    private readonly Crew crew = new();
    private int preparedSeats;
    private int run;
    private int isBusy;

    public BatchLoop(BatchProblem<T> first, Func<BatchProblem<T>> make)
        : base(first.Kernel.Dimension)
    {
        (this.make, job) = (make, new(Dimension));
        seats = [new(job, first)];
    }

    public override void Solve(Memory<T> x, Memory<SolveResult> results, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= SolveOptions.Default;
        if (x.Length != (long)results.Length * Dimension)
        {
            throw new ArgumentException(Invariant($"Solve: x has {x.Length} entries; {results.Length} results of dimension {Dimension} need {(long)results.Length * Dimension}."), nameof(x));
        }

        if (options.Progress is not null || options.Ergodic)
        {
            throw new ArgumentException("Progress and Ergodic follow one solve. Use them with the solver from CreateSolver.", nameof(options));
        }

        Enter();
        try
        {
            using Crew.Shift shift = crew.Begin(options.Threads);
            AddSeats();
            job.Start(x, results, options, cancellationToken);
            if (job.Count > 0)
            {
                for (; preparedSeats < crew.Seats; preparedSeats++)
                {
                    seats[preparedSeats].Prepare();
                }

                run = crew.Seats == 1 ? job.Count : Math.Clamp(job.Count / (RunsForEachSeat * crew.Seats), 1, LongestRun);
                crew.Run(this, ((job.Count - 1) / run) + 1);
                job.ThrowErrors();
            }
        }
        finally
        {
            job.End();
            Volatile.Write(ref isBusy, 0);
        }
    }

    public override Certificate GetCertificate(int instance)
    {
        Enter();
        try
        {
            return (uint)instance >= job.Count ? throw new ArgumentOutOfRangeException(nameof(instance), instance, Invariant($"The last solve had {job.Count} instances."))
                : job.Routes[instance] == Route.None ? throw new InvalidOperationException(Invariant($"There is no certificate: instance {instance} threw or was interrupted."))
                : seats[0].Certify(instance);
        }
        finally
        {
            Volatile.Write(ref isBusy, 0);
        }
    }

    public override Problem<T> Describe(int instance)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(instance);
        BatchProblem<T> problem = make();
        problem.Load(instance);
        return problem.Kernel.Describe();
    }

    void IPieces.Run(int piece, int seat) => seats[seat].Run(piece * run, (int)Math.Min(job.Count, (piece + 1L) * run));

    private void Enter()
    {
        if (Interlocked.Exchange(ref isBusy, 1) != 0)
        {
            throw new InvalidOperationException("This batch solver is already in use. It serves one caller at a time, and SolveOptions.Threads gives it more threads.");
        }
    }

    private void AddSeats()
    {
        while (seats.Count < crew.Seats)
        {
            BatchProblem<T> problem = make();
            foreach (BatchSeat<T, TLanes> seat in seats)
            {
                if (ReferenceEquals(seat.Owner, problem.Owner))
                {
                    throw new InvalidOperationException("CreateBatchSolver: create returned the same object twice. Each thread loads instances into a problem of its own.");
                }
            }

            seats.Add(new(job, problem));
        }
    }
}
