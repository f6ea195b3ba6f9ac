namespace Spingarn;

/// <summary>
/// Bounds on a candidate's gap that follow from the functions' promises and cost less than a step. Each is infinite where it
/// does not apply.
/// </summary>
internal sealed class GapBounds<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Values that cancel are multiples of one quantum, so a single probe often shows no change.
    private const int RoundingProbes = 6;

    // A probe moves each coordinate by up to this many machine epsilons of its size.
    private const double ProbeRoundings = 8;

    private readonly double[] lower = new double[evaluator.Dimension];
    private readonly double[] upper = new double[evaluator.Dimension];
    private readonly T[] point = new T[evaluator.Dimension];

    /// <summary>‖r‖²/2μ, if diagonal terms add at least μ times the identity to the Hessian.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double ByStrongConvexity(double[] residual)
    {
        double modulus = 0;
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            modulus += part.Function.Hessian switch
            {
                (double weight, null) => weight,
                (double weight, HessianMap<T> map) => weight * map.LeastEigenvalue,
                _ => 0,
            };
        }

        if (!(modulus > 0))
        {
            return double.PositiveInfinity;
        }

        double norm = Vectors<double>.Norm(residual);
        return norm / (2 * modulus) * norm;
    }

    /// <summary>The most that a slope r can gain within a box that holds every better point.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double ByRegion(Candidate<T> candidate, double[] residual)
    {
        new IntervalBox(lower, upper).Open();

        // One penalty is at most the whole objective only if no other term can be negative.
        bool usesPenalties = Region.AreAllNonNegative(evaluator.Terms);
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            if (part.Map is null && (usesPenalties || part.Function.IsConstraint))
            {
                part.Function.Confine(candidate.Objective, lower, upper);
            }
        }

        double[] x = candidate.Columns.X;
        double gain = 0;
        for (int j = 0; j < lower.Length && gain < double.PositiveInfinity; j++)
        {
            gain += residual[j] == 0 ? 0 : residual[j] * Scalar.Max(Math.Abs(x[j] - lower[j]), Math.Abs(upper[j] - x[j]));
        }

        return gain;
    }

    /// <summary>
    /// How far the objective is above the sum of its terms' least values: zero, or the value of an f that has no slope at the
    /// origin.
    /// </summary>
    public double ByLeastValue(Candidate<T> candidate)
    {
        double least = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            if (!Region.IsNonNegative(part.Function))
            {
                return double.PositiveInfinity;
            }
        }

        Array.Clear(point);
        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            if (!part.Local.Has(FunctionTraits.NonNegative))
            {
                Span<T> gradient = evaluator.Temporary[..(part.Coordinates?.Length ?? point.Length)];
                least += part.Local.ValueAndGradient(point.AsSpan(0, gradient.Length), gradient, evaluator.Scratch);
                if (Vectors<T>.LargestMagnitude(gradient) != 0 || !double.IsFinite(least))
                {
                    return double.PositiveInfinity;
                }
            }
        }

        return candidate.Objective - least;
    }

    /// <summary>
    /// What a constraint that couples the coordinates can do to the objective by passing on the rounding of those that have no
    /// curvature, such as a riskless asset's. They are charged the least curvature of the others.
    /// </summary>
    public double CoupledRounding(Candidate<T> candidate)
    {
        bool isCoupled = false;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            isCoupled |= part.Function.IsConstraint && (part.Map is not null || !part.Function.Has(FunctionTraits.Separable));
        }

        Columns columns = candidate.Columns;
        double leastCurvature = double.PositiveInfinity, squaredLength = 0;
        for (int j = 0; j < point.Length && isCoupled; j++)
        {
            double curvature = columns.Curvature[j] * columns.Scales[j] * columns.Scales[j];
            leastCurvature = curvature > 0 ? Math.Min(leastCurvature, curvature) : leastCurvature;
            squaredLength += curvature > 0 ? 0 : Math.Pow(columns.X[j] * columns.InverseScales[j], 2);
        }

        double rounding = ProbeRoundings * Scalar.Epsilon<T>();
        return double.IsFinite(leastCurvature) ? leastCurvature * squaredLength * rounding * rounding : 0;
    }

    /// <summary>How much the objective's computed value changes when x moves by a few units in its last place.</summary>
    public double MeasureRounding(Candidate<T> candidate)
    {
        double largest = 0;
        for (int probe = 0; probe < RoundingProbes; probe++)
        {
            ReadOnlySpan<T> x = candidate.Answer;
            for (int j = 0; j < point.Length; j++)
            {
                double share = ProbeRoundings * Scalar.Epsilon<T>() * ((2 * Irregular.At(j, probe)) - 1);
                point[j] = x[j] + (Scalar.From<T>(share) * x[j]);
            }

            double change = Math.Abs(evaluator.Objective(point) - candidate.Objective);
            largest = double.IsFinite(change) ? Math.Max(largest, change) : largest;
        }

        return largest;
    }
}
