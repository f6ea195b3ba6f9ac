namespace Spingarn;

/// <summary>
/// Decides whether an estimate is a solution. docs/options.md states the test; its scales come from the problem at the
/// present point, never from the start, a step or a declared constant, each of which can be off by any factor.
/// </summary>
internal sealed class StopTest<T, TLanes>(Evaluator<T> evaluator, CurvatureProbe<T> probe)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private const int PullRow = 0;
    private const int CurvatureRow = 1;
    private const int SpareRow = 2;

    private readonly AlignedBuffer<T> rows = new(3, evaluator.Dimension);
    private readonly OriginWatch<T> origin = new(evaluator);
    private SolveOptions options = SolveOptions.Default;
    private InnerRounding<T>? inner;
    private StallWatch stall;
    private StepSums sums;
    private double tolerance;
    private double curvatureSize;
    private double penaltyChange;
    private int measuredAt;
    private bool hasPull;

    /// <summary>The objective and the violation at the answer, as last measured.</summary>
    public (double Objective, double Violation) Figures { get; private set; }

    private TermList<T> Terms => evaluator.Terms;

    // With constraints alone there is no objective, and any common point is a solution.
    private bool HasObjective => !Terms.SmoothParts.IsEmpty || Terms.ConstraintCount < Terms.ProxParts.Length;

    public void Start(SolveOptions options)
    {
        this.options = options;
        tolerance = options.RelativeTolerance<T>();
        (stall, measuredAt, hasPull) = (new(), 0, false);
        origin.Start();
    }

    public void ForgetStall() => stall = new();

    /// <summary>Converged, PrecisionLimit, or null to go on.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public SolveStatus? Judge(Iteration<T> method, int iteration)
    {
        Estimate<T> estimate = method.Estimate;
        if (!hasPull)
        {
            evaluator.PullAtOrigin(rows[PullRow], rows[SpareRow]);
            inner = InnerRounding<T>.Concerns(Terms, rows[CurvatureRow], rows[SpareRow]) ? inner ?? new(evaluator) : null;
            inner?.Gather();
            hasPull = true;
        }

        sums = StepSums.Of<T, TLanes>(estimate, ref rows.Head(PullRow));
        double size = sums.Size > 0 ? sums.Size : PenaltySize(estimate.Base);
        bool vanishes = origin.Vanishes(estimate, rows[PullRow], sums, tolerance);
        if (vanishes || Gap(size) <= tolerance * size)
        {
            // Measuring costs evaluations. Recent figures may reject an estimate; only fresh ones may accept it.
            bool isRecent = measuredAt > 0 && iteration < measuredAt + 4 + (measuredAt / 4);
            penaltyChange = 0;
            if ((!isRecent || IsMet(method, size, vanishes, isAtFloor: false)) && Measure(method, iteration) && IsMet(method, size, vanishes, isAtFloor: false))
            {
                return SolveStatus.Converged;
            }
        }

        if (stall.IsStalled(inner is null ? sums : sums with { Rounding = sums.Rounding + inner.Worth(estimate) }, Scalar.Epsilon<T>(), vanishes, iteration) && (HasObjective || AgreesToRounding(estimate)))
        {
            return Measure(method, iteration) && IsMet(method, size, vanishes, isAtFloor: true) ? SolveStatus.Converged : SolveStatus.PrecisionLimit;
        }

        return null;
    }

    /// <summary>The norm of what the gradient may have absorbed, by the curvature as last measured.</summary>
    public double Absorbed(Estimate<T> estimate)
    {
        Vectors<T>.Multiply(rows[CurvatureRow], estimate.Base, rows[SpareRow]);
        return Residuals.Absorption<T>() * Vectors<T>.Norm(rows[SpareRow]);
    }

    /// <inheritdoc cref="OriginWatch{T}.TakeOrigin"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> TakeOrigin() => origin.TakeOrigin(sums.Length, tolerance);

    // The parts of the first-order gap that no absolute tolerance has taken over. Where nothing has any size, the
    // objective is flat, and rounding can hide nothing.
    private double Gap(double size) => !HasObjective ? 0
        : (options.StationarityTolerance is null ? sums.Stationarity + (size > 0 ? sums.Rounding : 0) : 0)
            + (options.ConsensusTolerance is null ? sums.Disagreement : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ProxForce(Estimate<T> estimate, int j)
    {
        T force = T.Zero;
        for (int i = 0; i < estimate.Count; i++)
        {
            force += T.Abs(estimate.Subgradient(i)[j]);
        }

        return force.Widen();
    }

    private bool AgreesToRounding(Estimate<T> estimate) => estimate.Consensus() <= 64 * Scalar.Epsilon<T>() * sums.Length;

    // Penalties may be zero at x although their parts are not, as total variation is on a constant vector.
    private double PenaltySize(ReadOnlySpan<T> x)
    {
        Span<T> uneven = rows[SpareRow];
        for (int j = 0; j < x.Length; j++)
        {
            uneven[j] = j % 2 == 0 ? x[j] : x[j] / (T.One + T.One);
        }

        double here = Math.Abs(evaluator.Penalty(x)), nearby = Math.Abs(evaluator.Penalty(uneven));
        return (double.IsFinite(here) ? here : 0) + (double.IsFinite(nearby) ? nearby : 0);
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool Measure(Iteration<T> method, int iteration)
    {
        Estimate<T> estimate = method.Estimate;
        (measuredAt, Figures) = (iteration, evaluator.Figures(estimate.Answer, out double penalty));
        penaltyChange = estimate.Count > 1 && options.ConsensusTolerance is null ? Tolerances.PenaltyChange<T>(penalty, PenaltyAtOwnPoints(method)) : 0;
        Span<T> x = estimate.Base, curvature = rows[CurvatureRow];
        probe.Estimate(x, curvature);
        curvatureSize = 0;
        for (int j = 0; j < x.Length; j++)
        {
            double magnitude = Math.Abs(x[j].Widen());
            curvatureSize += ((2 * Math.Abs(estimate.Gradient[j].Widen())) + (curvature[j].Widen() * magnitude)) * magnitude;
        }

        return !double.IsNaN(Figures.Objective + Figures.Violation) && double.IsFinite(curvatureSize);
    }

    [MethodImpl(LaneLoop.Hot)]
    private double PenaltyAtOwnPoints(Iteration<T> method)
    {
        double value = 0;
        for (int term = 0; term < Terms.Count; term++)
        {
            value += Terms.ProxOf(term) is { IsConstraint: false } phi ? phi.Value(method.PointOf(term), evaluator.Scratch) : 0;
        }

        return value;
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool IsMet(Iteration<T> method, double size, bool vanishes, bool isAtFloor)
    {
        // The pull at the origin overstates the parts of a function that is much steeper there, like an exponential;
        // the curvature overstates them far along a flat valley. The smaller of the two is safe in both cases.
        size = sums.Size > 0 ? Math.Min(size, curvatureSize) : size;

        double scale = Tolerances.Scale(Figures.Objective, size, tolerance, isAtFloor);
        double absorbed = options.StationarityTolerance is null && size > 0 ? Math.Max(0, (Residuals.Absorption<T>() * curvatureSize) - sums.Rounding) : 0;
        if (!vanishes && !(Gap(size) + absorbed + penaltyChange <= tolerance * scale))
        {
            return false;
        }

        Estimate<T> estimate = method.Estimate;
        bool isStationary = options.StationarityTolerance is double rho ? Math.Max(estimate.Stationarity(), Absorbed(estimate)) <= rho : !HasObjective || IsBalanced(estimate, scale);
        return isStationary
            && (options.ConsensusTolerance is double delta ? estimate.Consensus() <= delta
                : vanishes || Math.Max(estimate.Consensus(), Figures.Violation) <= tolerance * Vectors<T>.Norm(estimate.Answer))
            && (options.EpsilonTolerance is double epsilon ? method.Epsilon() <= epsilon : vanishes || method.Epsilon() <= tolerance * scale)
            && (inner is null || !HasObjective || IsResolved(inner, estimate, size));
    }

    // A residual means nothing unless the rounding inside the functions is small beside the forces too. The objective is no
    // scale for that, because the same large numbers put a constant into it.
    [MethodImpl(LaneLoop.Hot)]
    private bool IsResolved(InnerRounding<T> rounding, Estimate<T> estimate, double size)
    {
        rounding.Gather(estimate);
        ReadOnlySpan<T> floor = rounding.Floor(estimate), curvature = rows[CurvatureRow];
        rounding.Gather();
        if (options.StationarityTolerance is double rho)
        {
            return Vectors<T>.Norm(floor) <= rho;
        }

        // A coordinate that no smooth term feels borrows the others' scale.
        double idleForce = Math.Max(Vectors<T>.LargestMagnitude(estimate.Gradient), rounding.InnerForce(size, sums.Length));
        for (int i = 0; i < estimate.Count; i++)
        {
            idleForce = Math.Max(idleForce, Vectors<T>.LargestMagnitude(estimate.Subgradient(i)));
        }

        for (int j = 0; j < floor.Length; j++)
        {
            double felt = Math.Abs(estimate.Gradient[j].Widen()) + Math.Sqrt(curvature[j].Widen() * size);
            if (!(floor[j].Widen() <= tolerance * (ProxForce(estimate, j) + (felt > 0 ? felt : idleForce))))
            {
                return false;
            }
        }

        return true;
    }

    // The gap says nothing about a coordinate that is still near zero. So each residual must be small beside the forces
    // that cancel in it, or so small beside the curvature that following it would gain next to nothing.
    [MethodImpl(LaneLoop.Hot)]
    private bool IsBalanced(Estimate<T> estimate, double scale)
    {
        ReadOnlySpan<T> curvature = rows[CurvatureRow], residual = estimate.Residual, gradient = estimate.Gradient;

        // Constraints that barely meet have huge multipliers that cancel, so those count for only a small share.
        double share = Tolerances.Share<T>(tolerance), idleForce = double.NaN;
        for (int j = 0; j < residual.Length; j++)
        {
            double allowed = Math.Abs(gradient[j].Widen()) + (share * ProxForce(estimate, j)) + Math.Sqrt(curvature[j].Widen() * scale);
            if (T.IsZero(curvature[j]) && T.IsZero(gradient[j]))
            {
                // No smooth term feels this coordinate, so it borrows a small share of the others' scale.
                idleForce = double.IsNaN(idleForce) ? Math.Max(Vectors<T>.LargestMagnitude(gradient), sums.Length > 0 ? scale / sums.Length : 0) : idleForce;
                allowed += share * idleForce;
            }

            if (!(Math.Abs(residual[j].Widen()) <= tolerance * allowed))
            {
                return false;
            }
        }

        return true;
    }
}
