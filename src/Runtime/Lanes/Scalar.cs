namespace Spingarn;

/// <summary>What the runtime needs to know about its two scalar types.</summary>
internal static class Scalar
{
    /// <summary>Vectors and matrix columns are padded and aligned to the widest register.</summary>
    public const int AlignmentBytes = 64;

    /// <summary>The distance from 1 to the next number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Epsilon<T>() => typeof(T) == typeof(double) ? 2.220446049250313e-16 : 1.1920928955078125e-7;

    /// <summary>A magnitude whose square, and the square of its reciprocal, are far from overflow and underflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Huge<T>() => typeof(T) == typeof(double) ? 1e140 : 1e15;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T From<T>(double value)
        where T : unmanaged => typeof(T) == typeof(double) ? (T)(object)value : (T)(object)(float)value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Widen<T>(this T value)
        where T : unmanaged => typeof(T) == typeof(double) ? (double)(object)value : (float)(object)value;

    /// <summary>Rounds a length up to whole registers of the widest kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Padded<T>(int length)
    {
        int block = AlignmentBytes / Unsafe.SizeOf<T>();
        return checked(length + block - 1) & -block;
    }

    public static void RequireSupported<T>()
    {
        if (typeof(T) != typeof(double) && typeof(T) != typeof(float))
        {
            throw new NotSupportedException($"Spingarn computes in float or double, not in {typeof(T).Name}.");
        }
    }
}
