namespace Spingarn;

/// <summary>
/// The polisher of a small definite quadratic problem with bounds on its rows. It has one turn, before ADMM takes any step.
/// </summary>
internal sealed class DualActiveSet<T>(StackedModel<T> model, Admm<T> admm) : Polisher
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Each refinement wins back about as many digits as the inverse has, so more than two gain nothing.
    private const int MostRefinements = 2;

    // A set that left a row violated is refined only if its backward error is below this, so that rounding may be the cause.
    private const double RefinableError = 1e-2;

    private readonly GoldfarbIdnani? set = model.Condensed is CondensedForm form ? new(form) : null;
    private readonly double[] x = model.NewColumns();
    private readonly double[] y = model.NewRows();
    private Stage stage;
    private bool isWarm;
    private int refinements;
    private int additions;

    private enum Stage
    {
        Waiting,
        Solving,
        Refining,
        Done,
    }

    public override int FirstTurn => 0;

    public override double HeadStart => 0;

    // It nearly always beats ADMM's first factorization.
    public override double Cost => 0;

    [MethodImpl(LaneLoop.Hot)]
    public override string? Start(bool isWarm)
    {
        this.isWarm = admm.WarmSource == SolveAlgorithm.DualActiveSet;
        stage = Stage.Waiting;
        if (!model.Smooth.IsQuadratic)
        {
            return "The dual active-set method needs every smooth term to give a constant Hessian.";
        }

        if (!model.Blocks.AreAllBoxes)
        {
            return "The dual active-set method needs every proximal term to be a box.";
        }

        if (model.Condensed is null)
        {
            return "The dual active-set method needs stored matrices, at most 256 coordinates and at most 1,024 distinct rows.";
        }

        return model.Condensed.IsDefinite ? null : "The dual active-set method needs a positive definite Hessian.";
    }

    public override bool BeginTurn(bool isRunning)
    {
        bool isFirst = stage == Stage.Waiting;
        stage = isFirst ? Stage.Solving : stage;
        return isFirst;
    }

    [MethodImpl(LaneLoop.Hot)]
    public override PolishOutcome Step(Limits limits)
    {
        Blocks<T> blocks = model.Blocks;
        if (stage == Stage.Solving)
        {
            // Each change of the set counts as an iteration.
            int changes = set!.Solve(model.Smooth.LinearPart, blocks.Lower, blocks.Upper, isWarm, limits.Remaining - 1, x, y);
            limits.Iterations += Math.Min(limits.Remaining, 1 + changes);
            admm.Penalty.ApplyPolished();
            refinements = 0;
            additions = 0;
        }
        else if (stage == Stage.Refining && Propose())
        {
            // A row that is added earns further refinements, but only as many rows do as there are coordinates.
            bool hasAdded = set!.Refine(admm.Candidate.Columns.Residual, blocks.Lower, blocks.Upper, x, y);
            refinements = hasAdded && additions++ < model.Dimension ? 0 : refinements + 1;
            limits.Iterations++;
        }
        else
        {
            return PolishOutcome.Ended;
        }

        Propose();
        return PolishOutcome.Proposed;
    }

    public override void Review()
    {
        if (refinements < MostRefinements && (set!.IsFeasible || admm.Candidate.Error.Largest < RefinableError))
        {
            stage = Stage.Refining;
            return;
        }

        // The set of the last solve may have been the trouble.
        stage = isWarm ? Stage.Solving : Stage.Done;
        isWarm = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Propose() => admm.Candidate.Take(x, y, admm.Penalty.Polished, SolveAlgorithm.DualActiveSet);
}
