namespace Spingarn;

/// <summary>One thread's share of a batch solver: a problem object of its own, its lanes, and the single solver for what they do not settle.</summary>
internal sealed class BatchSeat<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private const int Empty = -1;

    // A step costs n³/6 multiply-adds, and the single solver's only n². At this size lanes still measured about four times as fast.
    private const int LargestDimension = 16;

    private readonly BatchJob<T> job;
    private readonly BatchProblem<T> problem;
    private readonly IBatchKernel<T>? kernel;
    private readonly Solver<T> single;
    private readonly LaneTable<T> table;
    private readonly LaneWriter<T> writer;
    private readonly (int Instance, bool HasSquares)[] lanes = new (int, bool)[TLanes.Count];
    private readonly int n;
    private T[] scratch = [];

    public BatchSeat(BatchJob<T> job, BatchProblem<T> problem)
    {
        (this.job, this.problem, n, single) = (job, problem, problem.Kernel.Dimension, problem.Kernel.CreateSolver());
        kernel = n <= LargestDimension ? problem.Kernel as IBatchKernel<T> : null;
        table = new(kernel is null ? 0 : n);
        writer = new(table);
        single.Obey(job.Limits);
    }

    public object Owner => problem.Owner;

    /// <summary>Makes both routes allocate now, so that a later call need not when this seat first meets one.</summary>
    public void Prepare()
    {
        try
        {
            problem.Load(0);
            _ = kernel is not null && Write(0, new T[n]);
            single.Solve(new T[n], job.Options with { MaxIterations = 1 });
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The instance throws again in its turn, and is reported then.
        }
    }

    /// <summary>Solves a range of instances. A lane takes the next one as soon as its own has ended.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Run(int next, int end)
    {
        Span<T> points = job.Points.Span;
        Span<SolveResult> results = job.Results.Span;
        (bool usesLanes, double tolerance) = (kernel is not null && job.AllowsLanes, job.Options.RelativeTolerance<T>());

        // Nearly all instances take fewer than n steps. One that is still open after this many is singular or has met its rounding.
        int budget = Math.Min((5 * n) + 10, job.Options.MaxIterations), busy = 0;
        lanes.AsSpan().Fill((Empty, false));
        while (true)
        {
            SolveStatus? interruption = job.Limits.Interruption();
            for (int lane = 0; lane < TLanes.Count; lane++)
            {
                while (lanes[lane].Instance == Empty && next < end && interruption is null)
                {
                    if (Admit(next, usesLanes ? lane : Empty, points.Slice(next * n, n), ref results[next]))
                    {
                        (lanes[lane], busy) = ((next, writer.HasSquares), busy + 1);
                    }
                    else
                    {
                        interruption = job.Limits.Interruption();
                    }

                    next++;
                }
            }

            if (interruption is SolveStatus status)
            {
                Interrupt(next, end, status);
            }

            if (interruption is not null || busy == 0)
            {
                return;
            }

            // New lanes have no gradient yet. Taking it again for all costs less than a round in which they only wait for it.
            LaneStopTest<T, TLanes>.Differentiate(table);
            for (int before = busy; busy == before;)
            {
                LaneNewton<T, TLanes>.Step(table);
                LaneStopTest<T, TLanes>.Differentiate(table);
                LaneStopTest<T, TLanes>.Measure(table, tolerance);
                for (int lane = 0; lane < TLanes.Count; lane++)
                {
                    int instance = lanes[lane].Instance;
                    bool isLast = table.Of(lane, LaneFigure.Steps).Widen() >= budget;
                    if (instance != Empty && (LaneStopTest<T, TLanes>.IsNear(table, lane, tolerance) || isLast)
                        && Finish(lane, tolerance, isLast, points.Slice(instance * n, n), ref results[instance]))
                    {
                        (lanes[lane].Instance, busy) = (Empty, busy - 1);
                    }
                }
            }
        }
    }

    public Certificate Certify(int instance)
    {
        problem.Load(instance);
        if (job.Routes[instance] == Route.Single)
        {
            // The same input gives the same bits, so solving again stands in for keeping the state of every solve.
            single.Solve(job.Kept(instance).ToArray(), job.Options);
            return single.GetCertificate();
        }

        if (!Write(0, job.Kept(instance)))
        {
            throw new InvalidOperationException(FormattableString.Invariant($"The data of instance {instance} has changed since it was solved."));
        }

        LaneStopTest<T, TLanes>.Differentiate(table);
        return LaneAnswer<T>.Certify(problem.Kernel.Describe(), table);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Write(int lane, ReadOnlySpan<T> start)
    {
        bool fits = writer.Write(kernel!, lane, start);
        if (scratch.Length < writer.ScratchLength)
        {
            scratch = new T[writer.ScratchLength];
        }

        return fits;
    }

    // Returns whether the instance is now in the lane. If not, it has its result.
    [MethodImpl(LaneLoop.Hot)]
    private bool Admit(int instance, int lane, Span<T> x, ref SolveResult result)
    {
        try
        {
            problem.Load(instance);
            if (lane != Empty && Write(lane, x))
            {
                return true;
            }

            result = SolveAlone(instance, x);
        }
        catch (Exception error)
        {
            job.Fail(instance, error);
        }

        return false;
    }

    // Returns whether the lane's instance has its result.
    [MethodImpl(LaneLoop.Hot)]
    private bool Finish(int lane, double tolerance, bool isLast, Span<T> x, ref SolveResult result)
    {
        (int instance, bool hasSquares) = lanes[lane];
        Span<T> answer = job.Kept(instance);
        for (int j = 0; j < answer.Length; j++)
        {
            answer[j] = table.Of(lane, LaneField.Point, j);
        }

        try
        {
            double objective = table.Of(lane, LaneFigure.Objective).Widen();
            if (hasSquares)
            {
                problem.Load(instance);
                objective = kernel!.Objective(answer, scratch);
            }

            if (LaneStopTest<T, TLanes>.IsMet(table, lane, tolerance, objective))
            {
                result = new()
                {
                    Status = SolveStatus.Converged,
                    Iterations = (int)table.Of(lane, LaneFigure.Steps).Widen(),
                    Objective = objective,
                    ConstraintViolation = LaneStopTest<T, TLanes>.Violation(table, lane),
                    Stationarity = table.Of(lane, LaneFigure.Stationarity).Widen(),
                };
                answer.CopyTo(x);
                job.Routes[instance] = Route.Lane;
                return true;
            }

            if (isLast)
            {
                problem.Load(instance);
                result = SolveAlone(instance, x);
            }

            return isLast;
        }
        catch (Exception error)
        {
            job.Fail(instance, error);
            return true;
        }
    }

    private SolveResult SolveAlone(int instance, Span<T> x)
    {
        x.CopyTo(job.Kept(instance));
        SolveResult result = single.Solve(x, job.Options, job.Limits.Token);
        job.Routes[instance] = result.Status is SolveStatus.Cancelled or SolveStatus.TimeLimit ? Route.None : Route.Single;
        return result;
    }

    private void Interrupt(int next, int end, SolveStatus status)
    {
        foreach ((int instance, _) in lanes)
        {
            if (instance != Empty)
            {
                job.Abandon(instance, status);
            }
        }

        for (; next < end; next++)
        {
            job.Abandon(next, status);
        }
    }
}
