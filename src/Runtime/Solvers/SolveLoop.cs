using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// The one driver, and the one place where a solve gets its status. A method and its polishers propose candidates, the stop
/// test judges them, and now and then the witness schedule looks for proof that there is no solution.
/// </summary>
internal sealed class SolveLoop<T, TLanes> : Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private readonly ProblemKernel<T> kernel;
    private readonly Evaluator<T> evaluator;
    private readonly MethodChoice<T, TLanes> methods;
    private readonly Centring<T> centring;
    private readonly StopTest<T> stopTest;
    private readonly PolishSchedule polishing = new();
    private readonly Limits limits = new();
    private readonly T[] lastAnswer;
    private readonly bool isRemote;
    private WitnessSchedule witnesses;
    private IMethod<T>? started;
    private IMethod<T>? finished;
    private SolveResult lastResult;
    private int isBusy;

    public SolveLoop(ProblemKernel<T> kernel)
        : base(kernel.Dimension)
    {
        this.kernel = kernel;
        isRemote = kernel is IRemoteTerms<T>;
        evaluator = new(new(Dimension));
        methods = new(evaluator, kernel);
        centring = new(evaluator);
        stopTest = new(evaluator);
        lastAnswer = new T[Dimension];
    }

    public override SolveInfo Info => started is null ? default : started.Info with
    {
        Gap = lastResult.Status == SolveStatus.Converged && finished is not null ? stopTest.Evidence : GapEvidence.None,
        SkipReason = polishing.SkipReason ?? started.Info.SkipReason,
    };

    private bool HasWitness => lastResult.Status is SolveStatus.Infeasible or SolveStatus.Unbounded;

    [MethodImpl(LaneLoop.Hot)]
    public override SolveResult Solve(Span<T> x, SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        if (Interlocked.Exchange(ref isBusy, 1) != 0)
        {
            throw new InvalidOperationException(
                "This solver is already solving. Create one solver for each thread; they can share the problem.");
        }

        try
        {
            options ??= SolveOptions.Default;
            using WorkerPool.Scope scope = evaluator.Pool.Begin(options.Threads);
            limits.Start(options.MaxIterations, options.TimeLimit, cancellationToken);

            // Other processes wait for this one's replies, so it must not stop on its own.
            using var interruptions = new InterruptionScope(isRemote ? null : limits.Interrupter);
            IMethod<T> method = Start(x, options);
            SolveStatus status = IterateUntilInterrupted(method, options);
            return Conclude(method, status, x);
        }
        catch (InterruptedException)
        {
            // Set-up was cut short, and may have left a model half updated.
            methods.ForgetModel();
            return SolveResult.WithoutPoint(limits.Interruption()!.Value, limits.Iterations);
        }
        finally
        {
            Volatile.Write(ref isBusy, 0);
        }
    }

    public override Certificate GetCertificate()
    {
        IMethod<T> method = finished ?? throw NoAnswer("certificate");
        var writer = new CertificateWriter<T>(centring.Active is null ? evaluator : Evaluator<T>.Of(kernel.Describe()), centring.Active);
        return HasWitness ? writer.WriteWitness(method.Witnesses, lastResult.Status) : writer.Write(method.Candidate, lastResult.Objective);
    }

    public override void GetMultipliers(string name, Span<T> multipliers, int element = 0)
    {
        IMethod<T> method = finished ?? throw NoAnswer("multiplier");
        if (HasWitness)
        {
            throw new InvalidOperationException(
                $"There are no multipliers: the last solve ended as {lastResult.Status}. Its certificate holds the witness.");
        }

        int prox = evaluator.Terms.FindProx(name, element);
        Part<IProxFunction<T>> part = evaluator.Terms.ProxParts[prox];
        int rows = part.HasNoRows ? 0 : part.Map?.Rows ?? Dimension;
        Require.Length(multipliers.Length, rows, nameof(GetMultipliers), nameof(multipliers));
        method.Candidate.CopyMultipliers(prox, multipliers);
    }

    public override InclusionCertificate GetErgodicCertificate() => (finished as SpingarnMethod<T, TLanes>)?.Means?.ToCertificate()
        ?? throw new InvalidOperationException("There is no ergodic certificate: solve with Method.Plain and Ergodic = true first.");

    internal override void Obey(Limits outer) => limits.Outer = outer;

    private static InvalidOperationException NoAnswer(string wanted) =>
        new($"There is no {wanted}: no solve has run, or the last one threw or reached no finite point.");

    [MethodImpl(LaneLoop.Hot)]
    private IMethod<T> Start(ReadOnlySpan<T> x, SolveOptions options)
    {
        Require.Finite(x, Dimension, nameof(Solve));
        if (options is { Ergodic: true, Method: not Method.Plain })
        {
            throw new ArgumentException("Ergodic means belong to the paper's own iterates, so they need Method.Plain.", nameof(options));
        }

        IMethod<T>? previous = finished;
        started = null;
        finished = null;
        evaluator.Bind(kernel);
        CentredLoss<T>? previousCentred = centring.Active;
        ReadOnlySpan<T> point = centring.Apply(x, options);
        IMethod<T> method = methods.Choose(options, ref previous);

        // After a failure or a witness, the duals and steps have run off and are worth nothing.
        bool isSameRoute = previous == method && ReferenceEquals(previousCentred?.Loss, centring.Active?.Loss);
        bool isWarm = options.WarmStart && isSameRoute && lastResult.Status <= SolveStatus.PrecisionLimit;
        StartMode start = StartMode.Cold;
        if (isWarm)
        {
            start = MemoryMarshal.AsBytes(x).SequenceEqual(MemoryMarshal.AsBytes<T>(lastAnswer)) ? StartMode.Resume : StartMode.Warm;
        }

        method.Start(point, options, start);
        polishing.Start(method.Polishers, options, isWarm);
        stopTest.Start(options, isWarm);
        witnesses = new(method.Witnesses.FirstLook);
        return started = method;
    }

    [MethodImpl(LaneLoop.Hot)]
    private SolveStatus IterateUntilInterrupted(IMethod<T> method, SolveOptions options)
    {
        try
        {
            return Iterate(method, options);
        }
        catch (InterruptedException) when (method.Candidate.KeepsBestPoint)
        {
            // A factorization that is cut short loses only its own step.
            return limits.Interruption()!.Value;
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private SolveStatus Iterate(IMethod<T> method, SolveOptions options)
    {
        Candidate<T> candidate = method.Candidate;
        while (true)
        {
            Polisher? polisher = polishing.Propose(limits, witnesses.NextLook);
            if (polisher is not null)
            {
                ReportProgress(candidate, options);
            }
            else if (Advance(method, options) is SolveStatus failure)
            {
                return failure;
            }

            SolveStatus? verdict = stopTest.Judge(candidate, limits.Iterations);
            if (verdict is null && options.HasStopTest && polishing.MethodSteps(limits) > 0)
            {
                verdict = witnesses.Look(method.Witnesses, limits);
            }

            SolveStatus? limit = verdict == SolveStatus.Converged ? null : limits.Reached();
            if (verdict == SolveStatus.PrecisionLimit && limit is null && method.Recover(limits.Iterations))
            {
                stopTest.ForgetStall();
            }
            else if (verdict == SolveStatus.PrecisionLimit)
            {
                return WitnessSchedule.LookLast(method.Witnesses, limits) ?? verdict.Value;
            }
            else if ((verdict ?? limit) is SolveStatus status)
            {
                return status;
            }

            if (polisher is null)
            {
                method.Review();
            }
            else
            {
                polisher.Review();
            }
        }
    }

    // Takes the method to its next candidate that is due for the stop test.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private SolveStatus? Advance(IMethod<T> method, SolveOptions options)
    {
        do
        {
            if (method.Advance(limits) is SolveStatus failure)
            {
                return failure;
            }

            ReportProgress(method.Candidate, options);
        }
        while (!method.IsDueForTest);

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReportProgress(Candidate<T> candidate, SolveOptions options)
    {
        if (options.Progress is not null && candidate.IsFinite)
        {
            SolveProgress progress = candidate.Progress(limits.Iterations);

            // The callback may build or update functions of its own, and that work is not the solve's to interrupt.
            using var uninterrupted = new InterruptionScope(null);
            options.Progress(progress);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private SolveResult Conclude(IMethod<T> method, SolveStatus status, Span<T> x)
    {
        ReadOnlySpan<T> startOfRay = status == SolveStatus.Unbounded ? method.Witnesses.Point : [];
        if (!method.Candidate.Conclude(status, startOfRay, lastAnswer, out SolveResult result))
        {
            return lastResult = SolveResult.WithoutPoint(status, limits.Iterations);
        }

        if (centring.Active is not null)
        {
            centring.Restore(lastAnswer);
            result = result with { Objective = centring.Objective(lastAnswer) };
        }

        bool isNumber = !double.IsNaN(result.Objective + result.ConstraintViolation);
        lastAnswer.CopyTo(x);
        finished = method;
        return lastResult = result with { Status = isNumber ? status : SolveStatus.NumericalFailure, Iterations = limits.Iterations };
    }
}
