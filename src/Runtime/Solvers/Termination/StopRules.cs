namespace Spingarn;

/// <summary>The formulas of the stop test, which the lanes of a batch share. docs/options.md explains them.</summary>
internal static class StopRules
{
    /// <summary>A residual within this many times its rounding is noise.</summary>
    public const double NoiseMargin = 32;

    /// <summary>A residual that an exact solve has left is within this many times its noise.</summary>
    public const double SolvedMargin = 4;

    /// <summary>The noise of a residual is a bound, and its true error is usually within this share of it.</summary>
    public const double UsualNoise = 0.25;

    /// <summary>The roundings that a sum of a few products gathers.</summary>
    public const double FewRoundings = 16;

    /// <summary>
    /// The bounds on the gap charge every miss at the largest multiplier and every residual over the whole region, so they may
    /// exceed the tolerance by this factor.
    /// </summary>
    private const double GapSlack = 8;

    // Parts that cancel in a third of the digits, 1/∛(machine epsilon), are common with no valley as their cause.
    private const double UsualPartsInDouble = 1.6e5;
    private const double UsualPartsInFloat = 200;

    // Keeps 0/0 out of the ratios.
    private const double Tiny = 1e-300;

    /// <summary>How many times its allowance a value is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Ratio(double value, double allowed) => value / (allowed + Tiny);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Ratio(Vector<double> value, Vector<double> allowed) => value / (allowed + new Vector<double>(Tiny));

    /// <summary>
    /// The scale of the first-order tests, given the size of the objective's parts. A constant in the objective must not loosen
    /// them, nor an optimum of zero make them impossible. They only admit a candidate to <see cref="AllowedGap"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Scale(double objective, double size, double tolerance) =>
        Math.Min(Math.Max(Magnitude(objective), Math.Sqrt(tolerance) * size), size);

    /// <summary>The same once the residuals have reached their rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ScaleAtFloor(double objective, double size) => Math.Max(Magnitude(objective), size);

    /// <summary>How far the objective may be from the optimum, apart from its rounding. The origin has no part in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AllowedGap(double objective, double tolerance) => GapSlack * tolerance * Magnitude(objective);

    /// <summary>What the objective changes by, to first order, when x moves by two units in its last place.</summary>
    /// <param name="sensitivity">|F| + Σ|g_j|·|x_j|.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ObjectiveRounding<T>(double sensitivity) => 2 * Scalar.Epsilon<T>() * sensitivity;

    /// <summary>Whether the noise of the residual, over the length of x, comes from parts that are far larger than the objective.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsCancelling<T>(double noiseWorth, double objective) =>
        noiseWorth > (typeof(T) == typeof(double) ? UsualPartsInDouble : UsualPartsInFloat) * Scalar.Epsilon<T>() * Magnitude(objective);

    /// <summary>
    /// What the penalties are higher at the answer than at their own points, beyond rounding. Across a kink no subgradient
    /// shows that.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double PenaltyChange<T>(double atAnswer, double atOwnPoints)
    {
        double change = atAnswer - atOwnPoints - (FewRoundings * Scalar.Epsilon<T>() * Math.Abs(atOwnPoints));
        return double.IsFinite(change) ? Math.Max(0, change) : 0;
    }

    /// <summary>How much of a scale that is not its own a residual may count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Share<T>(double tolerance) => Math.Max(Math.Sqrt(tolerance), FewRoundings * Scalar.Epsilon<T>() / tolerance);

    /// <summary>The share of a length below which a number is zero for all purposes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Negligible<T>(double tolerance) => Math.Max(tolerance * Math.Sqrt(tolerance), FewRoundings * Scalar.Epsilon<T>());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Magnitude(double objective) => double.IsFinite(objective) ? Math.Abs(objective) : 0;
}
