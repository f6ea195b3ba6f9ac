namespace Spingarn;

/// <summary>
/// A sum of vectors, and of numbers beside them, over many items. The items fall into pieces that depend on the problem
/// alone, and the pieces' sums are added in their order. So the bits are the same on any number of threads.
/// </summary>
internal abstract class OrderedSum<T>(WorkerPool pool) : IPieces
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <inheritdoc cref="WorkerPool.MostPieces"/>
    public const int MostPieces = WorkerPool.MostPieces;

    private readonly double[] values = new double[MostPieces];
    private AlignedBuffer<T> partials;
    private T[] input = [];
    private Pace pace;
    private bool shares;
    private (int Items, int Pieces, int Input, int Output) sizes;

    /// <summary>Makes room for sums of this many pieces, so that <see cref="Sum"/> allocates nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve(int pieces, int inputLength, int length)
    {
        if (pieces > 1)
        {
            partials = partials.AtLeast(pool.Workers > 1 ? pieces : 1, length);
            input = pool.Workers > 1 && input.Length < inputLength ? new T[inputLength] : input;
        }
    }

    /// <summary>Writes the sum of the vectors, and returns that of the numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum(ReadOnlySpan<T> x, int items, int pieces, Span<T> total) => pieces <= 1 ? SumOf(x, 0, items, total, worker: 0) : Split(x, items, pieces, total);

    /// <summary>A second, lighter sum over the pieces of the last one. It is shared if that was, since each thread still holds its pieces' data.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void SumAgain(Span<T> total) => Add([], total);

    void IPieces.Run(int piece, int worker) => values[piece] = SumOf(input.AsSpan(0, sizes.Input), First(piece), First(piece + 1), partials[piece][..sizes.Output], worker);

    /// <summary>Overwrites <paramref name="sum"/> with the sum over a range of items, and returns the sum of their numbers.</summary>
    protected abstract double SumOf(ReadOnlySpan<T> x, int first, int end, Span<T> sum, int worker);

    private int First(int piece) => (int)((long)sizes.Items * piece / sizes.Pieces);

    [MethodImpl(LaneLoop.Hot)]
    private double Split(ReadOnlySpan<T> x, int items, int pieces, Span<T> total)
    {
        sizes = (items, pieces, x.Length, total.Length);
        bool mayShare = pool.IsAvailable && partials.Rows >= pieces;
        shares = mayShare && pace.IsLong;
        if (!mayShare)
        {
            return Add(x, total);
        }

        pace.Start();
        double value = Add(x, total);
        pace.Stop(pool.Workers);
        return value;
    }

    [MethodImpl(LaneLoop.Hot)]
    private double Add(ReadOnlySpan<T> x, Span<T> total)
    {
        if (shares)
        {
            x.CopyTo(input);
            pool.Run(this, sizes.Pieces);
            partials[0][..total.Length].CopyTo(total);
        }

        double value = shares ? values[0] : SumOf(x, 0, First(1), total, worker: 0);
        for (int piece = 1; piece < sizes.Pieces; piece++)
        {
            Span<T> partial = partials[shares ? piece : 0][..total.Length];
            value += shares ? values[piece] : SumOf(x, First(piece), First(piece + 1), partial, worker: 0);
            Vectors<T>.AddScaled(total, T.One, partial, total);
        }

        return value;
    }
}
