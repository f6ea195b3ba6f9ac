using System.Collections.Immutable;

namespace Spingarn;

/// <summary>Copies of vectors in the other precision, for code that may allocate.</summary>
internal static class Copies
{
    public static double[] Widen<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var wide = new double[values.Length];
        Scalar.Widen(values, wide);
        return wide;
    }

    public static T[] Narrow<T>(ReadOnlySpan<double> values)
        where T : unmanaged
    {
        var narrow = new T[values.Length];
        Scalar.Narrow<T>(values, narrow);
        return narrow;
    }

    /// <summary>An array that was never set counts as empty.</summary>
    public static T[] Narrow<T>(ImmutableArray<double> values)
        where T : unmanaged => Narrow<T>(values.AsSpan());

    public static System.Collections.Immutable.ImmutableArray<double> Frozen<T>(ReadOnlySpan<T> values)
        where T : unmanaged => System.Runtime.InteropServices.ImmutableCollectionsMarshal.AsImmutableArray(Widen(values));
}
