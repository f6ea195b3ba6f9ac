using System.ComponentModel;
using System.Runtime.InteropServices;

namespace Spingarn.CompilerServices;

/// <summary>The vectors that a kernel's loop works on, each padded and aligned to 64 bytes.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Workspace<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Evaluator<T> evaluator;
    private readonly AlignedBuffer<T> buffers;
    private AlignedBuffer<T> state;
    private Workspace<T>[] others = [];

    internal Workspace(Evaluator<T> evaluator, int buffers)
    {
        this.evaluator = evaluator;
        this.buffers = new(buffers, evaluator.Dimension);
        Terms = evaluator.Terms;
        Dimension = evaluator.Dimension;
    }

    /// <summary>The length of x.</summary>
    public int Dimension { get; }

    /// <summary>The terms of this solve.</summary>
    public TermList<T> Terms { get; }

    /// <summary>Scratch for the functions that are called.</summary>
    public Span<T> Scratch => evaluator.Scratch;

    /// <summary>The start of the paper's x.</summary>
    public ref T X => ref state.Head(0);

    /// <summary>x in row 0, and then each y_i.</summary>
    internal ref AlignedBuffer<T> State => ref state;

    internal ref readonly AlignedBuffer<T> Buffers => ref buffers;

    internal Evaluator<T> Evaluator => evaluator;

    /// <summary>Gives each of the pool's other threads spare vectors of its own, beside this x and y.</summary>
    internal void Share()
    {
        for (int worker = 1; worker < evaluator.Pool.Workers; worker++)
        {
            if (others.Length < worker || others[worker - 1].evaluator != evaluator.ForWorker(worker))
            {
                others = [.. others.AsSpan(0, worker - 1), new(evaluator.ForWorker(worker), buffers.Rows)];
            }

            others[worker - 1].state = state;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Workspace<T> ForWorker(int worker) => worker == 0 ? this : others[worker - 1];

    /// <summary>The start of the paper's y_i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Dual(int term) => ref state.Head(1 + term);

    /// <summary>The start of a spare vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Buffer(int index) => ref buffers.Head(index);

    /// <summary>The vector that starts here, without its padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Vector(ref T start) => MemoryMarshal.CreateSpan(ref start, Dimension);

    /// <summary>Writes the gradient of a function that is too large to unroll.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Gradient(IAffineGradient<T> function, ref T x, ref T gradient) =>
        function.Gradient(Vector(ref x), MemoryMarshal.CreateSpan(ref gradient, buffers.Stride), Scratch);
}
