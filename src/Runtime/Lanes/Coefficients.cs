using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// A function's parameter: one number for all coordinates, or one for each. Both forms load the same way, without a
/// branch, and up to the end of the padding.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public readonly struct Coefficients<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A single number fills one register's worth of values, and a zero mask sends every index there.
    private readonly T[] values;
    private readonly nint mask;

    /// <summary>One number for a vector of any length.</summary>
    public Coefficients(T value)
    {
        values = new T[Scalar.Padded<T>(1)];
        values.AsSpan().Fill(value);
    }

    /// <summary>Copies one number for each coordinate. The function must then have that dimension.</summary>
    public Coefficients(ReadOnlySpan<T> source)
    {
        values = new T[Scalar.Padded<T>(source.Length)];
        source.CopyTo(values);
        mask = -1;
    }

    /// <summary>Whether it is one number for a vector of any length.</summary>
    internal bool IsSingle => mask == 0;

    /// <summary>The values with their padding, when there is one for each coordinate.</summary>
    internal ReadOnlySpan<T> Values => values;

    /// <summary>The value at a coordinate.</summary>
    public T this[int j] => values[j & (int)mask];

    /// <summary>Whether the first <paramref name="count"/> coordinates have the same value.</summary>
    internal bool AreEqual(int count) => !values.AsSpan(0, count).ContainsAnyExcept(values[0]);

    /// <summary>The values at the coordinates from j on, unchecked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Load<TLanes>(nint j)
        where TLanes : struct, ILanes<TLanes, T> => TLanes.Load(ref MemoryMarshal.GetArrayDataReference(values), j & mask);

    /// <summary>Writes the first values as doubles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void CopyTo(Span<double> result)
    {
        if (IsSingle)
        {
            result.Fill(values[0].Widen());
        }
        else
        {
            Scalar.Widen<T>(values.AsSpan(0, result.Length), result);
        }
    }

    /// <summary>Gives every coordinate one value, in place.</summary>
    public void Fill(T value) => values.AsSpan().Fill(value);

    /// <summary>Takes as many new values as it had, in place; or makes new coefficients if this was a single number. Keep the result.</summary>
    public Coefficients<T> With(ReadOnlySpan<T> source)
    {
        if (IsSingle)
        {
            return new(source);
        }

        source.CopyTo(values);
        return this;
    }
}
