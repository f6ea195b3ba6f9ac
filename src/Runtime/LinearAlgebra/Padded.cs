using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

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
        if (Width == 4)
        {
            Vector256<double> all = lanes.AsVector256();
            lanes = Max(lanes, Vector256.Shuffle(all, Vector256.Create(2L, 3, 0, 1)).AsVector());
        }

        double largest = Scalar.Max(lanes[0], lanes[1]);
        for (int k = 2; k < Width && Width > 4; k++)
        {
            largest = Scalar.Max(largest, lanes[k]);
        }

        return largest;
    }

    /// <summary>Copies a vector to one of the same length. For a short one, this is faster than a call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(double[] from, double[] to)
    {
        for (int j = 0, length = Math.Min(from.Length, to.Length); j < length; j += Width)
        {
            to.Store(j, from.Load(j));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SquareRoot(double[] from, double[] to)
    {
        for (int j = 0, length = Math.Min(from.Length, to.Length); j < length; j += Width)
        {
            to.Store(j, Vector.SquareRoot(from.Load(j)));
        }
    }

    /// <summary>Whether a sum of squares is as good as a careful norm, given the largest of its entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AreSafeToSquare(Vector<double> magnitudes) =>
        magnitudes == default || (Vector.LessThanAll(magnitudes, new(Scalar.Huge<double>())) && Vector.GreaterThanAny(magnitudes, new(1 / Scalar.Huge<double>())));

    /// <summary>The first index of a value that is there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int IndexOf(double[] vector, double value)
    {
        for (int j = 0; j < vector.Length; j += Width)
        {
            Vector<long> matches = Vector.Equals(vector.Load(j), new(value));
            if (matches != default)
            {
                return j + BitOperations.TrailingZeroCount(
                    Width == 2 ? matches.AsVector128().ExtractMostSignificantBits() : Width == 4 ? matches.AsVector256().ExtractMostSignificantBits() : matches.AsVector512().ExtractMostSignificantBits());
            }
        }

        return -1;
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

    /// <summary>Σ|a[j]·b[j]|.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static double AbsoluteDot(double[] a, double[] b)
    {
        Vector<double> sum = default;
        for (int j = 0; j < a.Length; j += Width)
        {
            sum += Vector.Abs(a.Load(j) * b.Load(j));
        }

        return Vector.Sum(sum);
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
        while (start <= values.Length - Vector<T>.Count && Vector.LoadUnsafe(ref first, (uint)start) == Vector<T>.Zero)
        {
            start += Vector<T>.Count;
        }

        while (start < values.Length && Unsafe.Add(ref first, start).Widen() == 0)
        {
            start++;
        }

        return start;
    }
}
