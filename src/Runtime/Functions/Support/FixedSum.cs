using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spingarn;

/// <summary>
/// The projection onto { lower ≤ x ≤ upper, Σx = total }, which is clip(v − τ·steps) at the right shift τ. The sum is
/// piecewise linear in τ, so Newton's method ends exactly; bisection guards it. There is no sort and no scratch.
/// </summary>
internal static class FixedSum<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostPasses = 200;
    private const int MostHalvings = 32;
    private const int MostRounds = 24;

    /// <summary>The bounds are finite, and admit the total. Also works in place. Returns τ.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static double Project(ReadOnlySpan<T> v, Operand<T> steps, Operand<T> lower, Operand<T> upper, double total, Span<T> result)
    {
        // A shift cancels digits when v is large beside the total. Shifting what is left again restores them.
        v.CopyTo(result);
        double tau = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            T shift = Shift(result, steps, lower, upper, total, out bool isExact);
            tau += shift.Widen();
            bool moved = false;
            for (int j = 0; j < result.Length; j++)
            {
                T shifted = result[j] - (shift * steps[j]);
                moved |= T.Abs(shifted - result[j]).Widen() > 8 * Scalar.Epsilon<T>() * total;
                result[j] = shifted;
            }

            if (isExact || !moved)
            {
                break;
            }
        }

        for (int j = 0; j < result.Length; j++)
        {
            result[j] = result[j] < lower[j] ? lower[j] : result[j] > upper[j] ? upper[j] : result[j];
        }

        return tau;
    }

    [MethodImpl(LaneLoop.Hot)]
    private static T Shift(ReadOnlySpan<T> v, Operand<T> steps, Operand<T> lower, Operand<T> upper, double total, out bool isExact)
    {
        double low = double.NegativeInfinity, high = double.PositiveInfinity, lastExcess = double.PositiveInfinity;
        double leftmost = double.PositiveInfinity, rightmost = double.NegativeInfinity;
        bool isBracketed = false;
        T shift = T.Zero;
        for (int pass = 0; pass < MostPasses; pass++)
        {
            (double sum, double slope) = Measure(v, steps, lower, upper, shift);
            double excess = sum - total;
            isExact = !(Math.Abs(excess) > 2 * Scalar.Epsilon<T>() * total);
            if (isExact)
            {
                return shift;
            }

            (low, high) = excess > 0 ? (shift.Widen(), high) : (low, shift.Widen());
            double next = shift.Widen() + (excess / slope);
            if (Scalar.From<T>(next) == shift)
            {
                break;
            }

            if (!(next > low && next < high) || (pass > 8 && Math.Abs(excess) > lastExcess / 2))
            {
                for (int j = 0; j < v.Length && !isBracketed; j++)
                {
                    // Below every first value all coordinates are at their upper bounds; above every second, at their lower.
                    (double first, double second) = (((v[j] - upper[j]) / steps[j]).Widen(), ((v[j] - lower[j]) / steps[j]).Widen());
                    (leftmost, rightmost) = (Math.Min(leftmost, first), Math.Max(rightmost, second));
                }

                isBracketed = true;
                (low, high) = (Math.Max(low, leftmost), Math.Min(high, rightmost));
                next = pass < MostHalvings ? (low / 2) + (high / 2) : MiddleMagnitude(low, high);
            }

            if (Scalar.From<T>(next) == shift)
            {
                break;
            }

            (shift, lastExcess) = (Scalar.From<T>(next), Math.Abs(excess));
        }

        isExact = false;
        return shift;
    }

    // Halving gains one binary order a pass, and a bracket can span a thousand. Its ends never have opposite signs.
    private static double MiddleMagnitude(double low, double high)
    {
        double far = Math.MaxMagnitude(low, high), ratio = Math.MinMagnitude(low, high) / far;
        return ratio < 0.25 ? far * Math.Sqrt(Math.Max(ratio, Scalar.Epsilon<T>())) : (low / 2) + (high / 2);
    }

    // The clipped sum, and how fast it falls as the shift grows.
    [MethodImpl(LaneLoop.Hot)]
    private static (double Sum, double Slope) Measure(ReadOnlySpan<T> v, Operand<T> steps, Operand<T> lower, Operand<T> upper, T shift)
    {
        (double, double) totals = default;
        nint j = Vector512.IsHardwareAccelerated ? Measure<Lanes512<T>>(v, steps, lower, upper, shift, 0, ref totals)
            : Vector256.IsHardwareAccelerated ? Measure<Lanes256<T>>(v, steps, lower, upper, shift, 0, ref totals)
            : Vector128.IsHardwareAccelerated ? Measure<Lanes128<T>>(v, steps, lower, upper, shift, 0, ref totals)
            : 0;
        Measure<Lanes1<T>>(v, steps, lower, upper, shift, j, ref totals);
        return totals;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Measure<TLanes>(
        ReadOnlySpan<T> v, Operand<T> steps, Operand<T> lower, Operand<T> upper, T shift, nint j, ref (double Sum, double Slope) totals)
        where TLanes : struct, ILanes<TLanes, T>
    {
        while (j <= v.Length - TLanes.Count)
        {
            TLanes sum = default, slope = default;
            for (nint last = Math.Min(v.Length, j + LaneLoop.SumBlock) - TLanes.Count; j <= last; j += TLanes.Count)
            {
                TLanes step = steps.Load<TLanes>(j), low = lower.Load<TLanes>(j), high = upper.Load<TLanes>(j);
                TLanes shifted = TLanes.Load(ref MemoryMarshal.GetReference(v), j) - (TLanes.Broadcast(shift) * step);
                sum += TLanes.Min(high, TLanes.Max(low, shifted));
                slope += TLanes.IfLess(shifted, low, default, TLanes.IfLess(high, shifted, default, step));
            }

            totals = (totals.Sum + sum.Sum().Widen(), totals.Slope + slope.Sum().Widen());
        }

        return j;
    }
}
