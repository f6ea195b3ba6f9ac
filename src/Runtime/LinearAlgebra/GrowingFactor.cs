using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>L·D·L′ of a definite matrix that gains a last row or loses any row, each in the square of its order.</summary>
internal sealed class GrowingFactor(int capacity)
{
    // Row r of L starts at r(r − 1)/2. There is room for one more row, which may yet be refused.
    private readonly double[] lower = new double[((capacity + 1) * capacity / 2) + 1];
    private readonly double[] inversePivots = new double[capacity + 1];
    private readonly double[] moves = new double[capacity + 1];
    private readonly double[] gains = new double[capacity + 1];

    public int Count { get; set; }

    public bool IsFull => Count == capacity;

    /// <summary>The same as <see cref="Prepare"/>, but the entries are overwritten with their solve.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Propose(double[] column, double diagonal)
    {
        double pivot = Prepare(column, diagonal);
        Backward(column);
        return pivot;
    }

    /// <summary>Prepares a last row from its entries against the present rows, which it overwrites, and its diagonal. Returns its pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Prepare(double[] column, double diagonal)
    {
        Forward(column);
        Span<double> row = Row(Count);
        for (int c = 0; c < row.Length; c++)
        {
            row[c] = column[c] * inversePivots[c];
            diagonal -= row[c] * column[c];
            column[c] = row[c];
        }

        return diagonal;
    }

    /// <summary>Takes the row that was prepared last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(double pivot) => inversePivots[Count++] = 1 / pivot;

    [MethodImpl(LaneLoop.Hot)]
    public void Solve(double[] b)
    {
        Forward(b);
        for (int r = 0; r < Count; r++)
        {
            b[r] *= inversePivots[r];
        }

        Backward(b);
    }

    /// <summary>Drops a row. Its column, times its pivot, is a rank-one addition to the rows after it.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Remove(int index)
    {
        double weight = 1 / inversePivots[index];
        for (int r = index + 1; r < Count; r++)
        {
            Span<double> from = Row(r), to = Row(r - 1);
            double move = from[index];
            for (int c = 0; c < index; c++)
            {
                to[c] = from[c];
            }

            for (int c = index + 1; c < from.Length; c++)
            {
                move -= moves[c] * from[c];
                to[c - 1] = from[c] + (gains[c] * move);
            }

            double pivot = 1 / inversePivots[r], inverse = 1 / (pivot + (weight * move * move));
            (moves[r], gains[r], inversePivots[r - 1]) = (move, move * weight * inverse, inverse);
            weight *= pivot * inverse;
        }

        Count--;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Row(int r) => MemoryMarshal.CreateSpan(ref lower[r * (r - 1) / 2], r);

    // Rows are taken two at a time, so that each load of b serves both and their sums do not wait for each other.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Forward(double[] b)
    {
        ref double solved = ref MemoryMarshal.GetReference(b.AsSpan(0, Count));
        for (int r = Count % 2; r < Count; r += 2)
        {
            ref double first = ref lower[r * (r - 1) / 2], second = ref Unsafe.Add(ref first, r);
            double firstSum = b[r], secondSum = b[r + 1];
            for (nint c = 0; c < r; c++)
            {
                double known = Unsafe.Add(ref solved, c);
                firstSum -= Unsafe.Add(ref first, c) * known;
                secondSum -= Unsafe.Add(ref second, c) * known;
            }

            b[r] = firstSum;
            b[r + 1] = secondSum - (Unsafe.Add(ref second, r) * firstSum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Backward(double[] b)
    {
        ref double unsolved = ref MemoryMarshal.GetReference(b.AsSpan(0, Count));
        for (int r = Count - 2; r >= 0; r -= 2)
        {
            ref double first = ref lower[r * (r - 1) / 2], second = ref Unsafe.Add(ref first, r);
            double secondKnown = b[r + 1];
            double firstKnown = b[r] - (Unsafe.Add(ref second, r) * secondKnown);
            b[r] = firstKnown;
            for (nint c = 0; c < r; c++)
            {
                ref double entry = ref Unsafe.Add(ref unsolved, c);
                entry = entry - (Unsafe.Add(ref second, c) * secondKnown) - (Unsafe.Add(ref first, c) * firstKnown);
            }
        }
    }
}
