using System.ComponentModel;
using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>Further functions on lanes, for kernels and translated formulas. Each function treats NaN, infinities and the sign of zero as <see cref="Math"/> does.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TLanes">The vector width.</typeparam>
public static class LaneMath<T, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private static ReadOnlySpan<double> DoubleRamp => [0, 1, 2, 3, 4, 5, 6, 7];

    private static ReadOnlySpan<float> SingleRamp => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

    /// <summary>The indices from j on.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Index(nint j) => TLanes.Broadcast(Scalar.From<T>(j)) + (typeof(T) == typeof(double)
        ? TLanes.Load(ref Unsafe.As<double, T>(ref MemoryMarshal.GetReference(DoubleRamp)), 0)
        : TLanes.Load(ref Unsafe.As<float, T>(ref MemoryMarshal.GetReference(SingleRamp)), 0));

    /// <summary>The elements of an array from j on, and zero past its end: a user's array has no padding.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Element(T[] array, nint j)
    {
        if (j + TLanes.Count <= array.Length)
        {
            return TLanes.Load(ref MemoryMarshal.GetArrayDataReference(array), j);
        }

        // A call here would cost the whole loop its registers.
        Spill tail = default;
        for (nint k = j; k < array.Length; k++)
        {
            Unsafe.Add(ref tail.First, k - j) = array[k];
        }

        return TLanes.Load(ref tail.First, 0);
    }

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

    /// <summary>The quotient of two small integers, rounded toward zero.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Quotient(TLanes a, TLanes b)
    {
        // Adding the reciprocal of the machine epsilon rounds to an integer.
        TLanes ratio = a / b, size = TLanes.Abs(ratio), magic = TLanes.Broadcast(Scalar.From<T>(1 / Scalar.Epsilon<T>())), nearest = size + magic - magic;
        TLanes whole = TLanes.IfLess(size, nearest, nearest - TLanes.Broadcast(T.One), nearest);
        return TLanes.IfLess(ratio, default, default(TLanes) - whole, whole);
    }

    /// <summary><see cref="Math.Exp"/>, to a few units in the last place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Exp(TLanes a)
    {
        // Squaring the root overflows and underflows by itself, where the root is still a normal number.
        TLanes limit = TLanes.Broadcast(Scalar.From<T>(typeof(T) == typeof(double) ? 400 : 60));
        TLanes root = Elementary<T, TLanes>.Exp(Clamp(a * TLanes.Broadcast(Scalar.From<T>(0.5)), -limit, limit));
        return root * root;
    }

    /// <summary>A function that has no vector form, applied to one lane after another.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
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
    [EditorBrowsable(EditorBrowsableState.Never)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreFinite(TLanes a) => T.IsFinite(a.Sum());

    /// <summary>Replaces the slopes that are not finite with the scalar derivative, or with zero from the index <paramref name="end"/> on.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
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

    /// <summary>Memory for the lanes of any vector.</summary>
    private struct Spill
    {
        private System.Runtime.Intrinsics.Vector512<T> lanes;

        [System.Diagnostics.CodeAnalysis.UnscopedRef]
        public ref T First => ref Unsafe.As<System.Runtime.Intrinsics.Vector512<T>, T>(ref lanes);
    }
}
