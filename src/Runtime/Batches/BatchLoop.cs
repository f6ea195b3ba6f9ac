using static System.FormattableString;

namespace Spingarn;

/// <summary>Checks a batch, and deals its instances out to threads in runs.</summary>
internal sealed class BatchLoop<T, TLanes> : BatchSolver<T>, IPieces
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // Lanes run empty at the end of a run, so it should be long; but every thread should get several.
    private const int LongestRun = 256;
    private const int RunsForEachWorker = 4;

    private readonly Func<BatchProblem<T>> make;
    private readonly BatchJob<T> job;
    private readonly List<BatchWorker<T, TLanes>> workers;
    private readonly WorkerPool pool = new();
    private int preparedWorkers;
    private int run;
    private int isBusy;

    public BatchLoop(BatchProblem<T> first, Func<BatchProblem<T>> make)
        : base(first.Kernel.Dimension)
    {
        this.make = make;
        job = new(Dimension);
        workers = [new(job, first)];
    }

    public override void Solve(
        Memory<T> x, Memory<SolveResult> results, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= SolveOptions.Default;
        if (x.Length != (long)results.Length * Dimension)
        {
            long needed = (long)results.Length * Dimension;
            throw new ArgumentException(
                Invariant($"Solve: x has {x.Length} entries; {results.Length} results of dimension {Dimension} need {needed}."), nameof(x));
        }

        if (options.Progress is not null || options.Ergodic)
        {
            throw new ArgumentException(
                "Progress and Ergodic follow one solve. Use them with the solver from CreateSolver.", nameof(options));
        }

        Enter();
        try
        {
            using WorkerPool.Scope scope = pool.Begin(options.Threads);
            AddWorkers();
            job.Start(x, results, options, cancellationToken);
            if (job.Count > 0)
            {
                for (; preparedWorkers < pool.Workers; preparedWorkers++)
                {
                    workers[preparedWorkers].Prepare();
                }

                run = pool.Workers == 1 ? job.Count : Math.Clamp(job.Count / (RunsForEachWorker * pool.Workers), 1, LongestRun);
                pool.Run(this, ((job.Count - 1) / run) + 1);
                job.ThrowErrors();
            }
        }
        finally
        {
            job.End();
            Volatile.Write(ref isBusy, 0);
        }
    }

    public override Certificate GetCertificate(int instance) => Revisit(instance, "certificate", workers[0].Certify);

    public override SolveInfo GetInfo(int instance) => Revisit(instance, "route", workers[0].Explain);

    public override Problem<T> Describe(int instance)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(instance);
        BatchProblem<T> problem = make();
        problem.Load(instance);
        return problem.Kernel.Describe();
    }

    void IPieces.Run(int piece, int worker) => workers[worker].Run(piece * run, (int)Math.Min(job.Count, (piece + 1L) * run));

    private TResult Revisit<TResult>(int instance, string wanted, Func<int, TResult> visit)
    {
        Enter();
        try
        {
            if ((uint)instance >= job.Count)
            {
                throw new ArgumentOutOfRangeException(nameof(instance), instance, Invariant($"The last solve had {job.Count} instances."));
            }

            return job.Routes[instance] == Route.None
                ? throw new InvalidOperationException(Invariant($"There is no {wanted}: instance {instance} threw or was interrupted."))
                : visit(instance);
        }
        finally
        {
            Volatile.Write(ref isBusy, 0);
        }
    }

    private void Enter()
    {
        if (Interlocked.Exchange(ref isBusy, 1) != 0)
        {
            throw new InvalidOperationException(
                "This batch solver is already in use. It serves one caller at a time, and SolveOptions.Threads gives it more threads.");
        }
    }

    private void AddWorkers()
    {
        while (workers.Count < pool.Workers)
        {
            BatchProblem<T> problem = make();
            foreach (BatchWorker<T, TLanes> worker in workers)
            {
                if (ReferenceEquals(worker.Owner, problem.Owner))
                {
                    throw new InvalidOperationException(
                        "CreateBatchSolver: create returned the same object twice. Each thread loads instances into a problem of its own.");
                }
            }

            workers.Add(new(job, problem));
        }
    }
}
