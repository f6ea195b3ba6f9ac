using static Spingarn.LaneField;

namespace Spingarn;

/// <summary>
/// What <see cref="ColumnSums"/> is to one candidate, for every lane at once, judged by the same <see cref="StopRules"/>. A lane has one
/// merged term whose point is the base point, and the steps 1/H_jj. Stalls, solutions near zero and gaps that need an estimate
/// are left to the single solver.
/// </summary>
internal static class LaneResiduals<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // The sum of a simplex may miss by this many roundings, as that of a projection does.
    private const double SumRoundings = 4;

    /// <summary>
    /// Takes the gradients and subgradients at every lane's point. They come from the point alone, however it was reached.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void Differentiate(LaneTable<T> table)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, hessian = ref table.Hessian;
        TLanes infinity = TLanes.Broadcast(T.PositiveInfinity);
        for (nint j = 0; j < n; j++)
        {
            TLanes g = TLanes.Load(ref f, At(Offset, j));
            for (nint k = 0; k < j; k++)
            {
                g = TLanes.MultiplyAdd(TLanes.Load(ref f, At(Point, k)), ref hessian, LaneTable<T>.At(j, k, n), g);
            }

            for (nint k = j; k < n; k++)
            {
                g = TLanes.MultiplyAdd(TLanes.Load(ref f, At(Point, k)), ref hessian, LaneTable<T>.At(k, j, n), g);
            }

            g.Store(ref f, At(Gradient, j));
        }

        TLanes multiplier = table.HasSums ? MeasureSum(table) : default;
        for (nint j = 0; j < n; j++)
        {
            TLanes x = TLanes.Load(ref f, At(Point, j)), weight = TLanes.Load(ref f, At(Weight, j));
            TLanes descent = -TLanes.Load(ref f, At(Gradient, j));
            TLanes left = TLanes.IfAtMost(x, TLanes.Load(ref f, At(Lower, j)), -infinity, TLanes.IfLess(default, x, weight, -weight));
            TLanes right = TLanes.IfAtMost(TLanes.Load(ref f, At(Upper, j)), x, infinity, TLanes.IfLess(x, default, -weight, weight));
            TLanes.Min(right + multiplier, TLanes.Max(left + multiplier, descent)).Store(ref f, At(Subgradient, j));
        }
    }

    /// <summary>
    /// Sums up what <see cref="Differentiate"/> found. A NaN anywhere reaches the gap, which no minimum or maximum has touched.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void Measure(LaneTable<T> table, double tolerance)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, hessian = ref table.Hessian, figures = ref table.Figures;
        TLanes magnifier = TLanes.Broadcast(Scalar.From<T>(1 / tolerance));
        TLanes share = TLanes.Broadcast(Scalar.From<T>(StopRules.Share<T>(tolerance)));
        TLanes half = TLanes.Broadcast(Scalar.From<T>(0.5));
        TLanes gap = default, imbalance = default, slopeSize = default;
        TLanes curvatureSize = default, length = default, objective = default;
        TLanes residuals = default, roundings = default;
        for (nint j = 0; j < n; j++)
        {
            TLanes x = TLanes.Load(ref f, At(Point, j));
            TLanes g = TLanes.Load(ref f, At(Gradient, j));
            TLanes s = TLanes.Load(ref f, At(Subgradient, j));
            TLanes c = TLanes.Load(ref f, At(Offset, j));
            TLanes curvature = TLanes.Load(ref hessian, LaneTable<T>.At(j, j, n));
            TLanes root = TLanes.Sqrt(curvature);
            root.Store(ref f, At(RootCurvature, j));
            TLanes magnitude = TLanes.Abs(x);
            TLanes slope = TLanes.Abs(g);
            TLanes residual = TLanes.Abs(g + s);
            TLanes rounding = Residuals.Rounding<T, TLanes>(x, s, curvature);
            gap = TLanes.MultiplyAdd(residual + rounding, magnitude, gap);
            imbalance = TLanes.Max(imbalance, ((residual * magnifier) - TLanes.MultiplyAdd(share, TLanes.Abs(s), slope)) / root);
            slopeSize = TLanes.MultiplyAdd(TLanes.Abs(c) + slope, magnitude, slopeSize);
            curvatureSize = TLanes.MultiplyAdd(TLanes.MultiplyAdd(curvature, magnitude, slope + slope), magnitude, curvatureSize);
            length += magnitude;
            objective = TLanes.MultiplyAdd(half * (g + c), x, TLanes.MultiplyAdd(TLanes.Load(ref f, At(Weight, j)), magnitude, objective));
            residuals = TLanes.MultiplyAdd(residual, residual, residuals);
            roundings = TLanes.MultiplyAdd(rounding, rounding, roundings);
        }

        // The multiplier of the sum can cancel inside s, which then shows neither its rounding nor what the shortfall is worth.
        TLanes multiplier = TLanes.Abs(TLanes.Load(ref figures, LaneTable<T>.At(LaneFigure.Multiplier)));
        TLanes shortfall = TLanes.Load(ref figures, LaneTable<T>.At(LaneFigure.Shortfall));
        gap += multiplier * TLanes.MultiplyAdd(TLanes.Broadcast(Scalar.From<T>(Scalar.Epsilon<T>())), length, TLanes.Abs(shortfall));
        gap.Store(ref figures, LaneTable<T>.At(LaneFigure.Gap));
        table.HasPivots = false;
        MeasureNoise(table, TLanes.Sqrt(curvatureSize), multiplier);
        imbalance.Store(ref figures, LaneTable<T>.At(LaneFigure.Imbalance));
        TLanes.Min(slopeSize, curvatureSize).Store(ref figures, LaneTable<T>.At(LaneFigure.Size));
        length.Store(ref figures, LaneTable<T>.At(LaneFigure.Length));
        objective.Store(ref figures, LaneTable<T>.At(LaneFigure.Objective));
        TLanes.Sqrt(TLanes.Max(residuals, roundings)).Store(ref figures, LaneTable<T>.At(LaneFigure.Stationarity));
    }

    /// <summary>Whether a lane could pass, whatever its objective: G is at most S.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsNear(LaneTable<T> table, int lane, double tolerance) =>
        Passes(table, lane, tolerance, table.Of(lane, LaneFigure.Size).Widen());

    /// <summary>A bound on the distance from a lane's point to its simplex. It meets its bounds exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Violation(LaneTable<T> table, int lane) => Math.Abs(table.Of(lane, LaneFigure.Shortfall).Widen());

    /// <summary>Whether a lane has converged. Sums that may have overflowed or underflowed prove nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsMet(LaneTable<T> table, int lane, double tolerance, double objective)
    {
        double size = table.Of(lane, LaneFigure.Size).Widen();
        double stationarity = table.Of(lane, LaneFigure.Stationarity).Widen();
        double huge = Scalar.Huge<T>();
        bool isInRange = double.IsFinite(objective + stationarity) && size <= huge * huge
            && (T.IsZero(table.Of(lane, LaneFigure.Length)) || (size >= 1 / (huge * huge) && stationarity >= 1 / huge));
        return isInRange && Passes(table, lane, tolerance, StopRules.Scale(objective, size, tolerance))
            && IsGapClosed(table, lane, tolerance, objective);
    }

    // The residual must be noise, and that noise unable to hide a gap: over the length of x, or by the pivots of the Hessian.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsGapClosed(LaneTable<T> table, int lane, double tolerance, double objective)
    {
        double noiseWorth = table.Of(lane, LaneFigure.NoiseWorth).Widen();
        double sensitivity = Math.Abs(objective) + table.Of(lane, LaneFigure.Sensitivity).Widen();
        double secondOrder = StopRules.NoiseMargin * Scalar.Epsilon<T>() * Scalar.Epsilon<T>() * table.Of(lane, LaneFigure.Size).Widen();
        double allowed = StopRules.AllowedGap(objective, tolerance) + StopRules.ObjectiveRounding<T>(sensitivity) + secondOrder;
        double decrement = table.Of(lane, LaneFigure.SquaredNoise).Widen();
        bool isPlainNoise = noiseWorth <= allowed && !StopRules.IsCancelling<T>(noiseWorth, objective);
        if (isPlainNoise || !double.IsFinite(noiseWorth))
        {
            return isPlainNoise;
        }

        if (!table.HasPivots)
        {
            LaneNewton<T, TLanes>.MeasurePivots(table);
        }

        return decrement <= allowed * table.Of(lane, LaneFigure.LeastPivot).Widen();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MeasureNoise(LaneTable<T> table, TLanes spread, TLanes multiplier)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, figures = ref table.Figures;
        TLanes margin = TLanes.Broadcast(Scalar.From<T>(StopRules.SolvedMargin));
        TLanes absorption = TLanes.Broadcast(Scalar.From<T>(Residuals.Absorption<T>()));
        TLanes worth = default, squares = default, sensitivity = default, beyondNoise = default;
        for (nint j = 0; j < n; j++)
        {
            TLanes x = TLanes.Abs(TLanes.Load(ref f, At(Point, j)));
            TLanes g = TLanes.Load(ref f, At(Gradient, j));
            TLanes s = TLanes.Load(ref f, At(Subgradient, j));
            TLanes curvature = TLanes.Load(ref table.Hessian, LaneTable<T>.At(j, j, n));
            TLanes ofGradient = TLanes.MultiplyAdd(spread, TLanes.Load(ref f, At(RootCurvature, j)), TLanes.Abs(g) + multiplier);
            TLanes noise = TLanes.MultiplyAdd(absorption, ofGradient, Residuals.Rounding<T, TLanes>(x, s, curvature));
            worth = TLanes.MultiplyAdd(noise, x, worth);
            TLanes residual = TLanes.Abs(g + s), most = residual + noise;
            squares = TLanes.MultiplyAdd(most / curvature, most, squares);
            sensitivity = TLanes.MultiplyAdd(TLanes.Abs(g), x, sensitivity);
            beyondNoise = TLanes.Max(beyondNoise, residual - (margin * noise));
        }

        worth = TLanes.IfLess(default, beyondNoise, TLanes.Broadcast(T.PositiveInfinity), worth);
        worth.Store(ref figures, LaneTable<T>.At(LaneFigure.NoiseWorth));
        squares.Store(ref figures, LaneTable<T>.At(LaneFigure.SquaredNoise));
        sensitivity.Store(ref figures, LaneTable<T>.At(LaneFigure.Sensitivity));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Passes(LaneTable<T> table, int lane, double tolerance, double scale) =>
        table.Of(lane, LaneFigure.Gap).Widen() <= tolerance * scale && table.Of(lane, LaneFigure.Imbalance).Widen() <= Math.Sqrt(scale)
        && Violation(table, lane) <= Scalar.Min(SumRoundings * Scalar.Epsilon<T>(), tolerance / table.Dimension)
            * table.Of(lane, LaneFigure.Total).Widen();

    // Any multiplier gives a subgradient. The best cancels the gradient inside the bounds, where the flattest coordinates know it most
    // accurately; at a vertex it lies between those that would let a coordinate go.
    [MethodImpl(LaneLoop.Hot)]
    private static TLanes MeasureSum(LaneTable<T> table)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, figures = ref table.Figures;
        TLanes one = TLanes.Broadcast(T.One);
        TLanes sum = default;
        TLanes weighted = default;
        TLanes weights = default;
        TLanes most = TLanes.Broadcast(T.PositiveInfinity);
        TLanes least = -most;
        for (nint j = 0; j < n; j++)
        {
            TLanes x = TLanes.Load(ref f, At(Point, j));
            TLanes descent = -TLanes.Load(ref f, At(Gradient, j));
            TLanes lower = TLanes.Load(ref f, At(Lower, j));
            TLanes upper = TLanes.Load(ref f, At(Upper, j));
            TLanes step = one / TLanes.Load(ref table.Hessian, LaneTable<T>.At(j, j, n));
            TLanes weight = TLanes.IfLess(default, TLanes.Min(x - lower, upper - x), step, default);
            sum += x;
            weighted = TLanes.MultiplyAdd(weight, descent, weighted);
            weights += weight;
            least = TLanes.IfLess(x, upper, TLanes.Max(least, descent), least);
            most = TLanes.IfLess(lower, x, TLanes.Min(most, descent), most);
        }

        TLanes total = TLanes.Load(ref figures, LaneTable<T>.At(LaneFigure.Total));
        TLanes middle = (least + most) / (one + one);
        TLanes multiplier = TLanes.IfLess(default, weights, weighted / weights, TLanes.IfEqual(middle - middle, default, middle, default));
        multiplier = TLanes.IfLess(default, total, multiplier, default);
        multiplier.Store(ref figures, LaneTable<T>.At(LaneFigure.Multiplier));
        TLanes.IfLess(default, total, total - sum, default).Store(ref figures, LaneTable<T>.At(LaneFigure.Shortfall));
        return multiplier;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint At(LaneField field, nint j) => LaneTable<T>.At(field, j);
}
