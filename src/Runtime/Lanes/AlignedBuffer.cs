using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>Zeroed rows of one length, each padded to whole registers and starting on a 64-byte boundary.</summary>
internal readonly struct AlignedBuffer<T>
    where T : unmanaged
{
    private readonly T[] storage;
    private readonly int start;

    public unsafe AlignedBuffer(int rows, int length)
    {
        Rows = rows;
        Length = length;
        Stride = Scalar.Padded<T>(length);
        long size = ((long)rows * Stride) + Scalar.Padded<T>(1);
        if (size > Array.MaxLength)
        {
            throw new ArgumentException($"{rows} vectors of length {length} are more than one array can hold.");
        }

        // The pinned heap never moves an array, so the alignment found here holds for good.
        storage = GC.AllocateArray<T>((int)size, pinned: true);
        nint address = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(storage));
        start = (int)(-address & (Scalar.AlignmentBytes - 1)) / sizeof(T);
    }

    public int Rows { get; }

    public int Length { get; }

    public int Stride { get; }

    /// <summary>Every row, with its padding.</summary>
    public Span<T> All => storage.AsSpan(start, Rows * Stride);

    /// <summary>A row without its padding.</summary>
    public Span<T> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => storage.AsSpan(start + (row * Stride), Length);
    }

    /// <summary>Consecutive rows with their padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Padded(int row, int count = 1) => storage.AsSpan(start + (row * Stride), count * Stride);

    /// <summary>The first element of a row, unchecked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Head(int row) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(storage), start + (row * Stride));

    /// <summary>This buffer if it has that many rows of that length, or else a new one that has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public AlignedBuffer<T> AtLeast(int rows, int length) =>
        storage is not null && Rows >= rows && Length == length ? this : new(rows, length);
}
