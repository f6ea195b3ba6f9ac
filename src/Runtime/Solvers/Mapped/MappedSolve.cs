namespace Spingarn;

/// <summary>
/// The solve of a problem in which some φ applies to a map of x. Ordinary steps converge on their own. The two finishes
/// only offer points, within a share of the work, and the referee judges every point alike.
/// </summary>
internal sealed class MappedSolve<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Newton steps usually win, so they may take this many times the work of the ordinary ones, unless each is very dear.
    private const double FinishShare = 8;
    private const int FirstFinish = 16;
    private const int WarmFinishSteps = 30;
    private const int MostRefinements = 2;

    private readonly MappedModel<T> model;
    private readonly StepWeights<T> weights;
    private readonly OrdinarySteps<T> steps;
    private readonly ActiveSet? activeSet;
    private readonly NewtonFinish<T> finish;
    private readonly Referee<T> referee;
    private readonly MappedWitnessSearch<T> witnesses;
    private readonly double[] x;
    private readonly double[] y;
    private Finisher finisher;
    private double credit;
    private bool isFinishing;

    public MappedSolve(Evaluator<T> evaluator, CurvatureProbe<T> probe, MappedSolve<T>? previous)
    {
        model = new(evaluator, probe);
        (weights, finish, referee, x, y) = (new(model), new(model), new(model), model.NewColumns(), model.NewRows());
        (steps, witnesses) = (new(model, weights), new(model, finish.Envelope));
        activeSet = model.Condensed is CondensedForm form ? new(form) : null;

        // New matrices of the same shape leave the last multipliers a good start.
        if (previous?.model.Blocks.Rows == model.Blocks.Rows)
        {
            previous.Reading.S.AsSpan().CopyTo(Reading.S);
        }
    }

    private enum Finisher
    {
        None,
        ActiveSet,
        Newton,
    }

    public MappedModel<T> Model => model;

    public Reading<T> Reading => referee.Reading;

    public MappedWitnessSearch<T> Witnesses => witnesses;

    /// <summary>Solves, and overwrites the start unless the result is null because no point was finite.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public SolveResult? Run(Span<T> start, SolveOptions options, Limits limits, bool isWarm, out SolveStatus status)
    {
        Scalar.Widen<T>(start, x);
        model.Bind(x);
        referee.Start(options);
        (Finisher last, finisher) = (isWarm ? finisher : Finisher.None, Finisher.None);
        bool mayFinish = options.Method != Method.Plain && options.HasStopTest;
        if (mayFinish && activeSet is not null && model.Blocks.AreAllBoxes && model.Condensed!.IsDefinite)
        {
            if (SettleActiveSet(activeSet, limits, last == Finisher.ActiveSet) || (last == Finisher.ActiveSet && limits.Remaining > 0 && SettleActiveSet(activeSet, limits, isWarm: false)))
            {
                (finisher, status) = (Finisher.ActiveSet, SolveStatus.Converged);
                return Answer(start, status, limits);
            }

            // Where there is no solution, the multipliers have run off.
            (isWarm, last) = (referee.Best.Error < 1e-3 && referee.Restore(), Finisher.None);
            Scalar.Widen(isWarm ? model.Smooth.Narrow(Reading.X) : start, x);
        }

        x.AsSpan().CopyTo(steps.X);
        (isWarm ? Reading.S : y).AsSpan().CopyTo(steps.Y);
        steps.Y.AsSpan(0, isWarm ? 0 : steps.Y.Length).Clear();
        status = limits.Iterations > 0 && limits.Reached() is SolveStatus limit ? limit : IterateUntilInterrupted(options, limits, isWarm && last != Finisher.ActiveSet && weights.Rho > 0, mayFinish && model.TakesNewtonSteps, last == Finisher.Newton);
        bool isFinite = status == SolveStatus.Converged || (status == SolveStatus.Unbounded ? witnesses.ReadStart(Reading, weights.Finished) : referee.Restore());
        return isFinite ? Answer(start, status, limits) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private SolveResult Answer(Span<T> result, SolveStatus status, Limits limits)
    {
        SolveResult figures = Reading.Result(status, limits.Iterations);
        Scalar.Narrow(Reading.X, result);
        return figures;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool SettleActiveSet(ActiveSet set, Limits limits, bool isWarm)
    {
        Blocks<T> blocks = model.Blocks;
        limits.Iterations += Math.Min(limits.Remaining, 1 + set.Solve(model.Smooth.LinearPart, blocks.Lower, blocks.Upper, isWarm, limits.Remaining - 1, x, y));
        weights.ApplyFinished();
        for (int refinements = 0, changes = 0; referee.Offer(x, y, weights.Finished, limits.Iterations) != SolveStatus.Converged; refinements++)
        {
            if (refinements == MostRefinements || limits.Remaining == 0 || !(set.IsFeasible || referee.Last.Error < 1e-2) || !Reading.Take(x, y, weights.Finished))
            {
                return false;
            }

            // A change of the set earns further refinements, but only as many in all as there are coordinates.
            bool hasChanged = set.Refine(Reading.Residual, blocks.Lower, blocks.Upper, x, y);
            refinements = hasChanged && changes++ < model.Dimension ? -1 : refinements;
            limits.Iterations++;
        }

        return true;
    }

    // The referee has a copy of the best point, so a factorization that is cut short loses only its own step.
    [MethodImpl(LaneLoop.Hot)]
    private SolveStatus IterateUntilInterrupted(SolveOptions options, Limits limits, bool isWarm, bool mayFinish, bool resumesFinish)
    {
        try
        {
            return Iterate(options, limits, isWarm, mayFinish, resumesFinish);
        }
        catch (InterruptedException)
        {
            return limits.Interruption()!.Value;
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private SolveStatus Iterate(SolveOptions options, Limits limits, bool isWarm, bool mayFinish, bool resumesFinish)
    {
        weights.Start(isWarm);
        referee.ExpectSteps(weights.First);
        steps.Start(options);
        witnesses.Start(steps.X);
        (credit, isFinishing) = (resumesFinish ? WarmFinishSteps * finish.Cost : 0, false);
        limits.Iterations++;
        for (long count = 0, nextLook = 0, nextBalance = 8, nextFinish = resumesFinish ? 0 : FirstFinish; ; count++, limits.Iterations++)
        {
            // The first iteration only reads the start, which may be the solution.
            SolveStatus? failure = count == 0 ? null : steps.Step((int)count), limit = limits.Reached();
            credit += (finish.Cost > 2 * FinishShare * steps.Cost ? 1 : FinishShare) * steps.Cost;
            if (count < nextLook && failure is null && limit is null)
            {
                continue;
            }

            nextLook = options.HasStopTest || options.Progress is not null ? count + Math.Clamp(count / 8, 4, 32) : long.MaxValue;
            steps.Latest(x, y);
            SolveStatus? status = referee.Offer(x, y, weights.Rows, limits.Iterations) ?? failure ?? limit;
            Verdict verdict = status is null && model.Evaluator.Terms.PrimaryProx != Pairing.None ? referee.Inspect(x, y, weights.Rows) : referee.Last;
            if (status is null && mayFinish && count >= nextFinish && (!isFinishing || verdict.Error < 0.1 * finish.Error))
            {
                finish.Start(x, y, weights.Rho, verdict, keepsSteps: resumesFinish && count == 0);
                (isFinishing, nextFinish) = (true, Math.Max(FirstFinish, 2 * count));
            }

            status ??= Finish(options, limits);
            if (options.HasStopTest && (status is null ? witnesses.IsDue(limits) : status == SolveStatus.PrecisionLimit))
            {
                status = witnesses.Look(referee.Best, isFinishing ? finish.X : x, weights.First, limits, isLast: status is not null) ?? status;
            }

            status ??= limits.Reached();
            if (status is not null)
            {
                return status.Value;
            }

            if (options.Method != Method.Plain && count > 0 && weights.Balance(verdict, count >= nextBalance ? 5 : count < 1000 ? 90 : double.PositiveInfinity))
            {
                steps.Reweigh();
            }

            nextBalance = count >= nextBalance ? 2 * count : nextBalance;
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private SolveStatus? Finish(SolveOptions options, Limits limits)
    {
        for (; isFinishing && credit >= finish.Cost && limits.Reached() is null && !witnesses.IsDue(limits); credit -= finish.Cost)
        {
            NewtonOutcome outcome = finish.Advance();
            (isFinishing, limits.Iterations) = (outcome != NewtonOutcome.Failed, limits.Iterations + 1);
            if (outcome == NewtonOutcome.Settled)
            {
                if (referee.Offer(finish.X, finish.Y, weights.Finished, limits.Iterations) is SolveStatus status)
                {
                    finisher = Finisher.Newton;
                    return status;
                }

                finish.Adapt(referee.Last, options.RelativeTolerance<T>());
            }
        }

        return null;
    }
}
