namespace Spingarn;

/// <summary>Operations on whole vectors.</summary>
internal static class Vectors<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static double Dot(ReadOnlySpan<T> a, ReadOnlySpan<T> b) => LaneLoop.Sum(default(Product), a, b);

    public static double Sum(ReadOnlySpan<T> a) => LaneLoop.Sum(new Scaled(T.One), a, a);

    /// <summary>result = a + factor·b.</summary>
    public static void AddScaled(ReadOnlySpan<T> a, T factor, ReadOnlySpan<T> b, Span<T> result) =>
        LaneLoop.Map(new ScaledSum(factor), a, b, result);

    /// <summary>result[j] = a[j]·b[j].</summary>
    public static void Multiply(ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> result) => LaneLoop.Map(default(Product), a, b, result);

    /// <summary>result = factor·a.</summary>
    public static void Scale(T factor, ReadOnlySpan<T> a, Span<T> result) => LaneLoop.Map(new Scaled(factor), a, a, result);

    /// <summary>Whether no entry is infinite or NaN.</summary>
    public static bool IsFinite(ReadOnlySpan<T> a) => LaneLoop.Sum(new Scaled(T.Zero), a, a) == 0;

    /// <summary>‖a‖, whatever the magnitudes.</summary>
    public static double Norm(ReadOnlySpan<T> a) => Norm(a, T.Zero, a);

    /// <summary>‖a − b‖, whatever the magnitudes.</summary>
    public static double Distance(ReadOnlySpan<T> a, ReadOnlySpan<T> b) => Norm(a, T.NegativeOne, b);

    [MethodImpl(LaneLoop.Hot)]
    public static double LargestMagnitude(ReadOnlySpan<T> a)
    {
        T largest = T.Zero;
        foreach (T value in a)
        {
            largest = T.Max(largest, T.Abs(value));
        }

        return largest.Widen();
    }

    [MethodImpl(LaneLoop.Hot)]
    private static double Norm(ReadOnlySpan<T> a, T factor, ReadOnlySpan<T> b)
    {
        double norm = Math.Sqrt(LaneLoop.Sum(new SquaredSum(factor), a, b));
        if ((norm < Scalar.Huge<T>() && norm > 1 / Scalar.Huge<T>()) || (norm == 0 && LaneLoop.Sum(new AbsoluteSum(factor), a, b) == 0))
        {
            return norm;
        }

        // The squares may have overflowed or vanished.
        norm = 0;
        for (int j = 0; j < a.Length; j++)
        {
            double entry = a[j].Widen() + (T.IsZero(factor) ? 0 : (factor * b[j]).Widen());
            norm = entry == 0 ? norm : double.Hypot(norm, entry);
        }

        return norm;
    }

    private readonly struct Product : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => a * b;
    }

    private readonly struct Scaled(T factor) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Broadcast(factor) * a;
    }

    private readonly struct ScaledSum(T factor) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.MultiplyAdd(TLanes.Broadcast(factor), b, a);
    }

    private readonly struct AbsoluteSum(T factor) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Abs(new ScaledSum(factor).At(a, b, j));
    }

    private readonly struct SquaredSum(T factor) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes sum = new ScaledSum(factor).At(a, b, j);
            return sum * sum;
        }
    }
}
