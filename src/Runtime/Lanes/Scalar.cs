using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>What the runtime needs to know about its two scalar types.</summary>
internal static class Scalar
{
    /// <summary>Vectors and matrix columns are padded and aligned to the widest register.</summary>
    public const int AlignmentBytes = 64;

    /// <summary>The distance from 1 to the next number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Epsilon<T>() => typeof(T) == typeof(double) ? 2.220446049250313e-16 : 1.1920928955078125e-7;

    /// <summary>A sum this far below its parts has cancelled for all purposes: machine epsilon to the power ¾.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Cancellation<T>() => typeof(T) == typeof(double) ? 1.8e-12 : 6.4e-6;

    /// <summary>The processor's own minimum, which needs no branch and may swallow a NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Min(double a, double b) =>
#if NET10_0_OR_GREATER
        double.MinNative(a, b);
#else
        a < b ? a : b;
#endif

    /// <summary>The same for the maximum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Max(double a, double b) =>
#if NET10_0_OR_GREATER
        double.MaxNative(a, b);
#else
        a > b ? a : b;
#endif

    /// <summary>A magnitude whose square, and the square of its reciprocal, are far from overflow and underflow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Huge<T>() => typeof(T) == typeof(double) ? 1e140 : 1e15;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T From<T>(double value)
        where T : unmanaged => typeof(T) == typeof(double) ? (T)(object)value : (T)(object)(float)value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Widen<T>(this T value)
        where T : unmanaged => typeof(T) == typeof(double) ? (double)(object)value : (float)(object)value;

    /// <summary>Fills <paramref name="result"/> from the first entries of a span of doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Narrow<T>(ReadOnlySpan<double> values, Span<T> result)
        where T : unmanaged
    {
        if (typeof(T) == typeof(double))
        {
            values[..result.Length].CopyTo(MemoryMarshal.Cast<T, double>(result));
        }
        else
        {
            TensorPrimitives.ConvertTruncating(values[..result.Length], MemoryMarshal.Cast<T, float>(result));
        }
    }

    /// <summary>Copies all the values to the start of a span of doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Widen<T>(ReadOnlySpan<T> values, Span<double> result)
        where T : unmanaged
    {
        if (typeof(T) == typeof(double))
        {
            MemoryMarshal.Cast<T, double>(values).CopyTo(result);
        }
        else
        {
            TensorPrimitives.ConvertTruncating(MemoryMarshal.Cast<T, float>(values), result);
        }
    }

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
