using static Spingarn.StopRules;

namespace Spingarn;

/// <summary>
/// Decides whether a candidate is a solution. Its first-order residuals must be small, the rounding inside the functions must
/// not hide them, and the <see cref="GapCheck{T}"/> must confirm them. docs/options.md states the test.
/// </summary>
internal sealed class StopTest<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A test at the floor costs evaluations, so the next one waits for an eighth of the iterations so far.
    private const int FloorPauseDivisor = 8;

    private readonly InnerRounding<T> inner = new(evaluator);
    private readonly GapCheck<T> gap = new(evaluator);
    private SolveOptions options = SolveOptions.Default;
    private StallWatch stall;
    private ColumnSums sums;
    private double tolerance;
    private double size;
    private double scale;
    private int nextFloorTest;
    private bool wasAtFloor;

    /// <summary>How the gap of the candidate that passed is known.</summary>
    public GapEvidence Evidence => gap.Evidence;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(SolveOptions options, bool isWarm)
    {
        this.options = options;
        tolerance = options.RelativeTolerance<T>();
        stall = new();
        nextFloorTest = 0;
        wasAtFloor = false;
        inner.Start();
        gap.Start(options, isWarm);
    }

    public void ForgetStall() => stall = new();

    /// <summary>Converged, PrecisionLimit, or null to go on.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public SolveStatus? Judge(Candidate<T> candidate, int iteration)
    {
        if (!options.HasStopTest || !candidate.IsFinite)
        {
            candidate.Record(double.PositiveInfinity, 0);
            return null;
        }

        double excess = candidate.Screen(iteration) ? Test(candidate, iteration, isAtFloor: false) : double.PositiveInfinity;
        if (excess <= 1)
        {
            return SolveStatus.Converged;
        }

        Headway headway = candidate.Record(excess, inner.Worth(candidate, iteration));
        bool isStalled = stall.IsStalled(headway, iteration);

        // The first candidate at the floor can usually still be improved.
        bool isDueAtFloor = headway.IsAtFloor && wasAtFloor && iteration >= nextFloorTest;
        wasAtFloor = headway.IsAtFloor;
        if (isStalled || isDueAtFloor)
        {
            nextFloorTest = iteration + 1 + (iteration / FloorPauseDivisor);
            if (Test(candidate, iteration, isAtFloor: true) <= 1)
            {
                return SolveStatus.Converged;
            }
        }

        // Where a solution is zero, every scale shrinks with the residuals. Snapping gives only another point for the same test.
        if (candidate.SnapToZero() && Test(candidate, iteration, isAtFloor: false) <= 1)
        {
            return SolveStatus.Converged;
        }

        return isStalled ? SolveStatus.PrecisionLimit : null;
    }

    // The largest ratio of a residual to what the tolerance allows it. The test is met if this is at most 1.
    [MethodImpl(LaneLoop.Hot)]
    private double Test(Candidate<T> candidate, int iteration, bool isAtFloor)
    {
        if (candidate.Prepare(iteration) is double rejectedAbove)
        {
            bool mayReject = !isAtFloor && rejectedAbove < double.PositiveInfinity;
            if (mayReject && FirstOrder(candidate, isAtFloor).Excess is var old && old > rejectedAbove)
            {
                return old;
            }

            if (!candidate.Measure(iteration))
            {
                return double.PositiveInfinity;
            }
        }

        (double excess, double rowExcess) = FirstOrder(candidate, isAtFloor);

        // At an optimum of zero the objective itself can be the proof, where the residuals have no scale left.
        bool isAtLowerBound = isAtFloor && rowExcess <= 1 && gap.IsAtLowerBound(candidate, sums);
        if (!(excess <= 1 || isAtLowerBound))
        {
            return excess;
        }

        double epsilonExcess = options.EpsilonTolerance is null && (candidate.OriginScale is not null || isAtLowerBound)
            ? 0
            : Ratio(candidate.Epsilon(), options.EpsilonTolerance ?? (tolerance * scale));
        if (!(epsilonExcess <= 1))
        {
            return epsilonExcess;
        }

        bool isTrusted = (isAtLowerBound || candidate.SurvivesRecheck(sums)) && inner.IsResolved(candidate, size, options);
        return isTrusted ? gap.Excess(candidate, sums, iteration, isAtFloor) : 1 / tolerance;
    }

    [MethodImpl(LaneLoop.Hot)]
    private (double Excess, double RowExcess) FirstOrder(Candidate<T> candidate, bool isAtFloor)
    {
        Columns columns = candidate.Columns;
        sums = ColumnSums.Of<T>(columns);
        RowSums rows = candidate.MeasureRows(sums, isAtFloor);

        // The origin minimizes an f that has no slope there, so no slope hides in the rounding of its gradient.
        bool isLeastAtOrigin = isAtFloor && Vectors<double>.LargestMagnitude(columns.OriginGradient) == 0;
        size = (isLeastAtOrigin ? sums.SizeByCurvature : sums.Size) + rows.PenaltySize;
        scale = isAtFloor ? ScaleAtFloor(candidate.Objective, size) : Scale(candidate.Objective, size, tolerance);

        double rowExcess = options.ConsensusTolerance is double delta ? Ratio(candidate.Consensus(), delta) : rows.Excess;
        double firstOrderGap = options.ConsensusTolerance is null ? rows.Disagreement : 0;
        double columnExcess = 0;
        if (options.StationarityTolerance is double rho)
        {
            columnExcess = Ratio(Math.Max(candidate.Stationarity(), columns.Absorbed<T>()), rho);
        }
        else if (candidate.HasObjective)
        {
            // Where nothing has any size or value, the objective is flat, and rounding can hide nothing.
            bool isFlat = size == 0 && candidate.Objective == 0;
            firstOrderGap += sums.Stationarity + (isFlat ? 0 : sums.Rounding + rows.HiddenRounding);
            columnExcess = Imbalance(columns);
        }

        bool hasGap = candidate.HasObjective && candidate.OriginScale is null;
        double excess = Math.Max(Math.Max(rowExcess, columnExcess), hasGap ? Ratio(firstOrderGap, tolerance * scale) : 0);
        bool isNumber = double.IsFinite(sums.Stationarity + rows.Disagreement + size) && !double.IsNaN(excess);
        return isNumber ? (excess, rowExcess) : (double.PositiveInfinity, double.PositiveInfinity);
    }

    // The gap says nothing about a coordinate that is still near zero. So each residual must be small beside the multipliers
    // that cancel in it, or so small beside the curvature that following it would gain next to nothing. Multipliers far above
    // the objective's own slopes, which barely feasible problems have, count for only a small share.
    [MethodImpl(LaneLoop.Hot)]
    private double Imbalance(Columns columns)
    {
        double share = Share<T>(tolerance);
        double rootScale = Math.Sqrt(scale);
        double typicalSlope = Scalar.Max(sums.Steepest, sums.Length > 0 ? size / sums.Length : 0);
        Vector<double> worst = default;
        for (int j = 0; j < columns.X.Length; j += Padded.Width)
        {
            // Only an imbalance above 1 matters. Most coordinates pass by their curvature alone, which takes no quotient.
            Vector<double> residual = Vector.Abs(columns.Residual.Load(j));
            Vector<double> byCurvature = rootScale * columns.RootCurvature.Load(j);
            if (Vector.LessThanOrEqualAll(residual, tolerance * byCurvature))
            {
                continue;
            }

            Vector<double> multipliers = columns.MultiplierSizes.Load(j);
            Vector<double> typical = typicalSlope * columns.InverseScales.Load(j);
            Vector<double> own = Vector.Abs(columns.Gradient.Load(j)) + byCurvature;

            // A coordinate that no smooth term reads borrows the others' scale.
            Vector<double> borrowed = Vector.ConditionalSelect(Vector.Equals(own, default), typical, default);
            Vector<double> allowed = own + Padded.Min(multipliers, typical) + (share * (multipliers + borrowed));
            worst = Padded.Max(worst, Ratio(residual, allowed));
        }

        return worst.Largest() / tolerance;
    }
}
