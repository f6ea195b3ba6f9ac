using static Spingarn.LaneField;

namespace Spingarn;

/// <summary>
/// The test of docs/options.md for one merged term whose point is the base point, so that the consensus and ε are
/// zero. The steps are 1/H_jj. It has none of the allowances for stalls and for solutions near zero, which are the single solver's.
/// </summary>
internal static class LaneStopTest<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    /// <summary>Takes the gradients and subgradients at every lane's point. They come from the point alone, however it was reached.</summary>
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
            TLanes left = TLanes.IfAtMost(x, TLanes.Load(ref f, At(Lower, j)), -infinity, TLanes.IfLess(default, x, weight, -weight));
            TLanes right = TLanes.IfAtMost(TLanes.Load(ref f, At(Upper, j)), x, infinity, TLanes.IfLess(x, default, -weight, weight));
            TLanes.Min(right + multiplier, TLanes.Max(left + multiplier, -TLanes.Load(ref f, At(Gradient, j)))).Store(ref f, At(Subgradient, j));
        }
    }

    /// <summary>Sums up what <see cref="Differentiate"/> found. A NaN anywhere reaches the gap, which no minimum or maximum has touched.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void Measure(LaneTable<T> table, double tolerance)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, hessian = ref table.Hessian, figures = ref table.Figures;
        TLanes magnifier = TLanes.Broadcast(Scalar.From<T>(1 / tolerance)), share = TLanes.Broadcast(Scalar.From<T>(Tolerances.Share<T>(tolerance)));
        TLanes half = TLanes.Broadcast(Scalar.From<T>(0.5));
        TLanes gap = default, imbalance = default, pullSize = default, curvatureSize = default, length = default, objective = default, residuals = default, roundings = default;
        for (nint j = 0; j < n; j++)
        {
            TLanes x = TLanes.Load(ref f, At(Point, j)), g = TLanes.Load(ref f, At(Gradient, j)), s = TLanes.Load(ref f, At(Subgradient, j));
            TLanes c = TLanes.Load(ref f, At(Offset, j)), curvature = TLanes.Load(ref hessian, LaneTable<T>.At(j, j, n));
            TLanes magnitude = TLanes.Abs(x), force = TLanes.Abs(g), residual = TLanes.Abs(g + s), rounding = Residuals.Rounding<T, TLanes>(x, s, curvature);
            gap = TLanes.MultiplyAdd(residual + rounding, magnitude, gap);
            imbalance = TLanes.Max(imbalance, ((residual * magnifier) - TLanes.MultiplyAdd(share, TLanes.Abs(s), force)) / TLanes.Sqrt(curvature));
            pullSize = TLanes.MultiplyAdd(TLanes.Abs(c) + force, magnitude, pullSize);
            curvatureSize = TLanes.MultiplyAdd(TLanes.MultiplyAdd(curvature, magnitude, force + force), magnitude, curvatureSize);
            length += magnitude;
            objective = TLanes.MultiplyAdd(half * (g + c), x, TLanes.MultiplyAdd(TLanes.Load(ref f, At(Weight, j)), magnitude, objective));
            residuals = TLanes.MultiplyAdd(residual, residual, residuals);
            roundings = TLanes.MultiplyAdd(rounding, rounding, roundings);
        }

        // The multiplier of the sum can cancel inside s, which then shows neither its rounding nor what the shortfall is worth.
        TLanes multiplier = TLanes.Abs(TLanes.Load(ref figures, LaneTable<T>.At(LaneFigure.Multiplier))), shortfall = TLanes.Load(ref figures, LaneTable<T>.At(LaneFigure.Shortfall));
        gap += multiplier * TLanes.MultiplyAdd(TLanes.Broadcast(Scalar.From<T>(Scalar.Epsilon<T>())), length, TLanes.Abs(shortfall));
        gap.Store(ref figures, LaneTable<T>.At(LaneFigure.Gap));
        imbalance.Store(ref figures, LaneTable<T>.At(LaneFigure.Imbalance));
        TLanes.Min(pullSize, curvatureSize).Store(ref figures, LaneTable<T>.At(LaneFigure.Size));
        length.Store(ref figures, LaneTable<T>.At(LaneFigure.Length));
        objective.Store(ref figures, LaneTable<T>.At(LaneFigure.Objective));
        TLanes.Sqrt(TLanes.Max(residuals, roundings)).Store(ref figures, LaneTable<T>.At(LaneFigure.Stationarity));
    }

    /// <summary>Whether a lane could pass, whatever its objective: G is at most S.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsNear(LaneTable<T> table, int lane, double tolerance) => Passes(table, lane, tolerance, table.Of(lane, LaneFigure.Size).Widen());

    /// <summary>A bound on the distance from a lane's point to its simplex. It meets its bounds exactly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Violation(LaneTable<T> table, int lane) => Math.Abs(table.Of(lane, LaneFigure.Shortfall).Widen());

    /// <summary>Whether a lane has converged. Sums that may have overflowed or underflowed prove nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsMet(LaneTable<T> table, int lane, double tolerance, double objective)
    {
        double size = table.Of(lane, LaneFigure.Size).Widen(), stationarity = table.Of(lane, LaneFigure.Stationarity).Widen(), huge = Scalar.Huge<T>();
        bool isInRange = double.IsFinite(objective + stationarity) && size <= huge * huge
            && (T.IsZero(table.Of(lane, LaneFigure.Length)) || (size >= 1 / (huge * huge) && stationarity >= 1 / huge));
        return isInRange && Passes(table, lane, tolerance, Tolerances.Scale(objective, size, tolerance, isAtFloor: false));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Passes(LaneTable<T> table, int lane, double tolerance, double scale) =>
        table.Of(lane, LaneFigure.Gap).Widen() <= tolerance * scale && table.Of(lane, LaneFigure.Imbalance).Widen() <= Math.Sqrt(scale)
        && Violation(table, lane) <= Scalar.Min(4 * Scalar.Epsilon<T>(), tolerance / table.Dimension) * table.Of(lane, LaneFigure.Total).Widen();

    // Any multiplier gives a subgradient. The best cancels the gradient inside the bounds, where the flattest coordinates know it most
    // accurately; at a vertex it lies between those that would let a coordinate go.
    [MethodImpl(LaneLoop.Hot)]
    private static TLanes MeasureSum(LaneTable<T> table)
    {
        nint n = table.Dimension;
        ref T f = ref table.Fields, figures = ref table.Figures;
        TLanes one = TLanes.Broadcast(T.One), sum = default, pull = default, weights = default, most = TLanes.Broadcast(T.PositiveInfinity), least = -most;
        for (nint j = 0; j < n; j++)
        {
            TLanes x = TLanes.Load(ref f, At(Point, j)), force = -TLanes.Load(ref f, At(Gradient, j)), lower = TLanes.Load(ref f, At(Lower, j)), upper = TLanes.Load(ref f, At(Upper, j));
            TLanes weight = TLanes.IfLess(default, TLanes.Min(x - lower, upper - x), one / TLanes.Load(ref table.Hessian, LaneTable<T>.At(j, j, n)), default);
            (sum, pull, weights) = (sum + x, TLanes.MultiplyAdd(weight, force, pull), weights + weight);
            least = TLanes.IfLess(x, upper, TLanes.Max(least, force), least);
            most = TLanes.IfLess(lower, x, TLanes.Min(most, force), most);
        }

        TLanes total = TLanes.Load(ref figures, LaneTable<T>.At(LaneFigure.Total)), middle = (least + most) / (one + one);
        TLanes multiplier = TLanes.IfLess(default, weights, pull / weights, TLanes.IfEqual(middle - middle, default, middle, default));
        multiplier = TLanes.IfLess(default, total, multiplier, default);
        multiplier.Store(ref figures, LaneTable<T>.At(LaneFigure.Multiplier));
        TLanes.IfLess(default, total, total - sum, default).Store(ref figures, LaneTable<T>.At(LaneFigure.Shortfall));
        return multiplier;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint At(LaneField field, nint j) => LaneTable<T>.At(field, j);
}
