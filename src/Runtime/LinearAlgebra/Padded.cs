using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>Vectors of doubles that are padded with zeros to whole registers, so that a loop over one has no tail.</summary>
internal static class Padded
{
    /// <summary>The number of entries that <see cref="Load"/> reads.</summary>
    public static int Width => Vector<double>.Count;

    public static double[] New(int length) => new double[Scalar.Padded<double>(length)];

    /// <summary>The entries from j on, unchecked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Load(this double[] vector, int j) => Vector.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(vector), (uint)j);

    /// <summary>Writes the entries from j on, unchecked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(this double[] vector, int j, Vector<double> entries) => entries.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(vector), (uint)j);

    /// <summary>The processor's own maximum, which may swallow a NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Max(Vector<double> a, Vector<double> b) =>
#if NET9_0_OR_GREATER
        Vector.MaxNative(a, b);
#else
        Vector.Max(a, b);
#endif

    /// <summary>The processor's own minimum, which may swallow a NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Min(Vector<double> a, Vector<double> b) =>
#if NET9_0_OR_GREATER
        Vector.MinNative(a, b);
#else
        Vector.Min(a, b);
#endif

    /// <summary>The largest of the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(this Vector<double> lanes)
    {
        double largest = lanes[0];
        for (int k = 1; k < Vector<double>.Count; k++)
        {
            largest = Scalar.Max(largest, lanes[k]);
        }

        return largest;
    }

    /// <summary>max |a[j]·b[j]|.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static double LargestProduct(double[] a, double[] b)
    {
        Vector<double> largest = default;
        for (int j = 0; j < a.Length; j += Width)
        {
            largest = Max(largest, Vector.Abs(a.Load(j) * b.Load(j)));
        }

        return largest.Largest();
    }

    /// <summary>Copies a vector with zeros for the entries that have |a[j]·scales[j]| ≤ limit, and says whether that changed any.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static bool DropSmall(double[] a, double[] scales, double limit, double[] result)
    {
        bool hasChanged = false;
        for (int j = 0; j < a.Length; j += Width)
        {
            Vector<double> kept = Vector.ConditionalSelect(Vector.LessThanOrEqual(Vector.Abs(a.Load(j) * scales.Load(j)), new(limit)), default, a.Load(j));
            hasChanged |= kept != a.Load(j);
            result.Store(j, kept);
        }

        return hasChanged;
    }

    /// <summary>Σ weights[j]·a[j]².</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static double SquaredNorm(double[] a, double[] weights)
    {
        Vector<double> sum = default;
        for (int j = 0; j < a.Length; j += Width)
        {
            sum += weights.Load(j) * a.Load(j) * a.Load(j);
        }

        return Vector.Sum(sum);
    }

    /// <summary>The first index from <paramref name="start"/> on whose entry is not zero, or the length. Any span will do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int NextNonZero<T>(ReadOnlySpan<T> values, int start)
        where T : unmanaged
    {
        ref T first = ref MemoryMarshal.GetReference(values);
        while (start < values.Length && Unsafe.Add(ref first, start).Widen() == 0)
        {
            start += start <= values.Length - Vector<T>.Count && Vector.LoadUnsafe(ref first, (uint)start) == Vector<T>.Zero ? Vector<T>.Count : 1;
        }

        return start;
    }
}
