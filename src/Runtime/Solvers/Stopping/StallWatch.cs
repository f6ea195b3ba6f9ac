namespace Spingarn;

/// <summary>Notices when the residuals have reached their rounding and stopped improving.</summary>
internal struct StallWatch()
{
    private const double NoiseMargin = 32;

    private double bestGap = double.PositiveInfinity;
    private double bestResidual = double.PositiveInfinity;
    private int improvedAt;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsStalled(in StepSums sums, double noise, int iteration)
    {
        double gap = sums.Stationarity + sums.Disagreement;
        if (!(gap <= NoiseMargin * noise))
        {
            improvedAt = iteration;
        }
        else if (gap < 0.75 * bestGap || sums.Residual < 0.75 * bestResidual)
        {
            (bestGap, bestResidual, improvedAt) = (Math.Min(bestGap, gap), Math.Min(bestResidual, sums.Residual), iteration);
        }

        return iteration - improvedAt >= 12 + (improvedAt / 4);
    }
}
