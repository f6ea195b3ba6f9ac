namespace Spingarn;

/// <summary>
/// Algorithm 5 on merged terms, with the gradient shared among them, steps that adapt, and Anderson extrapolation. An
/// extrapolation is only ever a trial, which a guard may reject; docs/methods.md has the argument for convergence.
/// </summary>
internal sealed class ForwardBackward<T, TLanes> : ConsensusMethod<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // The argument for convergence rests on plain steps, so they must keep coming.
    private const int LongestExtrapolatedRun = 100;

    // Each retreat shortens the steps 64 times, so this many cover any overflow that a step alone can cause.
    private const int MostFailedSteps = 10;

    // One recovery may part merged terms, and one may measure the curvature.
    private const int MostRecoveries = 2;

    // Measuring the curvature takes a gradient for each coordinate. It first comes after as many iterations, or this many, and
    // then at every fourfold. After a stall it is worth the larger number of gradients in any case.
    private const int FirstMeasurement = 24;
    private const int MeasurementGrowth = 4;
    private const int GradientsAfterStall = 256;

    // Duals and steps from a problem whose curvature differs by more than this are worse than none.
    private const double MostWarmChange = 1e3;

    // On a small problem an extrapolation costs ten generated steps, so several steps follow each. On random quadratic
    // programs that took 1.2 to 2.3 times less time up to this size, and more time beyond it.
    private const int SweepLength = 6;
    private const int LargestSwept = 64;

    // An extrapolation that fails again and again on a short memory is probably right but for a bound in its way, so shorter
    // ones are tried.
    private const int RejectionsBeforeShortening = 2;
    private const int LongestShortenedMemory = 3;
    private const int MostShortenings = 2;
    private const double Shortening = 0.25;

    // Total variation merges only under equal steps. A solve that is this slow on columns this uneven gives that up.
    private const int PatienceWithEqualSteps = 1000;
    private const double UnevenSpread = 1e4;

    private readonly Evaluator<T> evaluator;
    private readonly Descent? descend;
    private readonly Workspace<T> work;
    private readonly CurvatureProbe<T> probe;
    private readonly MergePlan<T> plan;
    private readonly GroupProxes<T, TLanes> proxes;
    private readonly Metric<T> metric;
    private readonly StepControl<T, TLanes> control;
    private readonly Anderson<T, TLanes> anderson = new();
    private readonly PrimalActiveSet<T, TLanes> activeSet;
    private readonly AlignedBuffer<T> spare;
    private AlignedBuffer<T> mixed;
    private Trial<T, TLanes> current;
    private Trial<T, TLanes> trial;
    private int extrapolatedRun;
    private int failedSteps;
    private int rejections;
    private int recoveries;
    private int sweep;
    private long nextMeasurement;
    private bool descends;
    private bool isQuadratic;
    private bool isCurvatureKnown;
    private bool hasTangent;
    private bool hasSample;

    public ForwardBackward(Evaluator<T> evaluator, ProblemKernel<T> kernel, Workspace<T> work, CurvatureProbe<T> probe)
        : this(evaluator, kernel, work, probe, new MergePlan<T>(evaluator))
    {
    }

    private ForwardBackward(Evaluator<T> evaluator, ProblemKernel<T> kernel, Workspace<T> work, CurvatureProbe<T> probe, MergePlan<T> plan)
        : base(new(evaluator, probe, plan))
    {
        this.plan = plan;
        this.evaluator = evaluator;
        this.work = work;
        this.probe = probe;

        // A generic virtual method is looked up at every call, and a delegate to it only once.
        descend = kernel.Descends ? kernel.Descend<TLanes> : null;
        int n = evaluator.Dimension;
        metric = new(n);
        current = new(n);
        trial = new(n);
        spare = new(1, n);
        control = new(metric, evaluator);
        proxes = new(evaluator, plan);
        activeSet = new(evaluator.Terms, plan, this);
        Polishers = [activeSet];
    }

    private delegate void Descent(Workspace<T> work, ref T steps, ref T v, ref T x, ref T g, int count);

    public override SolveInfo Info => new()
    {
        Method = SolveAlgorithm.ForwardBackward,
        Source = Candidate.Source,
        LinearSolver = activeSet.HasRun ? LinearSolverKind.Dense : LinearSolverKind.None,
        Factorizations = activeSet.Factorizations,
        RanGeneratedCode = RanGeneratedCode,
    };

    /// <summary>Where a polisher writes its point, padded.</summary>
    public Span<T> ProposedPoint => mixed.Padded(0);

    /// <summary>Where it writes the opposite of the gradient there.</summary>
    public Span<T> ProposedDirection => mixed.Padded(1);

    private Iterate<T> Iterate => current.Iterate;

    [MethodImpl(LaneLoop.Hot)]
    public override SolveStatus? Advance(Limits limits)
    {
        if (Candidate.IsFinite && limits.Iterations >= nextMeasurement)
        {
            Reconsider(limits.Iterations);
        }

        for (int shortenings = 0; ;)
        {
            bool extrapolates = anderson.Count > 0 && extrapolatedRun < LongestExtrapolatedRun;
            if (extrapolates && shortenings == 0)
            {
                anderson.Extrapolate(ref current.Sample, ref mixed.Head(0));
            }

            int count = extrapolates ? Math.Min(sweep, limits.Remaining) : 1;
            bool isFinite = Evaluate(ref extrapolates ? ref mixed.Head(0) : ref current.Target, count);
            limits.Iterations += Math.Min(count, limits.Remaining);
            if (isFinite && IsAccepted(extrapolates, count, limits))
            {
                Accept(SolveAlgorithm.ForwardBackward, extrapolates, limits.Iterations, forgets: extrapolates && shortenings > 0);
                return null;
            }

            if (extrapolates)
            {
                Reject(ref shortenings);
            }
            else if (!isFinite && !Retreat())
            {
                return SolveStatus.NumericalFailure;
            }

            if (Candidate.IsFinite && limits.Reached() is SolveStatus limit)
            {
                return limit;
            }
        }
    }

    /// <summary>Takes a step from what a polisher has written, and keeps it if it passes the guard of an extrapolation.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool TryProposal(Limits limits, SolveAlgorithm source)
    {
        if (!(Evaluate(ref mixed.Head(0), 1) && control.AcceptsExtrapolation(current, trial, limits.Iterations + 1, SweepLength)))
        {
            return false;
        }

        limits.Iterations++;
        Accept(source, wasExtrapolated: true, limits.Iterations, forgets: true);
        return true;
    }

    // Rounding is measured against the steps, so steps that are too short can look like the limit of precision.
    public override bool Recover(int iteration)
    {
        if (++recoveries > MostRecoveries || (isCurvatureKnown && metric.IsCurved && plan.Count == 1 && !plan.MergesTotalVariation))
        {
            return false;
        }

        if (!Unmerge())
        {
            if (evaluator.Dimension <= Math.Max(MeasurementGrowth * (long)iteration, GradientsAfterStall))
            {
                Measure();
            }

            ResetSteps();
        }

        return true;
    }

    protected override void StartFrom(ReadOnlySpan<T> x, SolveOptions options, StartMode start)
    {
        failedSteps = 0;
        recoveries = 0;
        rejections = 0;
        nextMeasurement = Math.Max(x.Length, FirstMeasurement);
        Begin(x, start, mayMergeTotalVariation: start == StartMode.Cold || !plan.HasUnmergedTotalVariation);
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Begin(ReadOnlySpan<T> x, StartMode start, bool mayMergeTotalVariation)
    {
        (int Groups, double Spread, bool Known) before = (plan.Count, plan.StepSpread, isCurvatureKnown);
        plan.Build(mayMergeTotalVariation);
        isQuadratic = true;
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            isQuadratic &= part.Function.Has(FunctionTraits.Quadratic);
        }

        Span<T> curvature = spare[0];
        curvature.Clear();
        isCurvatureKnown = probe.AddKnown(curvature);
        bool isWarm = start != StartMode.Cold && before == (plan.Count, plan.StepSpread, isCurvatureKnown);
        if (!isCurvatureKnown && !probe.AddGuessed(curvature))
        {
            // A part of the diagonal would mislead about the rest.
            curvature.Clear();
        }

        if (isCurvatureKnown || !isWarm)
        {
            double was = metric.Curvature;
            metric.Adopt(curvature, plan.StepSpread);
            isWarm &= metric.Curvature <= MostWarmChange * was && was <= MostWarmChange * metric.Curvature;
        }

        // Room for the most groups that these terms could need, so that a change of plan allocates nothing.
        int groups = plan.Count, room = Math.Max(1, evaluator.Terms.ProxParts.Length), stride = spare.Stride;
        current.Shape(groups, room, plan.GroupOf(evaluator.Terms.PrimaryProx));
        trial.Shape(groups, room, plan.GroupOf(evaluator.Terms.PrimaryProx));
        proxes.Reserve(Math.Min(room, OrderedSum<T>.MostPieces), 0, 0);
        mixed = mixed.AtLeast(room + 1, x.Length);
        anderson.Shape(groups * stride, (groups + 1) * stride, ((2 * room) + 1) * stride);

        if (!(isWarm && start == StartMode.Resume))
        {
            x.CopyTo(Iterate.Base);
        }

        // The start may lie outside the domain of a gradient. The first step is then the proxes alone.
        current.SmoothValue = evaluator.Gradient(Iterate.Base, Iterate.Gradient, wantsValue: !isQuadratic);
        hasTangent = double.IsFinite(current.SmoothValue) && Vectors<T>.IsFinite(Iterate.Gradient);
        if (!hasTangent)
        {
            Iterate.Gradient.Clear();
        }

        current.TargetFromStart(keepsSubgradients: isWarm);
        control.Start(current, isQuadratic, isWarm);
        descends = MayDescend();
        sweep = descends && isQuadratic && x.Length <= LargestSwept ? SweepLength : 1;
        Candidate.Drop();
        hasSample = false;
        extrapolatedRun = 0;
    }

    // The generated step clips last, but only with the sets that the generator knew to be bounds.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MayDescend()
    {
        ReadOnlySpan<Part<IProxFunction<T>>> parts = evaluator.Terms.ProxParts;
        bool mayDescend = descend is not null && plan.Count == 1 && evaluator.Terms.FitsKernels;
        for (int k = 0; k < parts.Length && mayDescend && parts.Length > 1; k++)
        {
            mayDescend = plan.Kinds[k] != ProxKind.Box || parts[k].Function is Bounds<T> or IInlineBounds;
        }

        return mayDescend;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsAccepted(bool isExtrapolated, int count, Limits limits)
    {
        if (!hasTangent)
        {
            return true;
        }

        bool passesGuard = isExtrapolated
            ? control.AcceptsExtrapolation(current, trial, limits.Iterations, count)
            : control.AcceptsStep(current, trial, limits.Iterations);

        // Even the shortest solve returns a point that a prox has made.
        return passesGuard || (!Candidate.IsFinite && limits.Reached() is not null);
    }

    // Shortens an extrapolation that the guard rejected, or gives it up.
    private void Reject(ref int shortenings)
    {
        bool isBlocked = plan.Count == 1 && rejections >= RejectionsBeforeShortening && anderson.Count <= LongestShortenedMemory;
        if (isBlocked && shortenings++ < MostShortenings)
        {
            Span<T> target = mixed.Padded(0, 2);
            System.Numerics.Tensors.TensorPrimitives.Lerp(current.TargetRows, target, Scalar.From<T>(Shortening), target);
            return;
        }

        anderson.Clear();
        rejections++;
    }

    // A step that was not finite may only have been long enough to overflow, or to leave a domain.
    private bool Retreat()
    {
        bool mayRetry = hasTangent && ++failedSteps <= MostFailedSteps;
        if (mayRetry)
        {
            control.Retreat();
        }

        return mayRetry;
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool Evaluate(ref T target, int count)
    {
        Iterate<T> iterate = trial.Iterate;
        trial.Aim(metric, ref target);
        iterate.HiddenRounding = 0;
        if (descends)
        {
            ref T steps = ref iterate.Head(Iterate<T>.StepsRow);
            ref T gradient = ref iterate.Head(Iterate<T>.GradientRow);
            descend!(work, ref steps, ref trial.Input(0)[0], ref iterate.Head(Iterate<T>.PointRow(0)), ref gradient, count);
            RanGeneratedCode = true;
            trial.Average();
            trial.SmoothValue = isQuadratic ? 0 : evaluator.SmoothValue(iterate.Base);
        }
        else
        {
            iterate.HiddenRounding = proxes.Apply(trial);
            if (double.IsNaN(iterate.HiddenRounding))
            {
                return false;
            }

            trial.Average();
            trial.SmoothValue = evaluator.Gradient(iterate.Base, iterate.Gradient, wantsValue: !isQuadratic);
        }

        trial.Penalty = plan.Count == 1 ? evaluator.Penalty(iterate.Base) : 0;
        trial.Finish(metric);

        // A penalty is infinite here only if a merged box has clipped the point out of its domain.
        return double.IsFinite(trial.SquaredResidual + trial.SmoothValue + trial.Penalty);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Accept(SolveAlgorithm source, bool wasExtrapolated, int iteration, bool forgets)
    {
        if (forgets)
        {
            anderson.Clear();
        }
        else if (hasSample && (plan.Count == 1 || trial.Scale == current.Scale))
        {
            // With one group the samples do not depend on the scale, so the memory outlives a change of it.
            anderson.Add(ref current.Sample, ref trial.Sample, trial.SquaredResidual);
        }

        (current, trial) = (trial, current);
        Candidate.Take(Iterate, source);
        hasTangent = true;
        hasSample = true;
        extrapolatedRun = wasExtrapolated ? extrapolatedRun + 1 : 0;
        if (plan.Count > 1)
        {
            control.Balance(current, iteration);
            if (metric.Scale != current.Scale)
            {
                anderson.Clear();
            }
        }
    }

    // A slow solve can afford a better metric.
    private void Reconsider(int iteration)
    {
        const int Last = StepControl<T, TLanes>.CautiousFrom;
        nextMeasurement = iteration < Last ? Math.Min(MeasurementGrowth * iteration, Last) : long.MaxValue;
        if (iteration >= PatienceWithEqualSteps && Unmerge())
        {
            return;
        }

        if (iteration >= evaluator.Dimension && plan.StepSpread > 1 && Measure())
        {
            ResetSteps();
        }
    }

    private bool Unmerge()
    {
        bool helps = plan.MergesTotalVariation && (metric.Spread > UnevenSpread || !isCurvatureKnown);
        if (helps)
        {
            Begin(Iterate.Base, StartMode.Cold, mayMergeTotalVariation: false);
        }

        return helps;
    }

    private bool Measure()
    {
        bool isMeasured = !isCurvatureKnown && probe.Measure(Iterate.Base, spare[0]) && Vectors<T>.LargestMagnitude(spare[0]) > 0;
        if (isMeasured)
        {
            metric.Adopt(spare[0], plan.StepSpread);
        }

        return isMeasured;
    }

    private void ResetSteps()
    {
        control.Start(current, isQuadratic, isWarm: false);
        anderson.Clear();
        hasSample = false;
    }
}
