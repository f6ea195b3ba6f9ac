namespace Spingarn;

/// <summary>
/// The sums that screen an iterate at every step, in one pass in its own precision. None has a square, so none overflows early.
/// </summary>
/// <param name="Stationarity">Σ|r_j|·|x_j|: what the objective could still gain if each coordinate moved by its own size.</param>
/// <param name="Rounding">The same sum for the rounding of r.</param>
/// <param name="Disagreement">Σ(|s_ij| + |g_j|)·|x̃_ij − x_j|: what the points' differences are worth in the objective.</param>
/// <param name="Size">Σ(|∇f(0)_j| + |g_j|)·|x_j|: the size of the objective's parts.</param>
/// <param name="Residual">‖r‖₁.</param>
/// <param name="Length">The mean of ‖x̃_i‖₁.</param>
internal readonly record struct IterateSums(
    double Stationarity, double Rounding, double Disagreement, double Size, double Residual, double Length)
{
    [MethodImpl(LaneLoop.Hot)]
    public static IterateSums Of<T, TLanes>(Iterate<T> iterate, ref T originGradient)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T>
    {
        ref T x = ref iterate.Head(Iterate<T>.BaseRow), g = ref iterate.Head(Iterate<T>.GradientRow);
        ref T r = ref iterate.Head(Iterate<T>.ResidualRow);
        ref T inverse = ref iterate.Head(Iterate<T>.InverseStepsRow);
        TLanes stationarity = default, rounding = default, disagreement = default;
        TLanes size = default, residual = default, length = default;
        nint stride = iterate.Stride;
        for (nint j = 0; j < stride; j += TLanes.Count)
        {
            TLanes magnitude = TLanes.Abs(TLanes.Load(ref x, j)), error = TLanes.Abs(TLanes.Load(ref r, j));
            stationarity = TLanes.MultiplyAdd(error, magnitude, stationarity);
            size = TLanes.MultiplyAdd(TLanes.Load(ref originGradient, j) + TLanes.Abs(TLanes.Load(ref g, j)), magnitude, size);
            residual += error;
        }

        for (int i = 0; i < iterate.Count; i++)
        {
            ref T point = ref iterate.Head(Iterate<T>.PointRow(i));
            ref T s = ref iterate.Head(iterate.SubgradientRow(i));
            for (nint j = 0; j < stride; j += TLanes.Count)
            {
                TLanes at = TLanes.Load(ref point, j);
                TLanes from = TLanes.Load(ref x, j);
                TLanes subgradient = TLanes.Load(ref s, j);
                TLanes own = Residuals.Rounding<T, TLanes>(at, subgradient, TLanes.Load(ref inverse, j));
                rounding = TLanes.MultiplyAdd(own, TLanes.Abs(from), rounding);
                TLanes slopes = TLanes.Abs(subgradient) + TLanes.Abs(TLanes.Load(ref g, j));
                disagreement = TLanes.MultiplyAdd(slopes, TLanes.Abs(at - from), disagreement);
                length += TLanes.Abs(at);
            }
        }

        return new(
            stationarity.Sum().Widen(), rounding.Sum().Widen() + iterate.HiddenRounding, disagreement.Sum().Widen(),
            size.Sum().Widen(), residual.Sum().Widen(), length.Sum().Widen() / iterate.Count);
    }
}
