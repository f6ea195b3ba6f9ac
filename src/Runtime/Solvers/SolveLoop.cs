namespace Spingarn;

/// <summary>The loop around the iterations: the one place where a solve gets its status.</summary>
internal sealed class SolveLoop<T, TLanes> : Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private readonly ProblemKernel<T> kernel;
    private readonly Evaluator<T> evaluator;
    private readonly CurvatureProbe<T> probe;
    private readonly StopTest<T, TLanes> stopTest;
    private readonly WitnessSearch<T> witnesses;
    private readonly Workspace<T> workspace;
    private readonly Limits limits = new();
    private readonly T[] lastAnswer;
    private readonly bool isRemote;
    private Iteration<T>? plain;
    private Iteration<T>? accelerated;
    private Iteration<T>? finished;
    private MappedSolve<T>? mapped;
    private bool isMappedFinished;
    private SolveResult lastResult;
    private int isBusy;

    public SolveLoop(ProblemKernel<T> kernel)
        : base(kernel.Dimension)
    {
        this.kernel = kernel;
        isRemote = kernel is IRemoteTerms<T>;
        evaluator = new(new(Dimension));
        probe = new(evaluator);
        stopTest = new(evaluator, probe);
        witnesses = new(evaluator);
        workspace = new(evaluator, Math.Max(kernel.Buffers, TermSteps<T, TLanes>.Buffers));
        lastAnswer = new T[Dimension];
    }

    private bool HasAnswer => finished is not null || isMappedFinished;

    private bool HasWitness => lastResult.Status is SolveStatus.Infeasible or SolveStatus.Unbounded;

    public override SolveResult Solve(Span<T> x, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        if (Interlocked.Exchange(ref isBusy, 1) != 0)
        {
            throw new InvalidOperationException("This solver is already solving. Create one solver for each thread; they can share the problem.");
        }

        try
        {
            using Crew.Shift shift = evaluator.Crew.Begin(options?.Threads ?? 1);
            return Run(x, options ?? SolveOptions.Default, cancellationToken);
        }
        catch (InterruptedException)
        {
            // Set-up was cut short, and may have left the model half updated.
            mapped = null;
            return SolveResult.WithoutPoint(limits.Interruption()!.Value, limits.Iterations);
        }
        finally
        {
            Volatile.Write(ref isBusy, 0);
        }
    }

    public override Certificate GetCertificate() =>
        !HasAnswer ? throw NoAnswer("certificate")
        : HasWitness ? (isMappedFinished ? mapped!.Witnesses.Certificate(lastResult.Status) : witnesses.Certificate(lastResult.Status))
        : isMappedFinished ? MappedCertificateWriter.Write(mapped!.Model, mapped.Reading)
        : CertificateWriter.Write(evaluator, finished!, lastResult.Objective);

    public override void GetMultipliers(string name, Span<T> multipliers, int element = 0)
    {
        if (!HasAnswer || HasWitness)
        {
            throw HasAnswer ? new InvalidOperationException($"There are no multipliers: the last solve ended as {lastResult.Status}. Its certificate holds the witness.") : NoAnswer("multiplier");
        }

        int prox = evaluator.Terms.FindProx(name, element), term = 0;
        Part<IProxFunction<T>> part = evaluator.Terms.ProxParts[prox];
        Require.Length(multipliers.Length, part.HasNoRows ? 0 : part.Map?.Rows ?? Dimension, nameof(GetMultipliers), nameof(multipliers));
        if (isMappedFinished)
        {
            Scalar.Narrow(mapped!.Model.Blocks.All[prox].Of(mapped.Reading.S), multipliers);
            return;
        }

        while (evaluator.Terms.ProxPosition(term) != prox)
        {
            term++;
        }

        finished!.Explain(term, new T[Dimension], multipliers);
    }

    public override InclusionCertificate GetErgodicCertificate() => (finished as PlainIteration<T, TLanes>)?.Means?.ToCertificate()
        ?? throw new InvalidOperationException("There is no ergodic certificate: solve with Method.Plain and Ergodic = true first.");

    internal override void Obey(Limits outer) => limits.Outer = outer;

    private static InvalidOperationException NoAnswer(string wanted) => new($"There is no {wanted}: no solve has run, or the last one threw or reached no finite point.");

    [MethodImpl(LaneLoop.Hot)]
    private SolveResult Run(Span<T> x, SolveOptions options, CancellationToken cancellationToken)
    {
        Require.Finite<T>(x, Dimension, nameof(Solve));
        if (options is { Ergodic: true, Method: not Method.Plain })
        {
            throw new ArgumentException("Ergodic means belong to the paper's own iterates, so they need Method.Plain.", nameof(options));
        }

        limits.Start(options.MaxIterations, options.TimeLimit, cancellationToken);

        // Other processes wait for this one's replies, so it must not stop on its own.
        using var scope = new InterruptionScope(isRemote ? null : limits.Interrupter);

        // After a failure or a witness, the duals and steps have run off and are worth nothing.
        bool mayBeWarm = options.WarmStart && lastResult.Status <= SolveStatus.PrecisionLimit;
        (Iteration<T>? previous, bool wasMapped, finished, isMappedFinished) = (finished, isMappedFinished, null, false);
        evaluator.Bind(kernel);
        if (evaluator.Terms.HasMappedProx)
        {
            return RunMapped(x, options, mayBeWarm && wasMapped);
        }

        Iteration<T> method = options.Method == Method.Plain
            ? plain ??= new PlainIteration<T, TLanes>(evaluator, kernel, workspace)
            : accelerated ??= new AcceleratedIteration<T, TLanes>(evaluator, kernel, workspace, probe);

        bool isWarm = mayBeWarm && previous == method;
        method.Start(x, options, !isWarm ? Start.Cold : x.SequenceEqual(lastAnswer) ? Start.Resume : Start.Warm);
        stopTest.Start(options);
        witnesses.Start(x);

        SolveStatus status = Iterate(method, options);
        if (!method.HasEstimate)
        {
            return SolveResult.WithoutPoint(status, limits.Iterations);
        }

        Estimate<T> estimate = method.Estimate;
        ReadOnlySpan<T> answer = status == SolveStatus.Unbounded ? witnesses.Point : estimate.Answer;
        (double objective, double violation) = status == SolveStatus.Converged ? stopTest.Figures : evaluator.Figures(answer, out _);
        lastResult = new()
        {
            Status = double.IsNaN(objective + violation) ? SolveStatus.NumericalFailure : status,
            Iterations = limits.Iterations,
            Objective = objective,
            ConstraintViolation = violation,
            Stationarity = Math.Max(estimate.Stationarity(), status == SolveStatus.PrecisionLimit ? stopTest.Absorbed(estimate) : 0),
            Consensus = estimate.Consensus(),
            Epsilon = method.Epsilon(),
        };
        answer.CopyTo(lastAnswer);
        answer.CopyTo(x);
        finished = method;
        return lastResult;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private SolveResult RunMapped(Span<T> x, SolveOptions options, bool isWarm)
    {
        if (options.Ergodic)
        {
            throw new ArgumentException("Ergodic means belong to Algorithm 5, in which no proximal term applies to a map.", nameof(options));
        }

        mapped = mapped?.Model.Fits() == true ? mapped : new(evaluator, probe, mapped);
        SolveResult? result = mapped.Run(x, options, limits, isWarm, out SolveStatus status);
        isMappedFinished = result is not null;
        return lastResult = result ?? SolveResult.WithoutPoint(status, limits.Iterations);
    }

    [MethodImpl(LaneLoop.Hot)]
    private SolveStatus Iterate(Iteration<T> method, SolveOptions options)
    {
        bool hasStopTest = options.HasStopTest;
        while (true)
        {
            if (method.Advance(limits) is SolveStatus failure)
            {
                return failure;
            }

            options.Progress?.Report(new()
            {
                Iterations = limits.Iterations,
                Objective = evaluator.SmoothValue(method.Estimate.Answer) + evaluator.PenaltyOfAnswer(method.Estimate.Answer).Value,
                Stationarity = method.Estimate.Stationarity(),
                Consensus = method.Estimate.Consensus(),
                Epsilon = method.Epsilon(),
            });

            SolveStatus? verdict = hasStopTest ? stopTest.Judge(method, limits.Iterations) ?? witnesses.Look(method.Estimate, limits) : null;
            SolveStatus? limit = limits.Reached();
            if (verdict == SolveStatus.PrecisionLimit && limit is null && method.Recover(limits.Iterations))
            {
                stopTest.ForgetStall();
            }
            else if ((verdict ?? limit) is SolveStatus status)
            {
                return status == SolveStatus.PrecisionLimit ? witnesses.LookBack(method.Estimate, limits) ?? status : status;
            }
            else if (hasStopTest && stopTest.TakeOrigin() is { IsEmpty: false } origin)
            {
                method.Start(origin, options, Start.Cold);
            }
        }
    }
}
