using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>An argument that is one number for all coordinates, or a borrowed span with one for each.</summary>
internal readonly ref struct Operand<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> values;
    private readonly T value;

    public Operand(T value) => this.value = value;

    public Operand(ReadOnlySpan<T> values) => this.values = values;

    public T this[int j] => values.IsEmpty ? value : values[j];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Load<TLanes>(nint j)
        where TLanes : struct, ILanes<TLanes, T> =>
        values.IsEmpty ? TLanes.Broadcast(value) : TLanes.Load(ref MemoryMarshal.GetReference(values), j);
}
