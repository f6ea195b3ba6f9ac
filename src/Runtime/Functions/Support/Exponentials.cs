namespace Spingarn;

/// <summary>What the functions that take the logarithm of a sum of exponentials have in common.</summary>
internal static class Exponentials<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The largest eigenvalue that diag(p) − pp′, the Hessian of log Σ exp, can have: that at p = (½, ½).</summary>
    public const double SoftmaxCurvature = 0.5;

    /// <summary>The largest entry p·(1 − p) that its diagonal can have.</summary>
    public const double SoftmaxDiagonal = 0.25;

    /// <summary>exp(−|z|), kept a normal number: subnormal ones are slow, and add nothing beside a one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Decay<TLanes>(TLanes z)
        where TLanes : struct, ILanes<TLanes, T>
    {
        TLanes limit = TLanes.Broadcast(Scalar.From<T>(typeof(T) == typeof(double) ? 600 : 70));
        return Elementary<T, TLanes>.Exp(-TLanes.IfLess(limit, TLanes.Abs(z), limit, TLanes.Abs(z)));
    }

    /// <summary>log(1 + x). The second part is what rounding 1 + x loses: all of a loss when the fit is good.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes LogOfOnePlus<TLanes>(TLanes x)
        where TLanes : struct, ILanes<TLanes, T>
    {
        TLanes one = TLanes.Broadcast(T.One), sum = one + x;
        return TLanes.Log(sum) + ((x - (sum - one)) / sum);
    }

    /// <summary>The same of one number, in double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LogOfOnePlus(double x)
    {
        Exponentials<double>.LogOfOnePlus(Lanes1<double>.Broadcast(x)).Store(ref x, 0);
        return x;
    }
}
