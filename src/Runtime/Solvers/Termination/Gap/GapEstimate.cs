namespace Spingarn;

/// <summary>
/// Estimates how far the augmented Lagrangian can fall from a candidate, which bounds its gap: a Newton decrement, by conjugate
/// gradients. Products with the Hessian are differences of gradients, taken far enough out that the slope has turned. So a flat
/// direction is followed to the kink or bound that ends it, and no basis can hide it.
/// </summary>
internal sealed class GapEstimate<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // In exact arithmetic n steps are enough, and where a direction is nearly flat about three times as many.
    private const int StepsPerCoordinate = 3;
    private const int ExtraSteps = 8;

    // A large problem gets the steps that 20 coordinates need, and one more for every fourth iteration of its solve.
    private const int LeastSteps = 68;
    private const int IterationsPerStep = 4;

    // Each restart removes only a part of the slope along the flat directions, and this many bring a settled one down to its noise.
    private const int MostRestarts = 16;

    // A difference over this many roundings of x has three digits.
    private const double LeastProbe = 1024;

    // A probe overshoots the expected step by this factor, so that its noise shrinks when it is scaled back.
    private const double Overshoot = 4;

    // The growth of a probe that has met no curvature. The gain along a line is then known to within this factor.
    private const double Growth = 16;

    // A change of slope counts as curvature above this many times its noise.
    private const double CurvatureMargin = 4;

    // A curvature within this many machine epsilons of the diagonal cannot be told from none.
    private const double FlatCurvature = 8;

    // With a tilt, the steps go on until the residual has fallen to this share of the noise, and may be twice as many.
    private const double TiltedAccuracy = 1e-4;

    // Without the kinks, held rows stand in for curvature that may not be there, so the gain must be this much smaller.
    private const double BasisMargin = 64;

    // A valley has less than this share of the diagonal's curvature. A probe of this share of x shows that in float too.
    private const double ValleyCurvature = 1e-3;
    private const double ValleyProbe = 1.0 / 64;

    // A warm solve trusts the least curvature that an earlier estimate met, divided by this, while the diagonal stays this near.
    private const double MemoryMargin = 1e4;
    private const double MostDiagonalChange = 2;

    private readonly double[] diagonal = Padded.New(dimension);
    private readonly double[] inverseDiagonal = Padded.New(dimension);
    private readonly double[] noise = Padded.New(dimension);
    private readonly double[] residual = Padded.New(dimension);
    private readonly double[] direction = Padded.New(dimension);
    private readonly double[] move = Padded.New(dimension);
    private readonly double[] change = Padded.New(dimension);
    private long steps;
    private bool isLarge;
    private bool hasClearedBasis;
    private bool hasMetValley;
    private double? failedCurvature;
    private double leastCurvature;
    private double knownTrace;

    public void Start(bool isWarm)
    {
        knownTrace = isWarm ? knownTrace : double.NaN;
        hasMetValley = false;
        failedCurvature = null;
    }

    /// <summary>
    /// Whether the curvature is far below that of the coordinates, along x itself or where an earlier estimate found a gap. Without
    /// that memory, noise would sooner or later hide the same gap from one of the tests.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool IsInValley(Candidate<T> candidate)
    {
        if (hasMetValley)
        {
            return true;
        }

        double[] x = candidate.Columns.X;
        candidate.LagrangianDiagonal(diagonal, hasKinks: false);
        Vectors<double>.Scale(ValleyProbe, x, move);
        return candidate.LagrangianChange(move, change, hasKinks: false)
            && Vectors<double>.Dot(change, x) < ValleyCurvature * ValleyProbe * Padded.SquaredNorm(x, diagonal);
    }

    /// <summary>The gain of the residual beyond its noise, if the Hessian were its own diagonal.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double DiagonalGain(Candidate<T> candidate, double[] leastNoise)
    {
        candidate.LagrangianDiagonal(diagonal, hasKinks: true);
        double[] own = candidate.Columns.Residual;
        double gain = 0;
        for (int j = 0; j < dimension; j++)
        {
            double rounding = leastNoise[j] + candidate.Columns.Rounding[j];
            double beyondNoise = Scalar.Max(0, Math.Abs(own[j]) - (StopRules.NoiseMargin * rounding));
            inverseDiagonal[j] = 1 / diagonal[j];
            gain += beyondNoise * inverseDiagonal[j] * beyondNoise / 2;
        }

        return gain;
    }

    /// <summary>
    /// The gain, or some value above what is allowed as soon as it is clear that the gain is. Call <see cref="DiagonalGain"/>
    /// first.
    /// </summary>
    /// <param name="candidate">The candidate.</param>
    /// <param name="leastNoise">The noise that each residual has under any steps.</param>
    /// <param name="allowed">The gap that is allowed.</param>
    /// <param name="tilts">Whether to add the noise to the residual, to see what gain it could hide.</param>
    /// <param name="iteration">The iterations so far.</param>
    [MethodImpl(LaneLoop.Hot)]
    public double Gain(Candidate<T> candidate, double[] leastNoise, double allowed, bool tilts, int iteration)
    {
        double size = Padded.SquaredNorm(candidate.Columns.Residual, inverseDiagonal);
        double trace = Vectors<double>.Sum(candidate.Columns.Curvature);
        bool isFamiliar = trace <= MostDiagonalChange * knownTrace && knownTrace <= MostDiagonalChange * trace;
        if (!tilts && isFamiliar && MemoryMargin * size <= allowed * leastCurvature)
        {
            return 0;
        }

        long enough = (StepsPerCoordinate * (long)dimension) + ExtraSteps;
        steps = Math.Min(enough, LeastSteps + (iteration / IterationsPerStep));
        isLarge = enough > LeastSteps;
        leastCurvature = 1;

        // A kink beside x can pass for curvature, and so mask two columns that are nearly parallel. A pass without the kinks
        // measures the residual in a norm that no basis changes. It is worth its cost only if it can be finished.
        double gain = 0;
        bool isTiltAlone = tilts && size <= StopRules.FewRoundings * Padded.SquaredNorm(leastNoise, inverseDiagonal);
        hasClearedBasis = false;

        // One sample of the noise can be square to a valley, so each pass takes its own.
        if (!isLarge && (tilts || !candidate.Evaluator.Terms.ProxParts.IsEmpty))
        {
            double margin = isTiltAlone ? 1 : BasisMargin;
            gain = margin * Descend(candidate, leastNoise, allowed / margin, tilts, hasKinks: false);
            hasClearedBasis = true;
        }

        if (gain <= allowed)
        {
            gain = Descend(candidate, leastNoise, allowed, tilts, hasKinks: true);
        }

        // Once a sample of the noise has failed, another that passes may only be luckier.
        failedCurvature = isTiltAlone && gain > allowed ? Math.Min(leastCurvature, failedCurvature ?? 1) : failedCurvature;
        if (tilts && failedCurvature is double curvature)
        {
            leastCurvature = Math.Min(leastCurvature, curvature);
            gain = Math.Max(gain, WorstGain(leastNoise));
        }

        knownTrace = gain <= allowed ? trace : double.NaN;
        hasMetValley |= gain > allowed && leastCurvature < ValleyCurvature;
        return gain;
    }

    /// <summary>The gain that noise could hide if all of it lay along the flattest direction that the last estimate met.</summary>
    public double WorstHiddenGain() => WorstGain(noise);

    private double WorstGain(double[] slopes) => Padded.SquaredNorm(slopes, inverseDiagonal) / leastCurvature;

    [MethodImpl(LaneLoop.Hot)]
    private double Descend(Candidate<T> candidate, double[] leastNoise, double allowed, bool tilts, bool hasKinks)
    {
        double size = Begin(candidate, leastNoise, tilts, hasKinks);
        double goal = Padded.SquaredNorm(tilts ? leastNoise : noise, inverseDiagonal) * (tilts ? TiltedAccuracy * TiltedAccuracy : 1);
        double ownLength = Math.Sqrt(Padded.SquaredNorm(candidate.Columns.X, diagonal));
        double gain = 0, multiplierShares = 0;
        for (int step = 0, restartCount = 0; size > goal; step++)
        {
            double slope = -Vectors<double>.Dot(residual, direction);
            double slopeNoise = Padded.AbsoluteDot(noise, direction);
            if (!(slope > (tilts ? 0 : slopeNoise)))
            {
                break;
            }

            if (step == (tilts && !isLarge ? 2 * steps : steps))
            {
                // Steps that should have been enough have met a direction that they cannot resolve. If the problem is
                // large, or kinks kept them from finishing, the rest of the residual is charged at the least curvature that they met.
                bool isExplained = isLarge || hasClearedBasis;
                gain += isExplained ? size / (2 * leastCurvature) : double.PositiveInfinity;
                break;
            }

            double length = Math.Sqrt(Padded.SquaredNorm(direction, diagonal));
            double first = Math.Max(Overshoot * slope / length, LeastProbe * Scalar.Epsilon<T>() * ownLength) / length;
            var descent = new Descent(slope, slopeNoise, length);
            double reach = 2 * allowed / slope;
            Line line = Search(candidate, descent, first, reach, hasKinks);

            // The multiplier of a kink that ends a flat direction can take up its slope. The steps start again on what is left.
            // A tilted slope may have the wrong sign, and the other way may be open. In float, a valley passes for flat too soon.
            bool mayRestart = !hasKinks && !tilts && typeof(T) == typeof(double);
            bool restarts = line.IsFlat && mayRestart && restartCount++ < MostRestarts;
            if (restarts)
            {
                // The kink may be anywhere within the probe, since a slope this slight shows no fall.
                line = Search(candidate, descent, MostRestarts * first, reach, hasKinks: true);
                line = line with { Descended = 2 * line.Probe };
                multiplierShares += slope / line.Rise;
                step = 0;
            }

            // Only a convex combination of subgradients is one, so the restarts must not take more than whole changes in all.
            if (multiplierShares > 1)
            {
                return double.PositiveInfinity;
            }

            if (line.IsFlat)
            {
                leastCurvature = tilts ? FlatCurvature * Scalar.Epsilon<T>() : leastCurvature;
                return gain + (slope * line.Probe);
            }

            double stepLength = line.Probe * slope / line.Rise;
            gain += slope * Math.Max(stepLength, line.Descended) / 2;
            if (gain > allowed)
            {
                return gain;
            }

            leastCurvature = Math.Min(leastCurvature, slope / (stepLength * length * length));
            size = Conjugate(stepLength / line.Probe, restarts ? double.PositiveInfinity : size);
        }

        return gain;
    }

    // Returns the squared length of the residual, in the norm of the preconditioner.
    [MethodImpl(LaneLoop.Hot)]
    private double Begin(Candidate<T> candidate, double[] leastNoise, bool tilts, bool hasKinks)
    {
        // A coordinate that only the kinks read is left to the pass that has them.
        candidate.LagrangianDiagonal(diagonal, hasKinks);
        double[] own = candidate.Columns.Residual;
        for (int j = 0; j < dimension; j++)
        {
            inverseDiagonal[j] = diagonal[j] > 0 ? 1 / diagonal[j] : 0;

            // The rounding of the proxes depends on the steps, so a pass that must find flat directions excuses little of it.
            double ofProxes = candidate.Columns.Rounding[j];
            noise[j] = leastNoise[j] + (hasClearedBasis ? ofProxes : Math.Min(ofProxes, StopRules.SolvedMargin * leastNoise[j]));
            residual[j] = own[j] + (tilts ? StopRules.UsualNoise * ((2 * Irregular.At(j, hasKinks ? 1 : 0)) - 1) * leastNoise[j] : 0);
            direction[j] = -residual[j] * inverseDiagonal[j];
        }

        return Padded.SquaredNorm(residual, inverseDiagonal);
    }

    // Lengthens a probe until the slope along the direction has turned, and leaves the change of the gradient there.
    [MethodImpl(LaneLoop.Hot)]
    private Line Search(Candidate<T> candidate, in Descent descent, double probe, double reach, bool hasKinks)
    {
        for (double descended = 0, lastProbe = 0; ;)
        {
            Vectors<double>.Scale(probe, direction, move);
            bool isFinite = candidate.LagrangianChange(move, change, hasKinks);
            double rise = Vectors<double>.Dot(change, direction);

            // The edge of a domain ends the line as a bound would.
            if (!isFinite || !double.IsFinite(rise))
            {
                return new(descended, 0, descended);
            }

            // The gradient out there has the rounding of the move as well.
            double flatRise = FlatCurvature * Scalar.Epsilon<T>() * probe * descent.Length * descent.Length;
            double leastRise = (CurvatureMargin * descent.Noise) + flatRise;
            if (rise >= Math.Max(descent.Slope, leastRise))
            {
                // A rise that the last probe should have shown comes from a kink beyond it, and up to there the slope held.
                bool isKink = rise * lastProbe / probe > CurvatureMargin * Math.Max(descent.Slope, leastRise);
                return new(probe, rise, isKink ? lastProbe : descended);
            }

            // Past its reach a slope has gained too much, unless it is so slight that noise may hide its turn.
            bool isFalling = rise + (CurvatureMargin * descent.Noise) < descent.Slope;
            bool isUnresolved = rise <= flatRise && flatRise >= CurvatureMargin * descent.Noise;
            if (!(probe < reach) && (isFalling || isUnresolved))
            {
                return new(probe, 0, descended);
            }

            descended = isFalling ? probe : descended;
            lastProbe = probe;
            probe *= rise > leastRise ? Overshoot * descent.Slope / rise : Growth;
            if (!(probe > 0 && probe < double.PositiveInfinity))
            {
                return new(reach, 0, descended);
            }
        }
    }

    // Takes a share of the last change into the residual, makes the next direction, and returns the residual's new size.
    [MethodImpl(LaneLoop.Hot)]
    private double Conjugate(double share, double size)
    {
        Vectors<double>.AddScaled(residual, share, change, residual);
        double next = Padded.SquaredNorm(residual, inverseDiagonal);
        for (int j = 0; j < direction.Length; j += Padded.Width)
        {
            direction.Store(j, (next / size * direction.Load(j)) - (residual.Load(j) * inverseDiagonal.Load(j)));
        }

        return next;
    }

    /// <summary>A direction's slope, as a positive number, the noise of that slope, and its length in the norm of the diagonal.</summary>
    private readonly record struct Descent(double Slope, double Noise, double Length);

    /// <summary>What a search found along a line.</summary>
    /// <param name="Probe">The last step.</param>
    /// <param name="Rise">How much the slope had risen there, or zero if it never turned.</param>
    /// <param name="Descended">The longest step at which the slope was still falling.</param>
    private readonly record struct Line(double Probe, double Rise, double Descended)
    {
        public bool IsFlat => Rise == 0;
    }
}
