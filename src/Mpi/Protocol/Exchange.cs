using System.Runtime.ExceptionServices;

namespace Spingarn.Mpi;

/// <summary>
/// Rank 0 asks, and every rank answers. Only rank 0 decides anything, and which messages follow a request depends on nothing
/// but the request and on sums of flags, so ranks that round differently or fail cannot fall out of step.
/// </summary>
internal sealed class Exchange<T>(Channel channel, Meeting meeting, Problem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int n = problem.Dimension;
    private readonly Shard<T> shard = new(problem);
    private readonly double[] command = new double[Request.Length + problem.Dimension];
    private readonly double[] steps = new double[problem.Dimension];
    private readonly Reply own = new(problem.Dimension);
    private readonly Reply total = new(problem.Dimension);
    private Shares terms = new([]);
    private Shares duals = new([]);
    private Shares observations = new([]);
    private Limits limits = new();
    private Exception? failure;

    /// <summary>Called on rank 0 after each reply that says that some rank is cancelled or out of time.</summary>
    public Action<SolveStatus>? Interrupted { get; set; }

    /// <summary>On rank 0, what travels for the terms of all ranks in their order: each y_i, or each x̃_i followed by its s_i.</summary>
    public double[] Rows { get; private set; } = [];

    /// <summary>The x of the last request, or after <see cref="Operation.Iterate"/> the one that it reached.</summary>
    public Span<double> Point => command.AsSpan(Request.Length);

    /// <summary>
    /// Runs <paramref name="lead"/> on rank 0 while the others answer it, and returns its message on all. It gets rank 0's own
    /// terms, and what <paramref name="describe"/> has written on each rank.
    /// </summary>
    public BinaryReader Run(
        string call, Action validate, SolveOptions options, Func<Evaluator<T>, byte[]> describe, Func<TermList<T>, BinaryReader[], byte[]> lead, CancellationToken cancellationToken)
    {
        bool isPlain = options.Method == Method.Plain;
        byte[] description = [];
        using WorkerPool.Scope scope = shard.Evaluator.Pool.Begin(options.Threads);
        return meeting.Hold(Invariant($"{call} in {typeof(T).Name} with dimension {n}"), Prepare, Act);

        void Prepare()
        {
            (failure, limits) = (null, new());
            limits.Start(int.MaxValue, options.TimeLimit, cancellationToken);
            validate();
            shard.Bind(isPlain);
            description = describe(shard.Evaluator);
        }

        byte[] Act()
        {
            terms = channel.Share(shard.Evaluator.Terms.Count);
            (duals, observations) = isPlain ? (terms.Times(n), terms.Times(2 * n)) : (duals, observations);
            BinaryReader[] descriptions = channel.Collect(description);
            byte[] message = channel.Rank == 0 ? Lead(() => lead(shard.Evaluator.Terms, descriptions)) : Follow();
            if (failure is not null)
            {
                ExceptionDispatchInfo.Throw(failure);
            }

            return message;
        }
    }

    /// <summary>The sum of all ranks' replies, which holds until the next request.</summary>
    public Reply Ask(Request request, ReadOnlySpan<T> x = default, ReadOnlySpan<T> diagonal = default)
    {
        request.Write(command);
        Scalar.Widen(x, Point[..x.Length]);
        Scalar.Widen(diagonal, steps.AsSpan(0, diagonal.Length));
        channel.Broadcast<double>(command);
        Serve(request);
        if (total.Failures > 0)
        {
            throw new AbandonedException();
        }

        if (total.Stops)
        {
            Interrupted?.Invoke(total.Cancellations > 0 ? SolveStatus.Cancelled : SolveStatus.TimeLimit);
        }

        return total;
    }

    private byte[] Lead(Func<byte[]> lead)
    {
        try
        {
            Rows = Rows.Length == observations.Total ? Rows : new double[observations.Total];
            return lead();
        }
        catch (AbandonedException)
        {
            return [];
        }
        finally
        {
            new Request(Operation.Finish).Write(command);
            channel.Broadcast<double>(command);
        }
    }

    private byte[] Follow()
    {
        while (true)
        {
            channel.Broadcast<double>(command);
            Request request = Request.Read(command);
            if (request.Operation == Operation.Finish)
            {
                return [];
            }

            Serve(request);
        }
    }

    private void Serve(Request request)
    {
        if (request.Operation == Operation.DiagonalProx)
        {
            channel.Broadcast<double>(steps);
        }
        else if (request.Operation is Operation.Iterate or Operation.Measure)
        {
            channel.Scatter(Rows, shard.Steps.Rows, duals);
            shard.Steps.Load(Point, request.Step);
        }

        if (request.Operation == Operation.Iterate)
        {
            Iterate(request);
            return;
        }

        Answer(request);
        channel.Reduce(own.Sent(request), total.Sent(request));
        if (request.Operation == Operation.Measure)
        {
            channel.Gather(shard.Steps.Rows, Rows, observations);
        }
    }

    // The flags are small integers, whose sums are exact, so all ranks leave after the same iteration.
    private void Iterate(Request request)
    {
        int done = 0;
        do
        {
            Answer(request);
            channel.AllReduce(own.Sent(request), total.Sent(request));
            shard.Steps.Average(total.First, terms.Total);
        }
        while (++done < request.Index && !total.Stops);

        total.Value = done;
        shard.Steps.Store(Point);
        channel.Gather(shard.Steps.Rows, Rows, duals);
    }

    private void Answer(Request request)
    {
        own.Sent(request).Clear();
        try
        {
            switch (request.Operation)
            {
                case Operation.Iterate:
                    shard.Steps.Step(own);
                    break;
                case Operation.Measure:
                    shard.Steps.Measure(request.Level, own);
                    break;
                case Operation.Value or Operation.Gradient or Operation.ValueAndGradient or Operation.Slope:
                    shard.AnswerSmooth(request, Point, own);
                    break;
                case var _ when request.Rank == channel.Rank:
                    shard.AnswerProx(request, Point, steps, own);
                    break;
            }
        }
        catch (Exception exception)
        {
            // The others are waiting for this reply. The exception is thrown once they have been told.
            failure ??= exception;
        }

        SolveStatus? interruption = limits.Interruption();
        own.Failures = failure is null ? 0 : 1;
        own.Cancellations = interruption == SolveStatus.Cancelled ? 1 : 0;
        own.Timeouts = interruption == SolveStatus.TimeLimit ? 1 : 0;
    }

    /// <summary>Unwinds rank 0's solver after some rank has failed.</summary>
    private sealed class AbandonedException : Exception;
}
