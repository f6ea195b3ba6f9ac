namespace Spingarn;

/// <summary>The rules that every stop test shares.</summary>
internal static class Tolerances
{
    /// <summary>A residual within this many times its rounding is noise.</summary>
    public const double NoiseMargin = 32;

    /// <summary>
    /// The size G of the objective, given the size of its parts. A constant in the objective must not loosen the test,
    /// nor an optimum of zero make it impossible.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Scale(double objective, double size, double tolerance, bool isAtFloor)
    {
        objective = double.IsFinite(objective) ? Math.Abs(objective) : 0;
        return isAtFloor ? Math.Max(objective, size) : Math.Min(Math.Max(objective, Math.Sqrt(tolerance) * size), size);
    }

    /// <summary>What the penalties are higher at the answer than at their own points, beyond rounding. Across a kink no subgradient shows that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double PenaltyChange<T>(double atAnswer, double atOwnPoints)
    {
        double change = atAnswer - atOwnPoints - (16 * Scalar.Epsilon<T>() * Math.Abs(atOwnPoints));
        return double.IsFinite(change) ? Math.Max(0, change) : 0;
    }

    /// <summary>How much of a scale that is not its own a residual may count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Share<T>(double tolerance) => Math.Max(Math.Sqrt(tolerance), 16 * Scalar.Epsilon<T>() / tolerance);

    /// <summary>The share of a length below which a number is zero for all purposes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Negligible<T>(double tolerance) => Math.Max(tolerance * Math.Sqrt(tolerance), 16 * Scalar.Epsilon<T>());

    /// <summary>Whether enough iterations have passed without improvement to call a solve stalled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HasStalled(int iteration, int improvedAt) => iteration - improvedAt >= 12 + (improvedAt / 4);
}
