namespace Spingarn;

/// <summary>How near a candidate is to its rounding.</summary>
/// <param name="IsAtFloor">Whether its residuals are mostly rounding.</param>
/// <param name="Gap">One measure of its error.</param>
/// <param name="Residual">Another. A fall in either counts as progress.</param>
/// <param name="Grace">The iterations that may pass before its method offers another candidate.</param>
internal readonly record struct Headway(bool IsAtFloor, double Gap, double Residual, int Grace = 0);

/// <summary>Notices when the residuals have reached their rounding and are getting nowhere.</summary>
internal struct StallWatch()
{
    // Noise often falls by less than this, and seldom keeps falling by more.
    private const double Improvement = 0.75;

    // Anderson extrapolation needs about its memory to show a gain. A slow solve gets a quarter of its iterations on top.
    private const int LeastPatience = 12;
    private const int PatienceDivisor = 4;

    private double bestGap = double.PositiveInfinity;
    private double bestResidual = double.PositiveInfinity;
    private int improvedAt;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsStalled(in Headway headway, int iteration)
    {
        if (!headway.IsAtFloor)
        {
            improvedAt = iteration;
        }
        else if (headway.Gap < Improvement * bestGap || headway.Residual < Improvement * bestResidual)
        {
            bestGap = Math.Min(bestGap, headway.Gap);
            bestResidual = Math.Min(bestResidual, headway.Residual);
            improvedAt = iteration;
        }

        long since = (long)improvedAt + headway.Grace;
        return iteration - since >= LeastPatience + (since / PatienceDivisor);
    }
}
