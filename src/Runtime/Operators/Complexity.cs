namespace Spingarn;

/// <summary>
/// The bounds of Theorems 2.7, 3.1, 4.1 and 4.4, with their constants, and the iterations that they guarantee. Each takes
/// d₀, the distance from the start to the solutions, which each factory defines for its algorithm.
/// </summary>
public sealed class Complexity
{
    private readonly double sigma;
    private readonly double step;
    private readonly double stationarityFactor;
    private readonly double consensusFactor;

    private Complexity(double sigma, double step, double stationarityFactor, double consensusFactor)
    {
        this.sigma = Option.Checked(sigma, sigma is >= 0 and < 1, "at least 0 and below 1", nameof(sigma));
        this.step = OperatorArguments.Step<double>(step);
        (this.stationarityFactor, this.consensusFactor) = (stationarityFactor, consensusFactor);
    }

    /// <summary>Theorem 2.7, for Algorithm 1. d₀ is the distance from z₀ to the zeros of T.</summary>
    /// <param name="sigma">σ.</param>
    /// <param name="step">The smallest λ_k.</param>
    public static Complexity OfHybridProximalExtragradient(double sigma, double step) => new(sigma, step, 1, 0);

    /// <summary>Theorem 3.1, for Algorithms 2 and 3. d₀ is the distance from x₀ to the points x* + step·u*.</summary>
    /// <param name="sigma">σ.</param>
    /// <param name="step">The factor on T.</param>
    public static Complexity OfPartialInverse(double sigma, double step = 1) => new(sigma, step, 1, 1);

    /// <summary>Theorem 4.1, for Algorithm 4. d₀ is the distance from (x₀ + y_i) to the points (x* + step·u*_i).</summary>
    /// <param name="sigma">σ.</param>
    /// <param name="terms">m.</param>
    /// <param name="step">The factor on every T_i.</param>
    public static Complexity OfOperatorSplitting(double sigma, int terms, double step = 1) =>
        new(sigma, step, Math.Sqrt(Option.Checked(terms, terms >= 1, "at least 1", nameof(terms))), 2);

    /// <summary>
    /// Theorem 4.4, for Algorithm 5. d₀ is the distance from (x₀ + y_i) to the points (x* + λu*_i), with λ = σ²/L. The paper
    /// prints x* + u*_i, but its proof goes through λT_i, and with L below σ² the printed bounds can be false.
    /// </summary>
    /// <param name="sigma">σ, which is positive here.</param>
    /// <param name="terms">m.</param>
    /// <param name="lipschitz">The largest L_i.</param>
    public static Complexity OfForwardBackward(double sigma, int terms, double lipschitz) => OfOperatorSplitting(
        Option.Checked(sigma, sigma > 0, "positive", nameof(sigma)), terms,
        sigma * sigma / Option.Checked(lipschitz, lipschitz is > 0 and < double.PositiveInfinity, "positive and finite", nameof(lipschitz)));

    /// <summary>Proposition 2.11: the σ of the usual error test that every step under the other rule, with this σ̂, also passes.</summary>
    /// <exception cref="ArgumentOutOfRangeException">σ̂ is 1/√5 or more.</exception>
    public static double SigmaOf(double sigmaHat)
    {
        double squared = Math.Pow(CheckedSigmaHat(sigmaHat, nameof(sigmaHat)), 2), theta = Math.Sqrt(squared * (2 - squared));
        return Math.Min(sigmaHat * double.Hypot(1, (1 + theta) / (1 - squared)), Math.BitDecrement(1.0));
    }

    /// <summary>Residuals that at least one of the first k iterates is within.</summary>
    public ResidualSet Pointwise(double distance, long iterations)
    {
        Check(distance, iterations);
        return Bounds(distance * Math.Sqrt((1 + sigma) / (1 - sigma) / iterations), sigma * sigma * distance * distance / (2 * (1 - (sigma * sigma)) * iterations));
    }

    /// <summary>Residuals that the mean of the first k iterates is within.</summary>
    public ResidualSet Ergodic(double distance, long iterations)
    {
        Check(distance, iterations);
        return Bounds(2 * distance / iterations, 2 * (1 + (sigma / Math.Sqrt(1 - (sigma * sigma)))) * distance * distance / iterations);
    }

    /// <summary>The least k whose <see cref="Pointwise"/> bounds are within the tolerances, or <see cref="long.MaxValue"/> if none is.</summary>
    public long PointwiseIterations(double distance, ResidualSet tolerances) => Least(k => Pointwise(distance, k), tolerances);

    /// <summary>The least k whose <see cref="Ergodic"/> bounds are within the tolerances, or <see cref="long.MaxValue"/> if none is.</summary>
    public long ErgodicIterations(double distance, ResidualSet tolerances) => Least(k => Ergodic(distance, k), tolerances);

    internal static double CheckedSigmaHat(double sigmaHat, string name) => Option.Checked(
        sigmaHat, sigmaHat >= 0 && sigmaHat < 1 / Math.Sqrt(5),
        "at least 0 and below 1/√5 ≈ 0.447: from there on Proposition 2.11 gives no σ below 1, and the method can diverge (Remark 2.13)", name);

    private static void Check(double distance, long iterations)
    {
        Option.Checked(distance, distance is >= 0 and < double.PositiveInfinity, "finite and not negative", nameof(distance));
        Option.Checked(iterations, iterations >= 1, "at least 1", nameof(iterations));
    }

    // The bounds fall with k, so bisection inverts them exactly, with no second copy of the formulas.
    private static long Least(Func<long, ResidualSet> bounds, ResidualSet tolerances)
    {
        Option.Checked(tolerances, default(ResidualSet).IsWithin(tolerances), "zero or more", nameof(tolerances));
        long low = 0, high = long.MaxValue;
        while (high - low > 1)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = bounds(middle).IsWithin(tolerances) ? (low, middle) : (middle, high);
        }

        return high;
    }

    // Every theorem is Theorem 2.7 for a step of 1 on the scaled operator, read back in the user's units.
    private ResidualSet Bounds(double length, double epsilon) => new(stationarityFactor * length / step, consensusFactor * length, epsilon / step);
}
