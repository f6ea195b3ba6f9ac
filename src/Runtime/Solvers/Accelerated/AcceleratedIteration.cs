namespace Spingarn;

/// <summary>
/// Algorithm 5 on merged terms, with the gradient shared among them, steps that adapt, and Anderson extrapolation. An
/// extrapolation is only ever a trial, which a guard may reject; docs/methods.md has the argument for convergence.
/// </summary>
internal sealed class AcceleratedIteration<T, TLanes> : Iteration<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // The argument for convergence rests on plain steps, so they must keep coming.
    private const int LongestExtrapolatedRun = 100;
    private const int MostFailedSteps = 10;
    private const int MostRecoveries = 2;

    // On a small problem an extrapolation costs ten generated steps, so several steps follow each. On random quadratic
    // programs that took 1.2 to 2.3 times less time up to this size, and more time beyond it.
    private const int SweepLength = 6;
    private const int LargestSwept = 64;

    // A leap that fails again and again on a short memory is probably right but for a bound in its way, so shorter ones are tried.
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
    private readonly FinishSchedule<T, TLanes> finish = new();
    private readonly AlignedBuffer<T> spare;
    private AlignedBuffer<T> mixed;
    private Trial<T, TLanes> current;
    private Trial<T, TLanes> trial;
    private T[][]? shares;
    private int extrapolatedRun;
    private int failedSteps;
    private int rejections;
    private int recoveries;
    private int sweep;
    private long nextMeasurement;
    private bool isQuadratic;
    private bool isCurvatureKnown;
    private bool hasTangent;
    private bool hasSample;

    public AcceleratedIteration(Evaluator<T> evaluator, ProblemKernel<T> kernel, Workspace<T> work, CurvatureProbe<T> probe)
    {
        (this.evaluator, this.work, this.probe) = (evaluator, work, probe);

        // A generic virtual method is looked up at every call, and a delegate to it only once.
        descend = kernel.Descends ? kernel.Descend<TLanes> : null;
        int n = evaluator.Dimension;
        (plan, metric, current, trial, spare) = (new(evaluator), new(n), new(n), new(n), new(1, n));
        (control, proxes) = (new(metric, evaluator), new(evaluator, plan));
    }

    private delegate void Descent(Workspace<T> work, ref T steps, ref T v, ref T x, ref T g, int count);

    public override bool KeepsSmoothTermsAtBase => true;

    public override Estimate<T> Estimate => current.Estimate;

    private bool Descends => descend is not null && plan.Count == 1 && evaluator.Terms.FitsKernels;

    public override void Start(ReadOnlySpan<T> x, SolveOptions options, Start start)
    {
        (failedSteps, recoveries, rejections, nextMeasurement) = (0, 0, 0, Math.Max(x.Length, 24));
        Begin(x, start, mayMergeTotalVariation: start == Spingarn.Start.Cold || !plan.HasUnmergedTotalVariation);
        finish.Start(evaluator.Terms, isWanted: plan.Count == 1 && options.HasStopTest, isWarm: start != Spingarn.Start.Cold);
    }

    [MethodImpl(LaneLoop.Hot)]
    public override SolveStatus? Advance(Limits limits)
    {
        if (HasEstimate && limits.Iterations >= nextMeasurement)
        {
            Reconsider(limits.Iterations);
        }

        if (HasEstimate && finish.IsDue(Estimate, limits.Iterations) && Finish(limits))
        {
            return null;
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
            bool isAccepted = isFinite && (!hasTangent || (extrapolates
                ? control.AcceptsExtrapolation(current, trial, limits.Iterations, count)
                : control.AcceptsStep(current, trial, limits.Iterations)));

            // Even the shortest solve returns a point that a prox has made.
            if (isAccepted || (isFinite && !HasEstimate && limits.Reached() is not null))
            {
                Accept(extrapolates, limits.Iterations, forgets: extrapolates && shortenings > 0);
                return null;
            }

            if (extrapolates && plan.Count == 1 && rejections >= RejectionsBeforeShortening && anderson.Count <= LongestShortenedMemory && shortenings++ < MostShortenings)
            {
                Span<T> leap = mixed.Padded(0, 2);
                System.Numerics.Tensors.TensorPrimitives.Lerp(current.TargetRows, leap, Scalar.From<T>(Shortening), leap);
            }
            else if (extrapolates)
            {
                anderson.Clear();
                rejections++;
            }
            else if (!isFinite)
            {
                // The step may only have been long enough to overflow, or to leave a domain.
                if (!hasTangent || ++failedSteps > MostFailedSteps)
                {
                    return SolveStatus.NumericalFailure;
                }

                control.Retreat();
            }

            if (HasEstimate && limits.Reached() is SolveStatus limit)
            {
                return limit;
            }
        }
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
            _ = evaluator.Dimension <= Math.Max(4 * iteration, 256) && Measure();
            ResetSteps();
        }

        return true;
    }

    public override double Epsilon()
    {
        TermList<T> terms = evaluator.Terms;
        double epsilon = 0;
        for (int i = 0; i < terms.Count && plan.Count > 1; i++)
        {
            if (terms.SmoothOf(i) is ISmoothFunction<T> f && terms.ProxPosition(i) is int prox and not Pairing.None)
            {
                double value = evaluator.Tangent(f, Estimate.Base, spare[0]);
                epsilon += evaluator.Compare(f, Estimate.Base, value, spare[0], Estimate.Point(plan.GroupOf(prox))).Epsilon;
            }
        }

        return epsilon;
    }

    [MethodImpl(LaneLoop.Hot)]
    public override ReadOnlySpan<T> PointOf(int term) => Estimate.Point(plan.GroupOf(evaluator.Terms.ProxPosition(term)));

    public override void Explain(int term, Span<T> point, Span<T> subgradient)
    {
        int prox = evaluator.Terms.ProxPosition(term);
        if (prox == Pairing.None)
        {
            Estimate.Base.CopyTo(point);
            subgradient.Clear();
            return;
        }

        shares ??= new T[evaluator.Terms.ProxParts.Length][];
        if (shares[prox] is null)
        {
            SubgradientSplit.Split(evaluator, plan, plan.GroupOf(prox), Estimate, shares);
        }

        PointOf(term).CopyTo(point);
        shares[prox].CopyTo(subgradient);
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Begin(ReadOnlySpan<T> x, Start start, bool mayMergeTotalVariation)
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
        bool isWarm = start != Spingarn.Start.Cold && before == (plan.Count, plan.StepSpread, isCurvatureKnown);
        if (!isCurvatureKnown && !probe.AddGuessed(curvature))
        {
            // A part of the diagonal would mislead about the rest.
            curvature.Clear();
        }

        if (isCurvatureKnown || !isWarm)
        {
            // Duals and steps from a problem of quite another scale are worse than none.
            double was = metric.Curvature;
            metric.Adopt(curvature, plan.StepSpread);
            isWarm &= metric.Curvature <= 1e3 * was && was <= 1e3 * metric.Curvature;
        }

        // Room for the most groups that these terms could need, so that a change of plan allocates nothing.
        int groups = plan.Count, room = Math.Max(1, evaluator.Terms.ProxParts.Length), stride = spare.Stride;
        current.Shape(groups, room, plan.GroupOf(evaluator.Terms.PrimaryProx));
        trial.Shape(groups, room, plan.GroupOf(evaluator.Terms.PrimaryProx));
        proxes.Reserve(Math.Min(room, OrderedSum<T>.MostPieces), 0, 0);
        mixed = mixed.AtLeast(room + 1, x.Length);
        anderson.Shape(groups * stride, (groups + 1) * stride, ((2 * room) + 1) * stride);

        if (!(isWarm && start == Spingarn.Start.Resume))
        {
            x.CopyTo(Estimate.Base);
        }

        // The start may lie outside the domain of a gradient. The first step is then the proxes alone.
        current.SmoothValue = evaluator.Gradient(Estimate.Base, Estimate.Gradient, wantsValue: !isQuadratic);
        hasTangent = double.IsFinite(current.SmoothValue) && Vectors<T>.IsFinite(Estimate.Gradient);
        if (!hasTangent)
        {
            Estimate.Gradient.Clear();
        }

        current.TargetFromStart(keepsSubgradients: isWarm);
        control.Start(current, isQuadratic, isWarm);
        sweep = Descends && isQuadratic && x.Length <= LargestSwept ? SweepLength : 1;
        (HasEstimate, hasSample, extrapolatedRun, shares) = (false, false, 0, null);
    }

    // The exact finish is one more trial, under the guard of an extrapolation.
    [MethodImpl(LaneLoop.Hot)]
    private bool Finish(Limits limits)
    {
        finish.Propose(Estimate, limits.Iterations, mixed.Padded(0), mixed.Padded(1));
        if (!(Evaluate(ref mixed.Head(0), 1) && control.AcceptsExtrapolation(current, trial, limits.Iterations + 1, SweepLength)))
        {
            return false;
        }

        Accept(wasExtrapolated: true, ++limits.Iterations, forgets: true);
        return true;
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool Evaluate(ref T target, int count)
    {
        Estimate<T> estimate = trial.Estimate;
        trial.Aim(metric, ref target);
        estimate.HiddenRounding = 0;
        if (Descends)
        {
            descend!(
                work, ref estimate.Head(Estimate<T>.StepsRow), ref trial.Input(0)[0], ref estimate.Head(Estimate<T>.PointRow(0)), ref estimate.Head(Estimate<T>.GradientRow), count);
            trial.Average();
            trial.SmoothValue = isQuadratic ? 0 : evaluator.SmoothValue(estimate.Base);
        }
        else
        {
            estimate.HiddenRounding = proxes.Apply(trial);
            if (double.IsNaN(estimate.HiddenRounding))
            {
                return false;
            }

            trial.Average();
            trial.SmoothValue = evaluator.Gradient(estimate.Base, estimate.Gradient, wantsValue: !isQuadratic);
        }

        trial.Penalty = plan.Count == 1 ? evaluator.Penalty(estimate.Base) : 0;
        trial.Finish(metric);

        // A penalty is infinite here only if a merged box has clipped the point out of its domain.
        return double.IsFinite(trial.SquaredResidual + trial.SmoothValue + trial.Penalty);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Accept(bool wasExtrapolated, int iteration, bool forgets)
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
        (HasEstimate, hasTangent, hasSample) = (true, true, true);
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

    // A slow solve can afford better units. Measuring takes n gradients, so it waits until as many have been spent.
    private void Reconsider(int iteration)
    {
        nextMeasurement = iteration < StepControl<T, TLanes>.CautiousFrom ? Math.Min(4L * iteration, StepControl<T, TLanes>.CautiousFrom) : long.MaxValue;
        if (!(iteration >= PatienceWithEqualSteps && Unmerge()) && iteration >= evaluator.Dimension && plan.StepSpread > 1 && Measure())
        {
            ResetSteps();
        }
    }

    private bool Unmerge()
    {
        bool helps = plan.MergesTotalVariation && (metric.Spread > UnevenSpread || !isCurvatureKnown);
        if (helps)
        {
            Begin(Estimate.Base, Spingarn.Start.Cold, mayMergeTotalVariation: false);
        }

        return helps;
    }

    private bool Measure()
    {
        bool isMeasured = !isCurvatureKnown && probe.Measure(Estimate.Base, spare[0]) && Vectors<T>.LargestMagnitude(spare[0]) > 0;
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
