using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spingarn;

/// <summary>A formula of up to two inputs, evaluated at the coordinates from j on.</summary>
internal interface ILaneFormula<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    TLanes At<TLanes>(TLanes a, TLanes b, nint j)
        where TLanes : struct, ILanes<TLanes, T>;
}

/// <summary>Drives a formula over spans of any length, on the widest vectors that the machine has.</summary>
internal static class LaneLoop
{
    /// <summary>
    /// The options of every hot method. A short solve must not run as first-tier code; and inlined into a caller, a loop
    /// can exhaust that caller's budget and be left with calls, which made a logistic solve 15 times as slow.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>Partial sums move to a double this often, which bounds the rounding of long sums of floats.</summary>
    public const int SumBlock = 256;

    /// <summary>result[j] = formula(a[j], b[j]) over the length of a. The result may be one of the inputs.</summary>
    [MethodImpl(Hot)]
    public static void Map<T, TFormula>(TFormula formula, ReadOnlySpan<T> a, ReadOnlySpan<T> b, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, ILaneFormula<T>
    {
        ref T first = ref MemoryMarshal.GetReference(a);
        ref T second = ref MemoryMarshal.GetReference(b[..a.Length]);
        ref T target = ref MemoryMarshal.GetReference(result[..a.Length]);
        nint j = Vector512.IsHardwareAccelerated ? Map<T, TFormula, Lanes512<T>>(formula, ref first, ref second, ref target, 0, a.Length)
            : Vector256.IsHardwareAccelerated ? Map<T, TFormula, Lanes256<T>>(formula, ref first, ref second, ref target, 0, a.Length)
            : Vector128.IsHardwareAccelerated ? Map<T, TFormula, Lanes128<T>>(formula, ref first, ref second, ref target, 0, a.Length)
            : 0;
        Map<T, TFormula, Lanes1<T>>(formula, ref first, ref second, ref target, j, a.Length);
    }

    /// <summary>Σ formula(a[j], b[j]) over the length of a.</summary>
    [MethodImpl(Hot)]
    public static double Sum<T, TFormula>(TFormula formula, ReadOnlySpan<T> a, ReadOnlySpan<T> b)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, ILaneFormula<T>
    {
        ref T first = ref MemoryMarshal.GetReference(a);
        ref T second = ref MemoryMarshal.GetReference(b[..a.Length]);
        nint j = 0;
        double sum = Vector512.IsHardwareAccelerated ? Sum<T, TFormula, Lanes512<T>>(formula, ref first, ref second, ref j, a.Length)
            : Vector256.IsHardwareAccelerated ? Sum<T, TFormula, Lanes256<T>>(formula, ref first, ref second, ref j, a.Length)
            : Vector128.IsHardwareAccelerated ? Sum<T, TFormula, Lanes128<T>>(formula, ref first, ref second, ref j, a.Length)
            : 0;
        return sum + Sum<T, TFormula, Lanes1<T>>(formula, ref first, ref second, ref j, a.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Map<T, TFormula, TLanes>(TFormula formula, ref T a, ref T b, ref T result, nint j, nint length)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, ILaneFormula<T>
        where TLanes : struct, ILanes<TLanes, T>
    {
        for (; j <= length - TLanes.Count; j += TLanes.Count)
        {
            formula.At(TLanes.Load(ref a, j), TLanes.Load(ref b, j), j).Store(ref result, j);
        }

        return j;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum<T, TFormula, TLanes>(TFormula formula, ref T a, ref T b, ref nint j, nint length)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TFormula : struct, ILaneFormula<T>
        where TLanes : struct, ILanes<TLanes, T>
    {
        double total = 0;
        while (j <= length - TLanes.Count)
        {
            TLanes sum = default;
            for (nint last = Math.Min(length, j + SumBlock) - TLanes.Count; j <= last; j += TLanes.Count)
            {
                sum += formula.At(TLanes.Load(ref a, j), TLanes.Load(ref b, j), j);
            }

            total += sum.Sum().Widen();
        }

        return total;
    }
}
