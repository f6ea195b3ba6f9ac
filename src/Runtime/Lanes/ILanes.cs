namespace Spingarn;

/// <summary>
/// A register's worth of numbers. A formula is written once over this interface, and the JIT compiles it for scalars
/// and for each vector width. Only Spingarn implements it.
/// </summary>
/// <typeparam name="TSelf">The implementing type.</typeparam>
/// <typeparam name="T">The scalar type, <see cref="float"/> or <see cref="double"/>.</typeparam>
public interface ILanes<TSelf, T>
    where TSelf : struct, ILanes<TSelf, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The number of lanes.</summary>
    static abstract int Count { get; }

    /// <summary>Adds lane by lane.</summary>
    static abstract TSelf operator +(TSelf a, TSelf b);

    /// <summary>Subtracts lane by lane.</summary>
    static abstract TSelf operator -(TSelf a, TSelf b);

    /// <summary>Multiplies lane by lane.</summary>
    static abstract TSelf operator *(TSelf a, TSelf b);

    /// <summary>Divides lane by lane.</summary>
    static abstract TSelf operator /(TSelf a, TSelf b);

    /// <summary>Negates every lane.</summary>
    static abstract TSelf operator -(TSelf a);

    /// <summary>Puts one value in every lane.</summary>
    static abstract TSelf Broadcast(T value);

    /// <summary>Reads the lanes that start <paramref name="offset"/> elements after <paramref name="source"/>, unchecked.</summary>
    static abstract TSelf Load(ref T source, nint offset);

    /// <summary>Puts the element <paramref name="offset"/> places after <paramref name="source"/> in every lane, unchecked.</summary>
    static abstract TSelf Broadcast(ref T source, nint offset);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>
    /// a·b + c with b read from memory, unchecked. Only in this form, with the load as the first factor, does the JIT fold the load into the instruction and
    /// accumulate in place.
    /// </summary>
    static abstract TSelf MultiplyAdd(TSelf a, ref T b, nint offset, TSelf c);

    /// <summary>The processor's own minimum, which may swallow a NaN.</summary>
    static abstract TSelf Min(TSelf a, TSelf b);

    /// <summary>The processor's own maximum, which may swallow a NaN.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    /// <summary>The absolute value of every lane.</summary>
    static abstract TSelf Abs(TSelf a);

    /// <summary><c>a &lt; b ? then : otherwise</c>, lane by lane.</summary>
    static abstract TSelf IfLess(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    /// <summary><c>a &lt;= b ? then : otherwise</c>, lane by lane.</summary>
    static abstract TSelf IfAtMost(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    /// <summary><c>a == b ? then : otherwise</c>, lane by lane.</summary>
    static abstract TSelf IfEqual(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    /// <summary>The size of a with the sign of b.</summary>
    static abstract TSelf CopySign(TSelf a, TSelf b);

    /// <summary>The square root of every lane.</summary>
    static abstract TSelf Sqrt(TSelf a);

    /// <summary>The natural logarithm of every lane, to a few units in the last place.</summary>
    static abstract TSelf Log(TSelf a);

    /// <summary>Writes the lanes <paramref name="offset"/> elements after <paramref name="destination"/>, unchecked.</summary>
    void Store(ref T destination, nint offset);

    /// <summary>The sum of the lanes. Being internal, it also keeps other assemblies from implementing the interface.</summary>
    internal T Sum();

    /// <summary>The power of two whose biased exponent is in each lane's lowest bits.</summary>
    internal TSelf LowBitsAsExponent();
}
