using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// Tests u_i ∈ (∂_ε f_i + ∂φ_i)(x̃_i) for every term, and then the claimed figures. The allowances are those of
/// rounding, wide enough for a machine that sums in another order.
/// </summary>
internal sealed class OptimalityCheck<T>(Evaluator<T> evaluator, Certificate certificate)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Allowance = 16 * Scalar.Epsilon<T>();

    private readonly T[] x = Copies.Narrow<T>(certificate.BasePoint);
    private readonly double longest = Vectors<double>.LargestMagnitude(certificate.BasePoint.AsSpan());
    private readonly bool isMapped = evaluator.Terms.HasMappedProx;
    private readonly CurvatureProbe<T> probe = new(evaluator);
    private readonly LowerBound<T> bound = new(evaluator, [.. certificate.BasePoint]);
    private readonly double[] residual = new double[evaluator.Dimension];
    private readonly double[] absorbed = new double[evaluator.Dimension];
    private readonly double[] largestForce = new double[evaluator.Dimension];
    private double[] floor = [];
    private double epsilon;
    private double displacement;

    // The size of everything that is summed to get the objective.
    private double size;

    public CertificateReport Run(CheckOptions? options)
    {
        TermList<T> terms = evaluator.Terms;
        MappedTally<T>? tally = isMapped ? MappedTally<T>.Of(terms, certificate) : null;
        Certificate own = tally?.Claim(certificate) ?? Residuals.Claim(certificate);
        floor = tally?.Floor ?? Residuals.Floor(certificate);
        foreach (TermCertificate term in certificate.Terms.Where(term => !isMapped && !term.Point.IsDefaultOrEmpty))
        {
            System.Numerics.Tensors.TensorPrimitives.MaxMagnitude<double>(largestForce, term.ProxSubgradient.AsSpan(), largestForce);
        }

        string? fault = null;
        for (int i = 0; i < terms.Count; i++)
        {
            TermCertificate term = certificate.Terms[i];
            T[] point = Copies.Narrow<T>(term.Point);

            // Beside maps, every f is taken at x itself.
            string? smoothFault = CheckSmooth(i, term, isMapped || point.Length == 0 ? x : point), proxFault = CheckProx(terms.ProxOf(i), terms.MapOf(i), term, point);
            fault ??= (smoothFault ?? proxFault) is string reason ? $"in the term {terms.Label(i)}, {reason}" : null;
        }

        T[] solution = Copies.Narrow<T>(certificate.Solution);
        (double objective, double violation) = evaluator.Figures(solution, out _);
        fault ??= (terms.PrimaryProx != Pairing.None || !isMapped) && !Bits.Equal(certificate.Solution, certificate.Terms[terms.PrimaryTerm].Point)
                ? $"the solution is not the point of the primary term, {terms.Label(terms.PrimaryTerm)}."
            : isMapped && !Bits.Equal(certificate.Solution, certificate.BasePoint) ? "the solution is not the base point."
            : FormCheck.Mismatch("objective", certificate.Objective, objective, Allowance * (size + Math.Abs(objective)))
                ?? FormCheck.Mismatch("stationarity", certificate.Stationarity, own.Stationarity, 1e-12 * own.Stationarity)
                ?? FormCheck.Mismatch("rounding", certificate.Rounding, own.Rounding, 1e-12 * own.Rounding)
                ?? FormCheck.Mismatch("consensus", certificate.Consensus, own.Consensus, 1e-12 * own.Consensus)
                ?? FormCheck.Mismatch("epsilon", certificate.Epsilon, own.Epsilon, 1e-12 * own.Epsilon);

        double distanceToSolution = Vectors<double>.Distance(certificate.Solution.AsSpan(), certificate.BasePoint.AsSpan());
        return new(CertificateKind.Optimality)
        {
            Reason = fault,
            Objective = objective,
            ConstraintViolation = violation,
            Stationarity = Math.Max(Vectors<double>.Norm(residual), Math.Max(Vectors<double>.Norm(floor), Vectors<double>.Norm(absorbed))),
            Consensus = own.Consensus + displacement,
            Epsilon = epsilon,
            LowerBound = fault is null ? bound.Find(distanceToSolution, options) : null,
        };
    }

    private static double[] InnerReach(IProxFunction<T> phi, T[] steps)
    {
        T[] lengths = new T[steps.Length], forces = new T[steps.Length];
        return phi.InnerSizes(lengths, forces) ? [.. steps.Select((step, j) => lengths[j].Widen() + (step.Widen() * forces[j].Widen()))] : new double[steps.Length];
    }

    // A term is checked on its slice if the certificate lists just that. Any other claim is checked on all of x.
    private Footprint<T> FootprintOf(int i, TermCertificate term, out ReadOnlySpan<double> claimed)
    {
        claimed = term.Subgradient.AsSpan();
        if (term.Coordinates.IsDefaultOrEmpty)
        {
            return Footprint<T>.Whole(evaluator.Terms, i);
        }

        var own = Footprint<T>.Of(evaluator.Terms, i);
        if (term.Coordinates.AsSpan().SequenceEqual(own.Coordinates))
        {
            return own;
        }

        var whole = new double[x.Length];
        Slices.Add(term.Coordinates.AsSpan(), claimed, whole);
        claimed = whole;
        return Footprint<T>.Whole(evaluator.Terms, i);
    }

    // |A|′·|∇f(A·x)|. Where A′·∇f cancels, neither the gradient nor the curvature shows how large its parts were.
    private double[] PartsOfProduct(Composition<T> composition, in Footprint<T> footprint)
    {
        (ISmoothFunction<T> outer, LinearOperator map) = composition.Factors;
        T[] image = Copies.Narrow<T>(MappedResiduals.Image(map, certificate.BasePoint.AsSpan())), gradient = new T[map.Rows];
        outer.Gradient(image, gradient, evaluator.Scratch);
        var parts = new double[footprint.Length];
        map = footprint.Coordinates is int[] at && map is SparseMatrix entries ? Slices.Restrict(entries, at) : map;
        map.AddTransposed(Copies.Widen<T>(gradient), parts, Entrywise.Absolute);
        return parts;
    }

    private string? CheckSmooth(int i, TermCertificate term, T[] point)
    {
        Footprint<T> footprint = FootprintOf(i, term, out ReadOnlySpan<double> claimed);
        (ISmoothFunction<T>? f, int[]? at, int count) = (footprint.Smooth, footprint.Coordinates, footprint.Length);
        ReadOnlySpan<T> argument = f is null ? [] : footprint.SmoothArgument(x);
        T[] gradient = new T[argument.Length], curvature = new T[argument.Length], innerForces = new T[argument.Length];
        double value = 0, innerShare = f?.GradientSizes(innerForces, new T[argument.Length]) ?? 0;
        Secant secant = default;
        if (f is not null)
        {
            value = f.ValueAndGradient(argument, gradient, evaluator.Scratch);
            secant = evaluator.Compare(f, argument, value, gradient, footprint.SmoothArgument(point));
            probe.Add(f, argument, curvature, longest);
        }

        (gradient, curvature, innerForces) = (footprint.Spread(gradient), footprint.Spread(curvature), footprint.Spread(innerForces));

        // A gradient's sums have parts of about √H_jj times this length, however small they come out.
        double length = Math.Sqrt(2 * Math.Abs(value)), travel = 0;
        for (int k = 0; k < count; k++)
        {
            int j = at?[k] ?? k;
            length += Math.Sqrt(curvature[k].Widen()) * Math.Abs(x[j].Widen());
            travel += Math.Sqrt(curvature[k].Widen()) * Math.Abs(point[j].Widen() - x[j].Widen());
        }

        ISmoothFunction<T>? whole = evaluator.Terms.SmoothOf(i);
        Minorant? tangents = whole is null ? null : bound.TangentsFor(whole);
        double[] mapParts = whole is Composition<T> composition ? PartsOfProduct(composition, footprint) : new double[count];
        string? fault = null;
        double slopeSize = 0;
        double bendSize = 0, forceRounding = evaluator.Terms.MapOf(i) is null ? Scalar.Epsilon<double>() : Allowance;
        double[] force = footprint.PullBack(term.ProxSubgradient.AsSpan()), forceSize = footprint.PullBack(term.ProxSubgradient.AsSpan(), Entrywise.Absolute);
        for (int k = 0; k < count; k++)
        {
            int j = at?[k] ?? k;
            double g = gradient[k].Widen(), s = force[k], parts = Math.Abs(g) + (Math.Sqrt(curvature[k].Widen()) * (length + travel));
            parts += innerShare > 0 ? innerForces[k].Widen() + (innerShare * Math.Abs(x[j].Widen())) : 0;
            residual[j] += g + s;
            tangents?.AddSlope(j, g, Accuracies<T>.OfEntry * (parts + mapParts[k]));
            slopeSize += (Math.Abs(g) + mapParts[k]) * Math.Abs(x[j].Widen());
            absorbed[j] += Residuals.Absorption<T>() * curvature[k].Widen() * Math.Abs(x[j].Widen());
            bendSize += parts * Math.Abs(point[j].Widen() - x[j].Widen());
            size += Math.Abs(g * x[j].Widen());
            if (fault is null && !(Math.Abs(claimed[k] - (g + s)) <= (Allowance * parts) + (forceRounding * Math.Abs(forceSize[k]))))
            {
                fault = Invariant($"entry {j} of the subgradient is {claimed[k]}, but the gradient and the prox's subgradient add up to {g + s}.");
            }
        }

        // A sum of squares feels the rounding of its residual only through the residual's own length.
        double valueSize = Math.Abs(value) + (f is LeastSquares<T> or SquaredDistance<T> ? Math.Sqrt(2 * Math.Abs(value)) + travel + (Allowance * length) : length + travel) * (length + travel);
        tangents?.AddValue(value - (Accuracies<T>.OfValue * (valueSize + slopeSize)));
        size += valueSize + bendSize;
        epsilon += secant.Epsilon;

        // Where cancellation blurs the values, either end of the range that convexity leaves can be the honest figure.
        double blur = Allowance * (bendSize + (f?.Has(FunctionTraits.Quadratic) == true || secant.SquaredLength == 0 ? 0 : valueSize));
        bool fits = Math.Abs(term.Epsilon - secant.Epsilon) <= blur
            || ((secant.Excess <= blur || secant.Bend - secant.Excess <= blur) && Math.Abs(term.Epsilon - secant.Bend) <= Allowance * bendSize);
        return fault ?? (fits && term.Epsilon >= 0 && term.Epsilon <= Math.Max(secant.Bend, 0) + (Allowance * bendSize) ? null
            : Invariant($"the claimed epsilon is {term.Epsilon}, but it is {secant.Epsilon}."));
    }

    // s ∈ ∂φ(x̃) exactly when x̃ = prox of λφ at x̃ + λs.
    private string? CheckProx(IProxFunction<T>? phi, LinearOperator? map, TermCertificate term, T[] point)
    {
        if (phi is null)
        {
            return term.ProxSubgradient.AsSpan().ContainsAnyExcept(0.0) ? "there is no proximal function, so its subgradient must be zero." : null;
        }

        T[] steps = Copies.Narrow<T>(isMapped ? term.Steps : certificate.Steps);
        if (!phi.Has(FunctionTraits.DiagonalSteps) && steps.AsSpan().ContainsAnyExcept(steps[0]))
        {
            return "the prox takes one step for all coordinates, and the certificate has several.";
        }

        bound.Add(new(phi, map, point, [.. term.ProxSubgradient], steps));
        int length = point.Length;
        T[] v = new T[length], image = new T[length];
        double[] reach = new double[length], misses = new double[length];

        // Numbers inside the prox widen what rounding may do, and as much then stays unproved.
        double[] inner = InnerReach(phi, steps);
        for (int j = 0; j < length; j++)
        {
            v[j] = Scalar.From<T>(term.Point[j] + (steps[j].Widen() * term.ProxSubgradient[j]));
            reach[j] = Math.Abs(term.Point[j]) + inner[j] + (steps[j].Widen() * Math.Abs(isMapped ? term.ProxSubgradient[j] : largestForce[j]));
            if (isMapped && phi is Bounds<T> box && !box.HasNormal(j, point[j], term.ProxSubgradient[j]))
            {
                return Invariant($"entry {j} of the point, {point[j]}, is outside its bounds, or not at the one that its multiplier {term.ProxSubgradient[j]} belongs to.");
            }
        }

        // The inclusion is proved at the prox's own point. Under a huge step that can be far from the claimed one.
        evaluator.Prox(phi, v, steps, image);
        double value = phi.IsConstraint ? 0 : phi.Value(image, evaluator.Scratch);
        displacement = Math.Max(displacement, Vectors<T>.Distance(image, point) - (4 * Allowance * Vectors<T>.Norm(point)));
        double[] atSize = MappedResiduals.Image(map, certificate.BasePoint.AsSpan(), Entrywise.Absolute);
        size += Math.Abs(value);

        // A prox that couples the coordinates spreads the rounding of the largest over all of them.
        double shared = phi.Has(FunctionTraits.Separable) ? 0 : 4 * Vectors<double>.Norm(reach);
        size += shared * Vectors<double>.Norm(term.ProxSubgradient.AsSpan()) / 4;
        string? fault = double.IsFinite(value) ? null : Invariant($"the function is {value} at the point.");
        for (int j = 0; j < length; j++)
        {
            size += Math.Abs(term.ProxSubgradient[j]) * (Math.Abs(atSize[j]) + Math.Abs(term.Point[j]) + inner[j]);
            size += inner[j] / steps[j].Widen() * Math.Abs(term.Point[j]);
            double miss = Math.Abs(image[j].Widen() - term.Point[j]);
            misses[j] = (miss + (Scalar.Epsilon<T>() * inner[j])) / steps[j].Widen();
            if (fault is null && !(miss <= Allowance * (reach[j] + shared)))
            {
                fault = Invariant($"the prox's subgradient is not one at the point: the prox moves entry {j} from {term.Point[j]} to {image[j]}.");
            }
        }

        MappedResiduals.AddPulledBack(map, misses, floor, Entrywise.Absolute);
        return fault;
    }
}
