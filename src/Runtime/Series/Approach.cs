using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>How generated code approaches a point to take the limit of a gradient on <see cref="Germ"/> numbers.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Approach
{
    /// <summary>
    /// An entry of the direction: a hash of the element's place in the span, between 1 and 2. No combination of elements that a
    /// user writes is constant along it. A slice of the span gives its elements the same entries.
    /// </summary>
    public static double Direction<T>(Span<T> all, ref T element)
    {
        ulong bits = (ulong)Unsafe.ByteOffset(ref all[0], ref element) + 1;
        for (int round = 0; round < 3; round++)
        {
            bits = (bits ^ (bits >> 29)) * 0x9E3779B97F4A7C15;
        }

        return 1 + ((bits >> 12) * Scalar.Epsilon<double>());
    }

    /// <summary>Whether the function, from one side, tends to something within the gap of its value. The gap then shrinks to that distance.</summary>
    public static bool Narrows(Germ side, double value, ref double gap)
    {
        double distance = Math.Abs(side.Limit - value);
        gap = distance < gap ? distance : gap;
        return distance == gap;
    }

    /// <summary>Whether no entry of a gradient is infinite or NaN.</summary>
    public static bool AreFinite<T>(Span<T> gradient)
        where T : unmanaged, IFloatingPointIeee754<T> => Vectors<T>.IsFinite(gradient);
}
