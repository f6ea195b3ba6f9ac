namespace Spingarn;

/// <summary>A box that holds every point of interest, from what the functions know about themselves.</summary>
internal static class Region
{
    /// <summary>The box around the feasible points; given a level, around those whose objective is at most that.</summary>
    public static void Find<T>(TermList<T> terms, double? level, Span<double> lower, Span<double> upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        lower.Fill(double.NegativeInfinity);
        upper.Fill(double.PositiveInfinity);

        // One penalty is at most the whole objective only if no other term can be negative.
        bool usesPenalties = level is not null && AreAllNonNegative(terms);
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            if (part.Map is null && (part.Function.IsConstraint || usesPenalties))
            {
                part.Function.Confine(level ?? 0, lower, upper);
            }
        }
    }

    /// <summary>The least value of slope·(z − x) for z in an interval and a slope that is known to within an error.</summary>
    public static double LeastChange(double slope, double error, double x, double lower, double upper)
    {
        double down = slope + error == 0 ? 0 : (slope + error) * (lower - x), up = slope - error == 0 ? 0 : (slope - error) * (upper - x);
        return Math.Min(0, Math.Min(down, up));
    }

    public static bool AreAllNonNegative<T>(TermList<T> terms)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool all = true;
        foreach (ref readonly Part<ISmoothFunction<T>> part in terms.SmoothParts)
        {
            all &= part.Function.Has(FunctionTraits.NonNegative);
        }

        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            all &= part.Function.Has(FunctionTraits.NonNegative) || part.Function.IsConstraint;
        }

        return all;
    }
}
