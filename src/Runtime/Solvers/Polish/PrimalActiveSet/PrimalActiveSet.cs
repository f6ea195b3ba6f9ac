namespace Spingarn;

/// <summary>
/// The polisher of a small quadratic problem without maps. Its point is one more trial of the method, under the guard of an
/// extrapolation.
/// </summary>
internal sealed class PrimalActiveSet<T, TLanes>(TermList<T> terms, MergePlan<T> plan, ForwardBackward<T, TLanes> method) : Polisher
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // Up to this order a quadratic's matrix is dense, and a factor of it takes under a millisecond.
    private const int LargestDimension = 128;

    // With k free coordinates the first turn comes after k²/20 − 4 iterations, which was the fastest rule on random problems of 4 to 128.
    private const double SquaresAnIteration = 20;
    private const double FreeIterations = 4;

    // The second step refines the first, with a fresh gradient.
    private const int StepsInATurn = 2;

    private FaceDescent<T, TLanes>? descent;
    private int stepsLeft;
    private bool hasStepped;

    /// <summary>How many factors this solve has built from nothing.</summary>
    public int Factorizations { get; private set; }

    /// <summary>Whether this solve has used a factor.</summary>
    public bool HasRun => hasStepped;

    public override int FirstTurn => 1;

    public override double HeadStart => FreeIterations;

    public override double Cost
    {
        get
        {
            if (stepsLeft == 0 || descent!.HasFactor || !method.Candidate.IsFinite)
            {
                return 0;
            }

            int free = descent.CountFree(ref method.Candidate.Iterate.Base[0]);
            return Math.Floor(free * free / SquaresAnIteration);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    public override string? Start(bool isWarm)
    {
        hasStepped = false;
        Factorizations = 0;
        if (terms.Dimension > LargestDimension)
        {
            return "The active-set method takes at most 128 coordinates.";
        }

        if ((FaceHessian<T>.WhyUnsuited(terms.SmoothParts) ?? FacePenalties<T, TLanes>.WhyUnsuited(plan)) is string reason)
        {
            return reason;
        }

        descent ??= new(terms.Dimension);
        return descent.Bind(terms, plan, isWarm);
    }

    public override bool BeginTurn(bool isRunning)
    {
        // The updates of an earlier turn may have gathered rounding.
        if (hasStepped)
        {
            descent!.Forget();
        }

        stepsLeft = StepsInATurn;
        return true;
    }

    [MethodImpl(LaneLoop.Hot)]
    public override PolishOutcome Step(Limits limits)
    {
        if (stepsLeft == 0 || !method.Candidate.IsFinite)
        {
            return PolishOutcome.Ended;
        }

        stepsLeft--;
        Factorizations += descent!.HasFactor ? 0 : 1;
        hasStepped = true;
        Iterate<T> iterate = method.Candidate.Iterate;
        Span<T> point = method.ProposedPoint, direction = method.ProposedDirection;
        iterate.Base.CopyTo(point);
        iterate.Gradient.CopyTo(direction);
        descent.Descend(point, direction);
        Vectors<T>.Scale(T.NegativeOne, direction, direction);
        return method.TryProposal(limits, SolveAlgorithm.PrimalActiveSet) ? PolishOutcome.Proposed : PolishOutcome.Ended;
    }

    public override void Review() => method.Review();
}
