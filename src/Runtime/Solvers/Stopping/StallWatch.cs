namespace Spingarn;

/// <summary>Notices when the residuals have reached their rounding, and neither they nor x are getting anywhere.</summary>
internal struct StallWatch()
{
    private double bestGap = double.PositiveInfinity;
    private double bestResidual = double.PositiveInfinity;
    private double length;
    private int improvedAt;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsStalled(in StepSums sums, double epsilon, bool vanishes, int iteration)
    {
        double gap = sums.Stationarity + sums.Disagreement + sums.Rounding;
        if (!vanishes && !(gap <= Tolerances.NoiseMargin * (sums.Rounding + (epsilon * sums.Size)) && Math.Abs(sums.Length - length) <= Math.Sqrt(epsilon) * length))
        {
            (length, improvedAt) = (sums.Length, iteration);
        }
        else if (gap < 0.75 * bestGap || sums.Residual < 0.75 * bestResidual)
        {
            (bestGap, bestResidual, improvedAt) = (Math.Min(bestGap, gap), Math.Min(bestResidual, sums.Residual), iteration);
        }

        return Tolerances.HasStalled(iteration, improvedAt);
    }
}
