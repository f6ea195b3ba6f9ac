namespace Spingarn;

/// <summary>What a box around the points of interest is good for.</summary>
internal static class Region
{
    /// <summary>
    /// The most that slope·(z − x) can be below zero, for z in an interval and a slope that is known to within an
    /// error.
    /// </summary>
    public static double Loss(double slope, double error, double x, double lower, double upper)
    {
        double down = slope + error == 0 ? 0 : (slope + error) * (x - lower);
        double up = slope - error == 0 ? 0 : (slope - error) * (x - upper);
        return Math.Max(0, Math.Max(down, up));
    }

    /// <summary>The f of a smooth term and the map that it applies to, if any.</summary>
    public static (ISmoothFunction<T> Outer, LinearOperator? Map) FactorsOf<T>(ISmoothFunction<T> function)
        where T : unmanaged, IFloatingPointIeee754<T> => function is Composition<T> composition ? composition.Factors : (function, null);

    public static bool IsNonNegative<T>(ISmoothFunction<T> function)
        where T : unmanaged, IFloatingPointIeee754<T> => FactorsOf(function).Outer.Has(FunctionTraits.NonNegative);

    public static bool IsNonNegative<T>(IProxFunction<T> function)
        where T : unmanaged, IFloatingPointIeee754<T> => function.IsConstraint || function.Has(FunctionTraits.NonNegative);

    public static bool AreAllNonNegative<T>(TermList<T> terms)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool all = true;
        foreach (ref readonly Part<ISmoothFunction<T>> part in terms.SmoothParts)
        {
            all &= IsNonNegative(part.Function);
        }

        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            all &= IsNonNegative(part.Function);
        }

        return all;
    }
}
