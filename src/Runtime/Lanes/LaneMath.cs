namespace Spingarn;

/// <summary>Further functions on lanes, for kernels. Each function treats NaN, infinities and the sign of zero as <see cref="Math"/> does.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TLanes">The vector width.</typeparam>
public static class LaneMath<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    /// <summary><see cref="Math.Max(double, double)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Max(TLanes a, TLanes b) => TLanes.IfLess(a, b, b, TLanes.IfLess(b, a, a, TLanes.IfEqual(a, b, TLanes.IfEqual(a, default, a + b, a), a + b)));

    /// <summary><see cref="Math.Min(double, double)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Min(TLanes a, TLanes b) => -Max(-a, -b);

    /// <summary><see cref="Math.Clamp(double, double, double)"/>, with NaN where that throws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Clamp(TLanes a, TLanes lower, TLanes upper) =>
        TLanes.IfLess(upper, lower, TLanes.Broadcast(T.NaN), TLanes.IfLess(a, lower, lower, TLanes.IfLess(upper, a, upper, a)));

    /// <summary><see cref="Math.Sign(double)"/>, with NaN where that throws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Sign(TLanes a) => TLanes.IfLess(a, default, TLanes.Broadcast(T.NegativeOne), TLanes.IfLess(default, a, TLanes.Broadcast(T.One), TLanes.Abs(a)));

    /// <summary><see cref="Math.Exp"/>, to a few units in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Exp(TLanes a)
    {
        // Squaring the root overflows and underflows by itself, where the root is still a normal number.
        TLanes limit = TLanes.Broadcast(Scalar.From<T>(typeof(T) == typeof(double) ? 400 : 60));
        TLanes root = Elementary<T, TLanes>.Exp(Clamp(a * TLanes.Broadcast(Scalar.From<T>(0.5)), -limit, limit));
        return root * root;
    }
}
