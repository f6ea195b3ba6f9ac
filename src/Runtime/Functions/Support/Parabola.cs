namespace Spingarn;

/// <summary>weight·t²/2, where the weight may be zero.</summary>
internal static class Parabola
{
    public static double Conjugate(double y, double weight) => y == 0 ? 0 : y / Math.Abs(weight) * y / 2;

    /// <summary>The largest t at which it is at most the level.</summary>
    public static double Reach(double level, double weight) => Math.Sqrt(2 * Sublevel.Reach(Math.Max(level, 0), weight));
}
