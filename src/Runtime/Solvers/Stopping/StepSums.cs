namespace Spingarn;

/// <summary>The sums over an estimate that the stop test needs at every look. None has a square, so none overflows early.</summary>
/// <param name="Stationarity">Σ|r_j|·|x_j|: what the objective could still gain if each coordinate moved by its own size.</param>
/// <param name="Rounding">The same sum for the rounding of r.</param>
/// <param name="Disagreement">Σ(|s_ij| + |g_j|)·|x̃_ij − x_j|: what the points' differences are worth in the objective.</param>
/// <param name="Size">Σ(pull at the origin + |g_j|)·|x_j|: the size of the objective's parts.</param>
/// <param name="Residual">‖r‖₁.</param>
/// <param name="Length">The mean of ‖x̃_i‖₁.</param>
internal readonly record struct StepSums(double Stationarity, double Rounding, double Disagreement, double Size, double Residual, double Length)
{
    [MethodImpl(LaneLoop.Hot)]
    public static StepSums Of<T, TLanes>(Estimate<T> estimate, ref T pull)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>
    {
        ref T x = ref estimate.Head(Estimate<T>.BaseRow), g = ref estimate.Head(Estimate<T>.GradientRow);
        ref T r = ref estimate.Head(Estimate<T>.ResidualRow), inverse = ref estimate.Head(Estimate<T>.InverseStepsRow);
        TLanes stationarity = default, rounding = default, disagreement = default, size = default, residual = default, length = default;
        nint stride = estimate.Stride;
        for (nint j = 0; j < stride; j += TLanes.Count)
        {
            TLanes magnitude = TLanes.Abs(TLanes.Load(ref x, j)), error = TLanes.Abs(TLanes.Load(ref r, j));
            stationarity = TLanes.MultiplyAdd(error, magnitude, stationarity);
            size = TLanes.MultiplyAdd(TLanes.Load(ref pull, j) + TLanes.Abs(TLanes.Load(ref g, j)), magnitude, size);
            residual += error;
        }

        for (int i = 0; i < estimate.Count; i++)
        {
            ref T point = ref estimate.Head(Estimate<T>.PointRow(i)), s = ref estimate.Head(estimate.SubgradientRow(i));
            for (nint j = 0; j < stride; j += TLanes.Count)
            {
                TLanes at = TLanes.Load(ref point, j), from = TLanes.Load(ref x, j), force = TLanes.Load(ref s, j);
                rounding = TLanes.MultiplyAdd(Residuals.Rounding<T, TLanes>(at, force, TLanes.Load(ref inverse, j)), TLanes.Abs(from), rounding);
                disagreement = TLanes.MultiplyAdd(TLanes.Abs(force) + TLanes.Abs(TLanes.Load(ref g, j)), TLanes.Abs(at - from), disagreement);
                length += TLanes.Abs(at);
            }
        }

        return new(
            stationarity.Sum().Widen(), rounding.Sum().Widen() + estimate.HiddenRounding, disagreement.Sum().Widen(),
            size.Sum().Widen(), residual.Sum().Widen(), length.Sum().Widen() / estimate.Count);
    }
}
