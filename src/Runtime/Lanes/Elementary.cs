namespace Spingarn;

/// <summary>Elementary functions over lanes. Those of the class library are missing on .NET 8 and start as first-tier code.</summary>
internal static class Elementary<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    /// <summary>exp(x) to within a unit or two in the last place, for an x whose result is a normal number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Exp(TLanes x)
    {
        // Adding this rounds to an integer k, and leaves k plus the exponent's bias in the lowest bits.
        TLanes magic = Constant(typeof(T) == typeof(double) ? 6755399441055744.0 + 1023 : 12582912.0 + 127);
        TLanes biased = TLanes.MultiplyAdd(x, Constant(1.4426950408889634), magic), k = biased - magic;

        // r = x − k·log 2, with the logarithm in two parts of which the first multiplies exactly.
        TLanes r = TLanes.MultiplyAdd(k, Constant(typeof(T) == typeof(double) ? -0.6931471803691238 : -0.693359375), x);
        r = TLanes.MultiplyAdd(k, Constant(typeof(T) == typeof(double) ? -1.9082149292705877e-10 : 2.1219444005469057e-4), r);

        // Taylor's series on |r| ≤ 0.35, its even and odd halves side by side.
        TLanes square = r * r, even = Constant(1.0 / 720), odd = Constant(1.0 / 5040);
        if (typeof(T) == typeof(double))
        {
            even = Horner(square, Horner(square, Horner(square, Constant(1.0 / 479001600), 1.0 / 3628800), 1.0 / 40320), 1.0 / 720);
            odd = Horner(square, Horner(square, Horner(square, Constant(1.0 / 6227020800), 1.0 / 39916800), 1.0 / 362880), 1.0 / 5040);
        }

        even = Horner(square, Horner(square, even, 1.0 / 24), 1.0 / 2);
        odd = Horner(square, Horner(square, odd, 1.0 / 120), 1.0 / 6);
        return (TLanes.MultiplyAdd(square, TLanes.MultiplyAdd(r, odd, even), r) + Constant(1)) * biased.LowBitsAsExponent();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Horner(TLanes x, TLanes sum, double coefficient) => TLanes.MultiplyAdd(sum, x, Constant(coefficient));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Constant(double value) => TLanes.Broadcast(Scalar.From<T>(value));
}
