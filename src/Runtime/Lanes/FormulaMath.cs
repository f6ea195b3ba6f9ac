using System.ComponentModel;
using System.Runtime.InteropServices;

namespace Spingarn.CompilerServices;

/// <summary>What translated formulas need on lanes beyond <see cref="LaneMath{T, TLanes}"/>.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TLanes">The vector width.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FormulaMath<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private static ReadOnlySpan<double> DoubleRamp => [0, 1, 2, 3, 4, 5, 6, 7];

    private static ReadOnlySpan<float> SingleRamp => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    /// <summary>The indices from j on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Index(nint j) => TLanes.Broadcast(Scalar.From<T>(j)) + (typeof(T) == typeof(double)
        ? TLanes.Load(ref Unsafe.As<double, T>(ref MemoryMarshal.GetReference(DoubleRamp)), 0)
        : TLanes.Load(ref Unsafe.As<float, T>(ref MemoryMarshal.GetReference(SingleRamp)), 0));

    /// <summary>The elements of an array from j on, and zero past its end: a user's array has no padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Element(T[] array, nint j) => Element(ref MemoryMarshal.GetArrayDataReference(array), array.Length, j);

    /// <summary>The same for a list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Element(List<T> list, nint j)
    {
        Span<T> items = CollectionsMarshal.AsSpan(list);
        return Element(ref MemoryMarshal.GetReference(items), items.Length, j);
    }

    /// <summary>The same for truth values, as 1 and 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Element(bool[] flags, nint j)
    {
        Spill numbers = default;
        for (nint k = 0; k < TLanes.Count && j + k < flags.Length; k++)
        {
            // A conversion has no branch to mispredict.
            Unsafe.Add(ref numbers.First, k) = Scalar.From<T>(Unsafe.As<bool, byte>(ref flags[j + k]));
        }

        return TLanes.Load(ref numbers.First, 0);
    }

    /// <summary>The quotient of two small integers, rounded toward zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Quotient(TLanes a, TLanes b)
    {
        // Adding the reciprocal of the machine epsilon rounds to an integer.
        TLanes ratio = a / b, size = TLanes.Abs(ratio), magic = TLanes.Broadcast(Scalar.From<T>(1 / Scalar.Epsilon<T>())), nearest = size + magic - magic;
        TLanes whole = TLanes.IfLess(size, nearest, nearest - TLanes.Broadcast(T.One), nearest);
        return TLanes.IfLess(ratio, default, default(TLanes) - whole, whole);
    }

    /// <summary>A function that has no vector form, applied to one lane after another.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static TLanes EachLane(TLanes a, TLanes b, Func<T, T, T> function)
    {
        Spill first = default, second = default;
        a.Store(ref first.First, 0);
        b.Store(ref second.First, 0);
        for (int k = 0; k < TLanes.Count; k++)
        {
            ref T lane = ref Unsafe.Add(ref first.First, k);
            lane = function(lane, Unsafe.Add(ref second.First, k));
        }

        return TLanes.Load(ref first.First, 0);
    }

    /// <summary>True only if every lane is finite. It may be false also where their sum overflows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreFinite(TLanes a) => T.IsFinite(a.Sum());

    /// <summary>Replaces the slopes that are not finite with the scalar derivative, or with zero from the index <paramref name="end"/> on.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static TLanes Repair<TProblem>(TLanes slopes, TLanes x, nint j, int end, TProblem problem, Func<TProblem, T, int, T> derivative)
    {
        Spill results = default, points = default;
        slopes.Store(ref results.First, 0);
        x.Store(ref points.First, 0);
        for (int k = 0; k < TLanes.Count; k++)
        {
            ref T lane = ref Unsafe.Add(ref results.First, k);
            try
            {
                lane = T.IsFinite(lane) ? lane : j + k < end ? derivative(problem, Unsafe.Add(ref points.First, k), (int)(j + k)) : T.Zero;
            }
            catch (Exception fault) when (fault is ArithmeticException or ArgumentException)
            {
                // Where Sign or Clamp throws, the lane is NaN: it may be padding.
                lane = T.NaN;
            }
        }

        return TLanes.Load(ref results.First, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Element(ref T first, int length, nint j)
    {
        if (j + TLanes.Count <= length)
        {
            return TLanes.Load(ref first, j);
        }

        // A call here would cost the whole loop its registers.
        Spill tail = default;
        for (nint k = j; k < length; k++)
        {
            Unsafe.Add(ref tail.First, k - j) = Unsafe.Add(ref first, k);
        }

        return TLanes.Load(ref tail.First, 0);
    }

    /// <summary>Memory for the lanes of any vector.</summary>
    private struct Spill
    {
        private System.Runtime.Intrinsics.Vector512<T> lanes;

        [System.Diagnostics.CodeAnalysis.UnscopedRef]
        public ref T First => ref Unsafe.As<System.Runtime.Intrinsics.Vector512<T>, T>(ref lanes);
    }
}
