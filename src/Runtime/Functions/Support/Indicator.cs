namespace Spingarn;

/// <summary>The value of a constraint, from its projection: one rule, so that no set rejects its own projection.</summary>
internal static class Indicator
{
    public static double Value<T>(IProxFunction<T> set, ReadOnlySpan<T> x, Span<T> scratch, double extent = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Span<T> projection = Require.Scratch(scratch, x.Length)[..x.Length];
        set.Prox(x, T.One, projection);
        double rounding = 4 * Scalar.Epsilon<T>() * Math.Sqrt(x.Length) * (Vectors<T>.Norm(x) + extent);
        double distance = Vectors<T>.Distance(x, projection);
        return distance <= rounding && double.IsFinite(distance) ? 0 : double.PositiveInfinity;
    }
}
