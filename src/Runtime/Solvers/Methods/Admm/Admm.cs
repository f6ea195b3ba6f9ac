namespace Spingarn;

/// <summary>The method for a problem in which some φ applies to a map: <see cref="AdmmSteps{T}"/>, looked at now and then.</summary>
internal sealed class Admm<T> : IMethod<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A look costs about two steps, so the looks thin out to one in eight of the steps so far.
    private const int ShortestPause = 4;
    private const int PauseDivisor = 8;

    // Where there is no solution, a polisher's multipliers have run off. Only a point with a smaller backward error is a start.
    private const double UsefulError = 1e-3;

    private readonly StackedModel<T> model;
    private readonly AdmmSteps<T> steps;
    private readonly NewtonWitnessFinder<T> witnesses;
    private SolveOptions options = SolveOptions.Default;
    private SolveStatus? failure;
    private int stepCount;
    private long nextLook;
    private int factorizationsBefore;
    private bool isWarm;
    private bool keepsPenalty;
    private bool isReviewed;

    public Admm(Evaluator<T> evaluator, CurvatureProbe<T> probe, Admm<T>? previous)
    {
        model = new(evaluator, probe);
        Penalty = new(model);
        Candidate = new(model);
        X = model.NewColumns();
        Y = model.NewRows();
        steps = new(model, Penalty);
        var newton = new SemismoothNewton<T>(model, this);
        witnesses = new(model, this, newton);
        Polishers = [new DualActiveSet<T>(model, this), newton];

        // New matrices of the same shape leave the last multipliers a good start.
        if (previous?.model.Blocks.Rows == model.Blocks.Rows)
        {
            previous.Candidate.Iterate.S.AsSpan().CopyTo(Candidate.Iterate.S);
        }
    }

    public StackedCandidate<T> Candidate { get; }

    public PenaltyParameters<T> Penalty { get; }

    /// <summary>The start, and then the iterate of the last look.</summary>
    public double[] X { get; }

    /// <summary>The multipliers of the last look.</summary>
    public double[] Y { get; }

    /// <summary>The backward error of that iterate.</summary>
    public BackwardError Error { get; private set; }

    /// <summary>What gave the answer that this solve starts warm from, if any.</summary>
    public SolveAlgorithm WarmSource { get; private set; }

    /// <summary>Whether this solve has looked at an iterate of ADMM's own.</summary>
    public bool HasBegun { get; private set; }

    /// <summary>About how many multiply-adds a step takes.</summary>
    public double StepCost => steps.Cost;

    public double Tolerance => options.RelativeTolerance<T>();

    public Polisher[] Polishers { get; }

    public IWitnessFinder<T> Witnesses => witnesses;

    public bool IsDueForTest { get; private set; }

    public SolveInfo Info => new()
    {
        Method = SolveAlgorithm.Admm,
        Source = Candidate.Source,
        LinearSolver = HasBegun ? model.AdmmKkt.Kind : LinearSolverKind.Dense,
        Factorizations = model.Factorizations - factorizationsBefore,
    };

    Candidate<T> IMethod<T>.Candidate => Candidate;

    /// <summary>Whether the terms still have the matrices that this was made for.</summary>
    public bool Fits() => model.Fits();

    [MethodImpl(LaneLoop.Hot)]
    public void Start(ReadOnlySpan<T> x, SolveOptions options, StartMode start)
    {
        this.options = options;
        isWarm = start != StartMode.Cold;
        WarmSource = isWarm ? Candidate.Source : SolveAlgorithm.None;
        keepsPenalty = isWarm && HasBegun;
        HasBegun = false;
        factorizationsBefore = model.Factorizations;
        Scalar.Widen(x, X);
        model.Bind(X);
        Candidate.Start(options);
    }

    [MethodImpl(LaneLoop.Hot)]
    public SolveStatus? Advance(Limits limits)
    {
        if (!HasBegun)
        {
            // The first iteration only looks at the start, which may be the solution.
            Begin();
            limits.Iterations++;
        }
        else if ((failure ?? limits.Reached()) is SolveStatus status)
        {
            return status;
        }
        else
        {
            Rebalance();
            TakeSteps(limits);
        }

        IsDueForTest = stepCount >= nextLook || failure is not null || limits.Reached() is not null;
        if (IsDueForTest)
        {
            // Only the plain method, whose steps no look steers, looks for the sake of progress alone.
            bool looksOften = options.HasStopTest || (options.Progress is not null && options.Method == Method.Plain);
            int pause = Math.Clamp(stepCount / PauseDivisor, ShortestPause, StackedCandidate<T>.LongestPause);
            nextLook = looksOften ? stepCount + pause : long.MaxValue;
        }

        steps.Latest(X, Y);
        Candidate.Take(X, Y, Penalty.Rows, SolveAlgorithm.Admm);
        return null;
    }

    public void Review()
    {
        Error = model.Evaluator.Terms.PrimaryProx == Pairing.None ? Candidate.Error : Candidate.Inspect(X, Y, Penalty.Rows);
        isReviewed = true;
    }

    // A polisher that stalls before the first step has not shown that ADMM would.
    public bool Recover(int iteration) => !HasBegun;

    private void Begin()
    {
        if (Candidate.HasHeldPoint)
        {
            isWarm = Candidate.LeastError.Largest < UsefulError && Candidate.Restore();
            keepsPenalty &= isWarm;
            if (isWarm)
            {
                Candidate.Iterate.X.AsSpan().CopyTo(X);
            }
        }

        X.AsSpan().CopyTo(steps.X);
        Array.Clear(steps.Y);
        if (isWarm)
        {
            Candidate.Iterate.S.AsSpan().CopyTo(steps.Y);
        }

        HasBegun = true;
        failure = null;
        stepCount = 0;
        nextLook = 0;
        isReviewed = false;
        Penalty.Start(keepsPenalty);
        Candidate.ExpectSteps(Penalty.First);
        steps.Start(options);
        witnesses.Start(X);
    }

    // It waits until the polishers have had their turn, which may spare it the factorization.
    private void Rebalance()
    {
        if (isReviewed && options.Method != Method.Plain && stepCount > 0 && Penalty.Rebalance(Error, stepCount))
        {
            steps.Reweigh();
        }

        isReviewed = false;
    }

    // A failure is held back until the last finite iterate has been judged.
    [MethodImpl(LaneLoop.Hot)]
    private void TakeSteps(Limits limits)
    {
        bool reportsEachStep = options.Progress is not null && options.Method != Method.Plain;
        do
        {
            limits.Iterations++;
            failure = steps.Step(++stepCount);
        }
        while (!reportsEachStep && stepCount < nextLook && failure is null && limits.Reached() is null);
    }
}
