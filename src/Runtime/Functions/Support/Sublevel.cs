namespace Spingarn;

/// <summary>Pieces of <see cref="IFunction{T}.Confine"/>.</summary>
internal static class Sublevel
{
    /// <summary>The largest t with weight·t ≤ level.</summary>
    public static double Reach(double level, double weight) => weight > 0 ? level / weight : double.PositiveInfinity;

    /// <summary>Narrows the interval of one coordinate. An end that is NaN says nothing.</summary>
    public static void Narrow(Span<double> lower, Span<double> upper, int j, double least, double most) =>
        (lower[j], upper[j]) = (least > lower[j] ? least : lower[j], most < upper[j] ? most : upper[j]);

    /// <summary>Narrows the interval of every coordinate.</summary>
    public static void Narrow(Span<double> lower, Span<double> upper, double least, double most)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            Narrow(lower, upper, j, least, most);
        }
    }

    /// <summary>Narrows every coordinate to a magnitude.</summary>
    public static void Narrow(Span<double> lower, Span<double> upper, double reach) => Narrow(lower, upper, -reach, reach);
}
