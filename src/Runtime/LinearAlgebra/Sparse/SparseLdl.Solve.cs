namespace Spingarn;

internal sealed partial class SparseLdl
{
    /// <summary>Replaces b by the solution of K·x = b, for the matrix that was factored last. A short b stands for one that goes on with zeros.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Solve(Span<double> b)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(b.Length, pivots.Length);
        (double[] x, int[] originals, (int First, int End)[] blocks) = (byRow, structure.Originals, structure.Blocks);
        for (int j = 0; j < originals.Length; j++)
        {
            At(x, j) = (uint)originals[j] < (uint)b.Length ? b[originals[j]] : 0;
        }

        int done = 0;
        foreach ((int first, int end) in blocks)
        {
            Forward(done, first);
            ForwardBlock(first, end);
            done = end;
        }

        Forward(done, x.Length);
        done = x.Length;
        for (int k = blocks.Length - 1; k >= 0; k--)
        {
            Backward(blocks[k].End, done);
            BackwardBlock(blocks[k].First, blocks[k].End);
            done = blocks[k].First;
        }

        Backward(0, done);
        for (int j = 0; j < originals.Length; j++)
        {
            if ((uint)originals[j] < (uint)b.Length)
            {
                b[originals[j]] = At(x, j);
            }
        }
    }

    /// <summary>The steps of x ← D⁻¹·L⁻¹·x for a range of columns.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private void Forward(nint first, nint end)
    {
        (double[] x, double[] l, int[] starts, int[] rowStarts, int[] rows) = (byRow, entries, structure.Starts, structure.RowStarts, structure.Rows);
        for (nint j = first; j < end; j++)
        {
            nint start = At(starts, j);
            double value = At(x, j);
            At(x, j) = value * At(l, start);
            SubtractScattered(x, ref At(rows, At(rowStarts, j) + 1), At(starts, j + 1) - start - 1, value, ref At(l, start + 1));
        }
    }

    /// <summary>The steps of x ← L′⁻¹·x for a range of columns. Each sum takes the row that was found last at its end.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private void Backward(nint first, nint end)
    {
        (double[] x, double[] l, int[] starts, int[] rowStarts, int[] allRows) = (byRow, entries, structure.Starts, structure.RowStarts, structure.Rows);
        for (nint j = end - 1; j >= first; j--)
        {
            nint start = At(starts, j);
            ref double column = ref At(l, start);
            ref int rows = ref At(allRows, At(rowStarts, j));
            double value = At(x, j);
            for (nint k = At(starts, j + 1) - start - 1; k > 0; k--)
            {
                value -= Unsafe.Add(ref column, k) * At(x, Unsafe.Add(ref rows, k));
            }

            At(x, j) = value;
        }
    }

    /// <summary><see cref="Forward"/> for one supernode.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private void ForwardBlock(int first, int end)
    {
        ReadOnlySpan<int> rows = Pack(first);
        for (int k = 0; k < end - first; k++)
        {
            ref double column = ref Tail(first + k, rows.Length - k);
            double value = At(packed, k);
            At(byRow, first + k) = value * column;
            DenseRun.Subtract(ref At(packed, k + 1), rows.Length - k - 1, value, ref Unsafe.Add(ref column, 1));
        }

        for (int k = end - first; k < rows.Length; k++)
        {
            At(byRow, rows[k]) = At(packed, k);
        }
    }

    /// <summary><see cref="Backward"/> for one supernode.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private void BackwardBlock(int first, int end)
    {
        int height = Pack(first).Length;
        for (int k = end - first - 1; k >= 0; k--)
        {
            int below = height - k - 1;
            At(byRow, first + k) = At(packed, k) -= DenseRun.Dot(ref Tail(first + k, below), ref At(packed, k + 1), below);
        }
    }

    /// <summary>Copies the entries of x at the rows of a column to <see cref="packed"/>, and returns those rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> Pack(int column)
    {
        ReadOnlySpan<int> rows = structure.Rows.AsSpan(structure.RowStarts[column], structure.Starts[column + 1] - structure.Starts[column]);
        for (int k = 0; k < rows.Length; k++)
        {
            At(packed, k) = At(byRow, rows[k]);
        }

        return rows;
    }
}
