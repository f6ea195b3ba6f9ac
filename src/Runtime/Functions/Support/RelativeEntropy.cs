namespace Spingarn;

/// <summary>x·log(x/b) on lanes, for b ≥ 0, and the prox of x·log(x/b) − x.</summary>
internal static class RelativeEntropy<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    /// <summary>weight·x·log(x/b), which is zero at x = 0. Outside the domain it is infinite, whatever the weight.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static TLanes Value(TLanes x, TLanes b, TLanes weight)
    {
        TLanes infinity = Constant(double.PositiveInfinity), inside = weight * x * LogRatio(x, b, TLanes.Log(b));
        return TLanes.IfEqual(x, default, default, TLanes.IfLess(x, default, infinity, TLanes.IfEqual(b, default, x + infinity, inside)));
    }

    /// <summary>
    /// The root of x + t·log(x/b) = v, which is t·ω(z) at z = v/t + log(b/t), with Wright's ω. A guess within 8% and two steps
    /// of the fourth order reach it. They work on x itself, since z may overflow or cancel.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public static TLanes Prox(TLanes v, TLanes t, TLanes b)
    {
        TLanes one = Constant(1), logB = TLanes.Log(b), offset = logB - TLanes.Log(t), ratio = v / t, z = ratio + offset;

        // Below 1, a Padé approximant of ω in e = exp z; above, the start of its series at infinity.
        TLanes power = LaneMath<T, TLanes>.Exp(ratio + logB), e = power / t;
        TLanes small = power * ((one + (e * Constant(4.0 / 3))) / (one + (e * (Constant(7.0 / 3) + (e * Constant(5.0 / 6))))));
        TLanes bounded = TLanes.Max(one, TLanes.Min(Constant(Scalar.Huge<T>()), z));
        TLanes large = v + (t * (offset - (TLanes.Log(bounded) * (one - (one / bounded)))));
        TLanes x = TLanes.IfLess(z, one, small, large);
        for (int k = 0; k < 2; k++)
        {
            // The correction of Fritsch, Shafer and Crowley. It is NaN where x has underflowed to zero, which then stands.
            TLanes newton = (v - x - (t * LogRatio(x, b, logB))) / (x + t), bend = newton * (t / (x + t));
            TLanes rest = Constant(2) + (newton * Constant(4.0 / 3)) - bend;
            x = TLanes.IfLess(TLanes.Abs(newton), Constant(0.5), x + (x * newton * (rest / (rest - bend))), x);
        }

        return TLanes.IfEqual(b, default, v - v, TLanes.IfEqual(t, default, TLanes.IfLess(v, default, default, v), x));
    }

    // A difference of logarithms loses digits near x = b, so it serves only where the ratio may be out of range.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes LogRatio(TLanes x, TLanes b, TLanes logB)
    {
        TLanes ratio = x / b, limit = Constant(Scalar.Huge<T>()), spread = TLanes.IfLess(ratio * limit, Constant(1), limit, ratio);
        return TLanes.Log(TLanes.IfLess(spread, limit, ratio, x)) - TLanes.IfLess(spread, limit, default, logB);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Constant(double value) => TLanes.Broadcast(Scalar.From<T>(value));
}
