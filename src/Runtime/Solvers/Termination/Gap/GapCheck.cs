using static Spingarn.StopRules;

namespace Spingarn;

/// <summary>
/// Confirms that small residuals mean a small gap F(x) − F*. That gap is what the misses of the proxes cost, plus what the
/// Lagrangian could still fall by. A lower bound on the optimum proves the second part; failing that, it is estimated.
/// </summary>
internal sealed class GapCheck<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // An estimate costs as much as several steps, so after one that fails the next waits for a quarter of the iterations so far.
    private const int PauseDivisor = 4;
    private const int LeastPause = 2;

    // Multipliers this many times the objective's parts must cancel each other, as those of nearly parallel rows do.
    private const double HugeMultipliers = 512;

    // With a diagonal Hessian, the sizes by slope and by curvature are alike. Below this share, a valley is suspected.
    // A larger one would stop singular problems whose x has drifted harmlessly.
    private const double SuspectSlope = 1.0 / 128;

    private readonly GapBounds<T> bounds = new(evaluator);
    private readonly GapEstimate<T> estimate = new(evaluator.Dimension);
    private readonly double[] noise = Padded.New(evaluator.Dimension);
    private readonly double[] magnitudes = Padded.New(evaluator.Dimension);
    private SolveOptions options = SolveOptions.Default;
    private int nextEstimate;
    private double lastExcess;
    private double allowed;
    private double noiseWorth;
    private bool isNoise;
    private bool isCancelling;
    private bool hasMeasuredRounding;

    public GapEvidence Evidence { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(SolveOptions options, bool isWarm)
    {
        this.options = options;
        nextEstimate = 0;
        estimate.Start(isWarm);
    }

    /// <summary>Whether the objective is as low as the functions' promises allow, to its rounding.</summary>
    public bool IsAtLowerBound(Candidate<T> candidate, in ColumnSums sums)
    {
        // A tolerance below the machine epsilon asks for more than any x can show.
        if (!candidate.HasObjective || options.StationarityTolerance is not null || options.RelativeTolerance<T>() < Scalar.Epsilon<T>())
        {
            return false;
        }

        Allow(candidate, sums);
        return IsNearLeastValue(candidate);
    }

    /// <summary>The ratio of the gap to what the tolerance allows it, for a candidate whose first-order residuals pass.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double Excess(Candidate<T> candidate, in ColumnSums sums, int iteration, bool isAtFloor)
    {
        Evidence = GapEvidence.None;
        if (!candidate.HasObjective)
        {
            Evidence = options.ConsensusTolerance is null ? GapEvidence.Proved : GapEvidence.None;
            return 0;
        }

        Allow(candidate, sums);
        double misses = options.ConsensusTolerance is null ? candidate.PriceMisses(sums) : 0;
        if (!IsWithin(misses, candidate))
        {
            return Ratio(misses, allowed);
        }

        if (options.StationarityTolerance is not null)
        {
            return 0;
        }

        bool isProved = IsProved(candidate);
        double excess = isProved ? 0 : Estimate(candidate, sums, iteration, isAtFloor);
        if (options.ConsensusTolerance is null)
        {
            Evidence = isProved ? GapEvidence.Proved : GapEvidence.Estimated;
        }

        return excess;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsProved(Candidate<T> candidate) =>
        candidate.BoundDecrement(magnitudes) <= allowed
        || bounds.ByStrongConvexity(magnitudes) <= allowed
        || bounds.ByRegion(candidate, magnitudes) <= allowed
        || (noiseWorth > allowed && IsNearLeastValue(candidate));

    private bool IsNearLeastValue(Candidate<T> candidate) =>
        IsWithin(bounds.ByLeastValue(candidate) - bounds.CoupledRounding(candidate), candidate);

    private double Estimate(Candidate<T> candidate, in ColumnSums sums, int iteration, bool isAtFloor)
    {
        // Noise has no direction to follow. It matters if moving x by its own size against it could gain too much, or if x has
        // gone so far along a valley that its noise has swallowed the slope there. Huge multipliers that cancel show a valley too.
        double objective = Math.Abs(candidate.Objective);
        double multiplierWorth = Padded.AbsoluteDot(candidate.Columns.MultiplierSizes, candidate.Columns.X);
        bool hasHugeMultipliers = multiplierWorth > HugeMultipliers * (objective + sums.SizeByCurvature);
        bool mayNoiseHideGap = !IsWithin(noiseWorth, candidate) || hasHugeMultipliers || (isCancelling && estimate.IsInValley(candidate));
        if (isNoise && !mayNoiseHideGap)
        {
            return 0;
        }

        // Far along a valley the curvature along x is next to nothing, and noise hides the slope there.
        bool mayBeValley = mayNoiseHideGap && sums.SizeByCurvature > 0;
        double valleyGain = mayBeValley ? Ratio(Math.Pow(UsualNoise * noiseWorth, 2), 2 * sums.SizeBySlope) : 0;

        // The first stage is lax far from the origin. Steps reduce a residual more surely than an estimate clears it.
        double gain = Math.Max(valleyGain, estimate.DiagonalGain(candidate, noise) / Math.Sqrt(options.RelativeTolerance<T>()));
        if (!IsWithin(gain, candidate))
        {
            return Ratio(gain, allowed);
        }

        if (iteration < nextEstimate && !isAtFloor)
        {
            return lastExcess;
        }

        gain = estimate.Gain(candidate, noise, allowed, mayNoiseHideGap, iteration);

        // The estimate only samples the noise, and rounding can hide a miss. An objective that these could account for may be all gap.
        double hidden = estimate.WorstHiddenGain() + (Residuals.Absorption<T>() * multiplierWorth);
        bool mayBeAllGap = mayNoiseHideGap && gain <= allowed && objective <= SolvedMargin * (gain + hidden);
        gain = mayBeAllGap && !IsWithin(objective, candidate) ? objective : gain;
        nextEstimate = iteration + LeastPause + (iteration / PauseDivisor);
        return lastExcess = gain <= allowed ? 0 : Ratio(gain, allowed);
    }

    // Works out the noise of each residual, and the gap that is allowed.
    [MethodImpl(LaneLoop.Hot)]
    private void Allow(Candidate<T> candidate, in ColumnSums sums)
    {
        // A coordinate's gradient sums products with all the others, and with the residuals of a fit.
        Columns columns = candidate.Columns;
        double objective = double.IsFinite(candidate.Objective) ? Math.Abs(candidate.Objective) : 0;
        double spread = Math.Sqrt(sums.SizeByCurvature + objective);
        double[] noise = this.noise, magnitudes = this.magnitudes;

        // At the origin nothing has a size that could excuse the rounding of the proxes.
        Vector<double> isAtOrigin = sums.Length == 0 ? Vector<double>.AllBitsSet : default;
        Vector<double> worth = default, beyondNoise = default;
        for (int j = 0; j < noise.Length; j += Padded.Width)
        {
            Vector<double> x = Vector.Abs(columns.X.Load(j));
            Vector<double> g = Vector.Abs(columns.Gradient.Load(j));
            Vector<double> residual = Vector.Abs(columns.Residual.Load(j));
            Vector<double> parts = g + columns.MultiplierSizes.Load(j) + (spread * columns.RootCurvature.Load(j));
            Vector<double> ofProxes = columns.Rounding.Load(j);
            Vector<double> own = (Residuals.Absorption<T>() * parts) + (ofProxes & isAtOrigin);
            noise.Store(j, own);
            magnitudes.Store(j, residual + own + ofProxes);
            worth += own * x;
            beyondNoise = Padded.Max(beyondNoise, residual - (SolvedMargin * own));
        }

        noiseWorth = Vector.Sum(worth);
        isNoise = beyondNoise == default;

        // A constant in the objective can hide that its parts cancel. A slope at the origin far below the curvature's still shows it.
        isCancelling = IsCancelling<T>(noiseWorth, objective) || sums.SizeBySlope < SuspectSlope * sums.SizeByCurvature;
        hasMeasuredRounding = false;
        allowed = AllowedGap(Math.Max(objective, candidate.OriginScale ?? 0), options.RelativeTolerance<T>())
            + ObjectiveRounding<T>(objective + sums.Sensitivity);
    }

    // The rest of the rounding, the second order and what evaluating the objective loses, costs evaluations to measure.
    // So it is added only when a gap needs it and it could matter.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsWithin(double gap, Candidate<T> candidate)
    {
        if (gap > allowed && !hasMeasuredRounding && gap <= allowed + (NoiseMargin * NoiseMargin * noiseWorth))
        {
            hasMeasuredRounding = true;
            allowed += bounds.MeasureRounding(candidate);
        }

        return gap <= allowed;
    }
}
