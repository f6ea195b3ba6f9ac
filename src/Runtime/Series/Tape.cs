using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace Spingarn.CompilerServices;

/// <summary>
/// The memory of a derived gradient: a stack of the values that its reverse sweep needs, and the user's scratch arrays with
/// their adjoints. It grows to fit and is kept, so only a gradient that is longer than all before it allocates.
/// </summary>
/// <typeparam name="TNumber">What the sweeps compute in.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Tape<TNumber>
    where TNumber : struct
{
    private TNumber[] stack = [];
    private int height;
    private Cell[] scratch = [];
    private int used;
    private int isLent;
    private Tape<TNumber>? spare;
    private Tape<Germ>? series;

    /// <summary>An empty tape for taking a limit, which belongs to whoever has borrowed this one.</summary>
    public Tape<Germ> Series => (series ??= new()).Rewind();

    /// <summary>The index, if it is less than the length and not negative.</summary>
    /// <exception cref="IndexOutOfRangeException">It is not, and the user's own array or span would have thrown.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Within(int index, int length)
    {
        if ((uint)index >= (uint)length)
        {
            ThrowOutOfRange();
        }

        return index;
    }

    /// <summary>An empty tape that no other thread has: this one, or a spare that it keeps for the next time too.</summary>
    public Tape<TNumber> Borrow()
    {
        Tape<TNumber> tape = this;
        while (Interlocked.Exchange(ref tape.isLent, 1) != 0)
        {
            tape = LazyInitializer.EnsureInitialized(ref tape.spare, static () => new());
        }

        return tape.Rewind();
    }

    /// <summary>Ends a loan.</summary>
    public void Return() => Volatile.Write(ref isLent, 0);

    /// <summary>Room for a record on top of the stack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<TNumber> Push(int count)
    {
        int start = height;
        if ((uint)count > (uint)(stack.Length - start))
        {
            Grow(ref stack, start, count);
        }

        height = start + count;
        return MemoryMarshal.CreateSpan(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(stack), (uint)start), count);
    }

    /// <summary>Takes the top record off the stack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<TNumber> Pop(int count)
    {
        height -= count;
        return stack.AsSpan(height, count);
    }

    /// <summary>The address of new scratch memory, whose values and adjoints are zero.</summary>
    public int Allocate(int count)
    {
        int start = used;
        if ((uint)count > (uint)(scratch.Length - start))
        {
            Grow(ref scratch, start, count);
        }

        used = start + count;
        scratch.AsSpan(start, count).Clear();
        return start;
    }

    /// <summary>The scratch memory at an address.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TNumber Value(int address) => ref scratch[address].Value;

    /// <summary>The derivative of the function by the scratch memory at an address.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref TNumber Adjoint(int address) => ref scratch[address].Adjoint;

    [DoesNotReturn]
    [SuppressMessage("Usage", "CA2201", Justification = "The gradient throws what the function throws.")]
    private static void ThrowOutOfRange() => throw new IndexOutOfRangeException();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Grow<TItem>(ref TItem[] items, int taken, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        long needed = (long)taken + count;
        if (needed > Array.MaxLength)
        {
            throw new InvalidOperationException(
                $"A derived gradient must keep more than {Array.MaxLength} numbers. Shorten the function's loops, or supply its Gradient.");
        }

        Array.Resize(ref items, (int)Math.Min(2 * needed, Array.MaxLength));
    }

    private Tape<TNumber> Rewind()
    {
        height = 0;
        used = 0;
        return this;
    }

    private struct Cell
    {
        public TNumber Value;
        public TNumber Adjoint;
    }
}
