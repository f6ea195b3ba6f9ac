namespace Spingarn;

/// <summary>
/// Looks for proof that there is no solution, each time the number of iterations has doubled. The iterates only suggest
/// a witness; it counts when it passes the checker's own test.
/// </summary>
internal sealed class WitnessSearch<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int FirstLook = 16;

    private readonly AlignedBuffer<T> rows = new(6, evaluator.Dimension);
    private readonly InfeasibilityTest<T> infeasibility = new(evaluator);
    private readonly UnboundednessTest<T> unboundedness = new(evaluator);
    private long nextLook;
    private double lastTravel;
    private double lastConsensus;

    /// <summary>The point between the constraints, or the start of the ray.</summary>
    public Span<T> Point => rows[0];

    private Span<T> Direction => rows[1];

    private Span<T> Origin => rows[2];

    private Span<T> LastSeen => rows[3];

    public void Start(ReadOnlySpan<T> x)
    {
        infeasibility.Reserve();
        unboundedness.Reserve();
        x.CopyTo(Origin);
        x.CopyTo(LastSeen);
        (nextLook, lastTravel, lastConsensus) = (FirstLook, double.PositiveInfinity, double.PositiveInfinity);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SolveStatus? Look(Estimate<T> estimate, Limits limits) => limits.Iterations < nextLook ? null : Search(estimate, limits);

    /// <summary>Steps that grow fast can reach the limit of precision before the second look, so the whole way from the start is tried as a ray.</summary>
    public SolveStatus? LookBack(Estimate<T> estimate, Limits limits)
    {
        Vectors<T>.AddScaled(estimate.Base, T.NegativeOne, Origin, Direction);
        return Vectors<T>.LargestMagnitude(Direction) is > 0 and double travel && FindRay(travel, limits) ? SolveStatus.Unbounded : null;
    }

    public Certificate Certificate(SolveStatus status) => new()
    {
        Kind = status == SolveStatus.Infeasible ? CertificateKind.Infeasibility : CertificateKind.Unboundedness,
        IsSinglePrecision = typeof(T) == typeof(float),
        BasePoint = CertificateWriter.Widen<T>(Point),
        Direction = status == SolveStatus.Infeasible ? [] : CertificateWriter.Widen<T>(Direction),
    };

    private SolveStatus? Search(Estimate<T> estimate, Limits limits)
    {
        nextLook = 2L * limits.Iterations;
        Vectors<T>.AddScaled(estimate.Base, T.NegativeOne, LastSeen, Direction);
        estimate.Base.CopyTo(LastSeen);
        double travel = Vectors<T>.LargestMagnitude(Direction), consensus = estimate.Consensus();
        (bool runsOff, bool staysApart) = (travel >= lastTravel && travel > 0, consensus > 0.75 * lastConsensus);
        (lastTravel, lastConsensus) = (travel, consensus);

        if (staysApart && evaluator.Terms.ConstraintCount > 1 && FindGap(estimate.Base, limits))
        {
            return SolveStatus.Infeasible;
        }

        return runsOff && FindRay(travel, limits) ? SolveStatus.Unbounded : null;
    }

    // The mean of the projections converges to a point that is nearest to all the sets at once.
    private bool FindGap(ReadOnlySpan<T> start, Limits limits)
    {
        Span<T> move = rows[4], projection = rows[5];
        start.CopyTo(Point);
        for (int k = 0; k < limits.Iterations + 64L && limits.Interruption() is null; k++)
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

    private bool FindRay(double travel, Limits limits)
    {
        // Coordinates that are settling still move a little, and a ray must leave them exactly where they are.
        for (int j = 0; j < Direction.Length; j++)
        {
            Direction[j] /= Scalar.From<T>(travel);
        }

        bool hasPoint = false;
        foreach (double negligible in (ReadOnlySpan<double>)[0, 1e-9, 1e-5, 1e-2])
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
        for (int k = 0; k < limits.Iterations + 64L && limits.Interruption() is null; k++)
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
