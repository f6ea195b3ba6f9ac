namespace Spingarn;

/// <summary>What counts as rounding for sets whose projection mixes all the coordinates.</summary>
internal static class Membership<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The common rule, widened for the rounding of a decomposition, and for numbers too small to have all their digits.</summary>
    public static double Value(IProxFunction<T> set, ReadOnlySpan<T> x, Span<T> scratch)
    {
        double extent = (3 * Vectors<T>.Norm(x)) + (T.Epsilon.Widen() / Scalar.Epsilon<T>());
        return Indicator.Value(set, x, scratch, extent);
    }

    /// <summary>Whether y is in the domain of a conjugate, to the rounding of a subgradient that came from a prox.</summary>
    public static bool IsRounding(double distance, ReadOnlySpan<T> y) =>
        double.IsFinite(distance) && distance <= 32 * Scalar.Epsilon<T>() * Math.Sqrt(y.Length) * Vectors<T>.Norm(y);

    /// <summary>The conjugate of a cone, whose prox this function has: zero where the projection is the origin.</summary>
    public static double Polar(IProxFunction<T> cone, ReadOnlySpan<T> y, Span<T> scratch)
    {
        Span<T> projection = Require.Scratch(scratch, y.Length)[..y.Length];
        cone.Prox(y, T.One, projection);
        return IsRounding(Vectors<T>.Norm(projection), y) ? 0 : double.PositiveInfinity;
    }

    /// <summary>Σ|a[j]·x[j]|. Rounding is measured by it and not by norms, behind which a coordinate in small units could hide.</summary>
    public static double Parts(ReadOnlySpan<T> a, ReadOnlySpan<T> x) => LaneLoop.Sum(default(AbsoluteProduct), a, x);

    /// <summary>⟨a, direction⟩, and exactly zero if it is no more than the rounding of its own sum.</summary>
    public static double Rate(ReadOnlySpan<T> a, ReadOnlySpan<T> direction)
    {
        double rate = Vectors<T>.Dot(a, direction);
        return double.IsFinite(rate) && Math.Abs(rate) <= 8 * Scalar.Epsilon<T>() * Parts(a, direction) ? 0 : rate;
    }

    private readonly struct AbsoluteProduct : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Abs(a * b);
    }
}
