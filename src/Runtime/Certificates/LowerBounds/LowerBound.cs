namespace Spingarn;

/// <summary>
/// Bounds the optimum from below. The terms' tangents add up to F(z) ≥ C + ⟨r, z − x⟩ for every z, and each source here
/// limits how much the second part can take away. The certificate only says where to take the tangents.
/// </summary>
internal sealed class LowerBound<T>(Evaluator<T> evaluator, double[] x)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Sources that cost a factorization or many proxes are skipped once the loss is below this share of C.
    private static readonly double Negligible = 4 * Scalar.Cancellation<T>();

    private readonly TermList<T> terms = evaluator.Terms;
    private readonly List<ProxClaim<T>> penalties = [];

    // The tangents of the terms that can be negative, and those of the other smooth terms and of the constraints.
    private readonly Minorant signed = new(x);
    private readonly Minorant unsigned = new(x);

    /// <summary>Where the tangent of a smooth term goes.</summary>
    public Minorant TangentsFor(ISmoothFunction<T> f) => Region.IsNonNegative(f) ? unsigned : signed;

    public void Add(in ProxClaim<T> claim)
    {
        if (claim.Function.IsConstraint || !Region.IsNonNegative(claim.Function))
        {
            ProxTangent<T>.Add(claim.Function.IsConstraint ? unsigned : signed, evaluator, claim);
        }
        else
        {
            penalties.Add(claim);
        }
    }

    /// <summary>The best bound, once all terms have been added.</summary>
    /// <param name="distanceToSolution">From x to the certificate's solution.</param>
    /// <param name="options">What the user knows.</param>
    public double? Find(double distanceToSolution, CheckOptions? options)
    {
        Minorant whole = new Minorant(x).Add(signed).Add(unsigned);
        foreach (ProxClaim<T> penalty in penalties)
        {
            ProxTangent<T>.Add(whole, evaluator, penalty);
        }

        if (!double.IsFinite(whole.Value))
        {
            return null;
        }

        bool isNonNegative = Region.AreAllNonNegative(terms);
        double bound = Math.Max(FromProblem(whole, isNonNegative), Subtract(whole, LossFromUser(whole, distanceToSolution, options)));
        if (!double.IsFinite(bound))
        {
            return null;
        }

        return isNonNegative ? Math.Max(bound, 0) : bound;
    }

    // Either the optimum is above the level, or it is approached within the level's region. So the level need not be attained.
    private double FromProblem(Minorant whole, bool isNonNegative)
    {
        double level = whole.Value, enough = level - (Negligible * Math.Abs(level));
        var region = new BoundPropagation<T>(terms);
        region.FindSublevel(level, signed);
        List<Ellipsoid> ellipsoids = [];
        double BoundOf(Minorant minorant, double curvatureShare)
        {
            double best = Subtract(minorant, LossInBox(minorant, region.Box));
            foreach (Ellipsoid ellipsoid in ellipsoids)
            {
                best = Math.Max(best, Subtract(minorant, ellipsoid.Loss(minorant, curvatureShare, region.Box)));
            }

            return best;
        }

        double bound = BoundOf(whole, 1);
        using IEnumerator<Ellipsoid> candidates = new EllipsoidSearch<T>(terms, region, x).Find(Math.Abs(level)).GetEnumerator();
        while (bound < enough && candidates.MoveNext())
        {
            ellipsoids.Add(candidates.Current);
            bound = BoundOf(whole, 1);
        }

        if (double.IsFinite(bound) && bound < enough && isNonNegative && penalties.Count > 0)
        {
            bound = Math.Max(bound, new DualScaling<T>(evaluator, unsigned, penalties, whole).Search(BoundOf));
        }

        return Math.Min(bound, level);
    }

    private static double LossInBox(Minorant minorant, IntervalBox box)
    {
        double loss = 0;
        for (int j = 0; j < box.Length; j++)
        {
            loss += minorant.Loss(j, box.Lower[j], box.Upper[j]);
        }

        return loss;
    }

    private double LossFromUser(Minorant whole, double distanceToSolution, CheckOptions? options)
    {
        double norm = Vectors<double>.Norm([.. x.Select((_, j) => Math.Abs(whole.Slope(j)) + whole.Error(j))]);
        double fromRadius = norm * (options?.SolutionRadius + distanceToSolution) ?? double.PositiveInfinity;
        double fromModulus = norm * norm / (2 * options?.StrongConvexity) ?? double.PositiveInfinity;
        return double.MinNumber(fromRadius, fromModulus);
    }

    // The loss is itself a sum with rounding, which counts where it cancels the value.
    private double Subtract(Minorant minorant, double loss)
    {
        double rounding = Scalar.Epsilon<double>() * (((x.Length + 16) * loss) + Math.Abs(minorant.Value));
        double bound = minorant.Value - loss - rounding;
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }
}
