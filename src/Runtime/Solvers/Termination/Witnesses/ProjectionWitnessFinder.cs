using System.Collections.Immutable;

namespace Spingarn;

/// <summary>Finds the witnesses of a problem without a mapped φ, by projecting onto its constraints.</summary>
internal sealed class ProjectionWitnessFinder<T, TLanes>(ConsensusCandidate<T, TLanes> candidate) : IWitnessFinder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // Points that converge at all come nearer than this over the second half of their iterations.
    private const double SlowestApproach = 0.75;

    // A search may take as many rounds of projections as the solve has taken iterations, and this many in any case.
    private const long ExtraRounds = 64;

    private readonly Evaluator<T> evaluator = candidate.Evaluator;
    private readonly AlignedBuffer<T> rows = new(6, candidate.Evaluator.Dimension);
    private readonly InfeasibilityTest<T> infeasibility = new(candidate.Evaluator);
    private readonly UnboundednessTest<T> unboundedness = new(candidate.Evaluator);
    private double lastTravel;
    private double lastConsensus;

    // Most solves of a hot loop have ended by then.
    public int FirstLook => 16;

    ReadOnlySpan<T> IWitnessFinder<T>.Point => Point;

    ReadOnlySpan<T> IWitnessFinder<T>.Direction => Direction;

    // Coordinates that are settling still move a little, and a ray must leave them exactly where they are. Each share is tried
    // as that limit.
    private static ReadOnlySpan<double> Negligible => [0, 1e-9, 1e-5, 1e-2];

    private Span<T> Point => rows[0];

    private Span<T> Direction => rows[1];

    private Span<T> Origin => rows[2];

    private Span<T> LastSeen => rows[3];

    public void Start(ReadOnlySpan<T> x)
    {
        infeasibility.Reserve();
        unboundedness.Reserve();
        x.CopyTo(Origin);
        x.CopyTo(LastSeen);
        lastTravel = double.PositiveInfinity;
        lastConsensus = double.PositiveInfinity;
    }

    public ImmutableArray<TermCertificate> Normals() => [];

    // Steps that grow fast can reach the limit of precision before the second look, so the last one tries the whole way as a ray.
    public (bool StaysApart, bool RunsOff) Observe(bool isLast)
    {
        Vectors<T>.AddScaled(candidate.BasePoint, T.NegativeOne, isLast ? Origin : LastSeen, Direction);
        candidate.BasePoint.CopyTo(LastSeen);
        double travel = Vectors<T>.LargestMagnitude(Direction);
        double consensus = candidate.Consensus();
        bool runsOff = travel > 0 && (isLast || travel >= lastTravel);
        bool staysApart = !isLast && evaluator.Terms.ConstraintCount > 1 && consensus > SlowestApproach * lastConsensus;
        lastTravel = travel;
        lastConsensus = consensus;
        return (staysApart, runsOff);
    }

    // The mean of the projections converges to a point that is nearest to all the sets at once.
    public bool FindGap(Limits limits)
    {
        Span<T> move = rows[4], projection = rows[5];
        candidate.BasePoint.CopyTo(Point);
        for (int k = 0; k < limits.Iterations + ExtraRounds && limits.Interruption() is null; k++)
        {
            move.Clear();
            foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
            {
                if (part.Function.IsConstraint)
                {
                    part.Function.Prox(Point, T.One, projection, evaluator.Scratch);
                    Vectors<T>.AddScaled(projection, T.NegativeOne, Point, projection);
                    Vectors<T>.AddScaled(move, Scalar.From<T>(1.0 / evaluator.Terms.ConstraintCount), projection, move);
                }
            }

            if (!(Vectors<T>.Norm(move) > 0))
            {
                break;
            }

            Vectors<T>.AddScaled(Point, T.One, move, Point);
        }

        return infeasibility.Refute(Point) is null;
    }

    public bool FindRay(Limits limits)
    {
        for (int j = 0; j < Direction.Length; j++)
        {
            Direction[j] /= Scalar.From<T>(lastTravel);
        }

        bool hasPoint = false;
        foreach (double negligible in Negligible)
        {
            foreach (ref T entry in Direction)
            {
                entry = Math.Abs(entry.Widen()) <= negligible ? T.Zero : entry;
            }

            if (unboundedness.RefuteDirection(Origin, Direction) is null)
            {
                hasPoint = hasPoint || FindFeasiblePoint(limits);
                if (hasPoint && unboundedness.Refute(Point, Direction) is null)
                {
                    return true;
                }
            }
        }

        return false;
    }

    // From the start, not from the iterate: that has run so far that rounding would hide a violation.
    private bool FindFeasiblePoint(Limits limits)
    {
        Span<T> next = rows[4];
        Origin.CopyTo(Point);
        for (int k = 0; k < limits.Iterations + ExtraRounds && limits.Interruption() is null; k++)
        {
            foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
            {
                if (part.Function.IsConstraint || !double.IsFinite(part.Function.Value(Point, evaluator.Scratch)))
                {
                    part.Function.Prox(Point, T.One, next, evaluator.Scratch);
                    next.CopyTo(Point);
                }
            }

            if (unboundedness.IsFeasible(Point))
            {
                return true;
            }
        }

        return false;
    }
}
