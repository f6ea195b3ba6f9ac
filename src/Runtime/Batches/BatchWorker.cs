namespace Spingarn;

/// <summary>
/// One thread's share of a batch solver: a problem object of its own, its lanes, and the single solver for what they do not
/// settle.
/// </summary>
internal sealed class BatchWorker<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private const int Empty = -1;

    // A step costs n³/6 multiply-adds, and the single solver's only n². At this size lanes still measured about four times as fast.
    private const int LargestDimension = 16;

    // Nearly all instances take fewer than n steps. One that is still open after five times that, and ten more, is singular or
    // has met its rounding.
    private const int StepsPerCoordinate = 5;
    private const int ExtraSteps = 10;

    private readonly BatchJob<T> job;
    private readonly BatchProblem<T> problem;
    private readonly IBatchKernel<T>? kernel;
    private readonly Solver<T> single;
    private readonly LaneTable<T> table;
    private readonly LaneWriter<T> writer;
    private readonly (int Instance, bool HasConstant)[] lanes = new (int, bool)[TLanes.Count];
    private readonly int n;

    public BatchWorker(BatchJob<T> job, BatchProblem<T> problem)
    {
        this.job = job;
        this.problem = problem;
        n = problem.Kernel.Dimension;
        single = problem.Kernel.CreateSolver();
        kernel = n <= LargestDimension ? problem.Kernel as IBatchKernel<T> : null;
        table = new(kernel is null ? 0 : n);
        writer = new(table);
        single.Obey(job.Limits);
    }

    public object Owner => problem.Owner;

    /// <summary>Makes both routes allocate now, so that a later call need not when this worker first meets one.</summary>
    public void Prepare()
    {
        try
        {
            problem.Load(0);
            if (kernel is not null)
            {
                Write(0, new T[n]);
            }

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
        bool usesLanes = kernel is not null && job.AllowsLanes;
        double tolerance = job.Options.RelativeTolerance<T>();
        int budget = Math.Min((StepsPerCoordinate * n) + ExtraSteps, job.Options.MaxIterations);
        int busy = 0;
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
                        lanes[lane] = (next, writer.HasConstant);
                        busy++;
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
            LaneResiduals<T, TLanes>.Differentiate(table);
            for (int before = busy; busy == before;)
            {
                LaneNewton<T, TLanes>.Step(table);
                LaneResiduals<T, TLanes>.Differentiate(table);
                LaneResiduals<T, TLanes>.Measure(table, tolerance);
                for (int lane = 0; lane < TLanes.Count; lane++)
                {
                    int instance = lanes[lane].Instance;
                    bool isLast = table.Of(lane, LaneFigure.Steps).Widen() >= budget;
                    if (instance != Empty && (LaneResiduals<T, TLanes>.IsNear(table, lane, tolerance) || isLast)
                        && Finish(lane, tolerance, isLast, points.Slice(instance * n, n), ref results[instance]))
                    {
                        lanes[lane].Instance = Empty;
                        busy--;
                    }
                }
            }
        }
    }

    public SolveInfo Explain(int instance)
    {
        if (job.Routes[instance] == Route.Single)
        {
            return SolveAgain(instance).Info with { SkipReason = job.Refusals[instance].Reason() };
        }

        return new()
        {
            Method = SolveAlgorithm.Lanes,
            Source = SolveAlgorithm.Lanes,
            LinearSolver = LinearSolverKind.Dense,
            Gap = GapEvidence.Estimated,
        };
    }

    public Certificate Certify(int instance)
    {
        if (job.Routes[instance] == Route.Single)
        {
            return SolveAgain(instance).GetCertificate();
        }

        problem.Load(instance);
        if (!Write(0, job.Kept(instance)))
        {
            throw new InvalidOperationException(
                FormattableString.Invariant($"The data of instance {instance} has changed since it was solved."));
        }

        LaneResiduals<T, TLanes>.Differentiate(table);
        return LaneCertificate.Write(problem.Kernel.Describe(), table);
    }

    // The same input gives the same bits, so solving again stands in for keeping the state of every solve.
    private Solver<T> SolveAgain(int instance)
    {
        problem.Load(instance);
        single.Solve(job.Kept(instance).ToArray(), job.Options);
        return single;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Write(int lane, ReadOnlySpan<T> start) => writer.Write(kernel!, lane, start);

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

            LaneRefusal withoutLanes = kernel is null ? LaneRefusal.Problem : LaneRefusal.Options;
            result = SolveAlone(instance, x, lane == Empty ? withoutLanes : writer.Refusal);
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
        (int instance, bool hasConstant) = lanes[lane];
        Span<T> answer = job.Kept(instance);
        for (int j = 0; j < answer.Length; j++)
        {
            answer[j] = table.Of(lane, LaneField.Point, j);
        }

        try
        {
            double objective = table.Of(lane, LaneFigure.Objective).Widen();
            if (hasConstant)
            {
                problem.Load(instance);
                objective = kernel!.Objective(answer, writer.Scratch);
            }

            if (LaneResiduals<T, TLanes>.IsMet(table, lane, tolerance, objective))
            {
                result = new()
                {
                    Status = SolveStatus.Converged,
                    Iterations = (int)table.Of(lane, LaneFigure.Steps).Widen(),
                    Objective = objective,
                    ConstraintViolation = LaneResiduals<T, TLanes>.Violation(table, lane),
                    Stationarity = table.Of(lane, LaneFigure.Stationarity).Widen(),
                };
                answer.CopyTo(x);
                job.Routes[instance] = Route.Lane;
                return true;
            }

            if (isLast)
            {
                problem.Load(instance);
                result = SolveAlone(instance, x, LaneRefusal.Unsettled);
            }

            return isLast;
        }
        catch (Exception error)
        {
            job.Fail(instance, error);
            return true;
        }
    }

    private SolveResult SolveAlone(int instance, Span<T> x, LaneRefusal refusal)
    {
        job.Refusals[instance] = refusal;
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
