namespace Spingarn;

/// <summary>The graph of a symmetric matrix: the neighbours of a row are the other rows with which it shares an entry, each once.</summary>
internal sealed class SymmetricGraph
{
    private readonly int[] starts;
    private readonly int[] neighbours;

    [MethodImpl(LaneLoop.Hot)]
    public SymmetricGraph(int order, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        starts = new int[order + 1];
        WorkMeter meter = default;
        for (int k = 0; k < rows.Length; k++)
        {
            meter.Add(SparseMatrix.EntryCost);
            if (rows[k] != columns[k])
            {
                starts[rows[k]]++;
                starts[columns[k]]++;
            }
        }

        for (int row = 0; row < order; row++)
        {
            starts[row + 1] = checked(starts[row + 1] + starts[row]);
        }

        // Each list fills from its end, which leaves its start behind.
        neighbours = new int[starts[order]];
        for (int k = rows.Length - 1; k >= 0; k--)
        {
            meter.Add(WorkMeter.SlowStep);
            if (rows[k] != columns[k])
            {
                neighbours[--starts[rows[k]]] = columns[k];
                neighbours[--starts[columns[k]]] = rows[k];
            }
        }

        DropRepeats();
    }

    public int Order => starts.Length - 1;

    /// <summary>The length of all lists together.</summary>
    public int Size => starts[^1];

    public ReadOnlySpan<int> this[int row] => neighbours.AsSpan(starts[row], starts[row + 1] - starts[row]);

    [MethodImpl(LaneLoop.Hot)]
    private void DropRepeats()
    {
        var seenBy = new int[Order];
        Array.Fill(seenBy, -1);
        int kept = 0;
        WorkMeter meter = default;
        for (int row = 0; row < Order; row++)
        {
            ReadOnlySpan<int> list = this[row];
            meter.Add(SparseMatrix.EntryCost * list.Length);
            starts[row] = kept;
            foreach (int other in list)
            {
                if (seenBy[other] != row)
                {
                    seenBy[other] = row;
                    neighbours[kept++] = other;
                }
            }
        }

        starts[Order] = kept;
    }
}
