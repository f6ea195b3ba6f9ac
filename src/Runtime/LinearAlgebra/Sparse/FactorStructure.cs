namespace Spingarn;

/// <summary>
/// Where the entries of L lie, column after column, each from its diagonal down. A supernode is a run of columns in which each
/// has the rows of the one before, less the first. They share one list of rows, and their ends line up as a dense block.
/// </summary>
internal sealed class FactorStructure
{
    // A smaller supernode does not repay gathering its rows in a solve.
    private const int BlockWidth = 4, BlockHeight = 16;

    [MethodImpl(LaneLoop.Hot)]
    public FactorStructure(SymmetricGraph graph, EliminationTree tree, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        int order = graph.Order, listed = 0, supernodes = 0;
        (Originals, Starts, RowStarts, UpdateStarts) = (tree.Originals, new int[order + 1], new int[order], new int[order + 1]);
        int[] firsts = new int[order], ends = new int[order];
        for (int j = 0; j < order; j++)
        {
            int height = tree.Counts[j] + 1;
            Starts[j + 1] = Starts[j] + height;
            if (j > 0 && tree.Parents[j - 1] == j && tree.Counts[j - 1] == height)
            {
                (firsts[j], RowStarts[j]) = (firsts[j - 1], RowStarts[j - 1] + 1);
            }
            else
            {
                (firsts[j], RowStarts[j]) = (j, listed);
                (listed, supernodes, Height) = (listed + height, supernodes + 1, Math.Max(Height, height));
            }

            ends[firsts[j]] = j + 1;
        }

        (Rows, Updates) = (new int[listed], new Update[listed - supernodes]);
        ListRows(graph, tree, firsts, ends);
        Blocks = FindBlocks(ends);
        Targets = Locate(tree.Positions, rows, columns);
    }

    /// <summary>The row of the matrix that each column stands for.</summary>
    public int[] Originals { get; }

    /// <summary>Where each column begins among the entries, and then their number.</summary>
    public int[] Starts { get; }

    /// <summary>Where each column begins in <see cref="Rows"/>.</summary>
    public int[] RowStarts { get; }

    public int[] Rows { get; }

    /// <summary>The most entries that a column has.</summary>
    public int Height { get; }

    /// <summary>Where each column's share of <see cref="Updates"/> begins, and then their number.</summary>
    public int[] UpdateStarts { get; }

    public Update[] Updates { get; }

    /// <summary>The supernodes that a solve treats as dense, in order.</summary>
    public (int First, int End)[] Blocks { get; }

    /// <summary>The entry of L to which each entry of the matrix adds.</summary>
    public int[] Targets { get; }

    /// <summary>Row i has the columns on the paths from the matrix's entries in that row up to i. Taking rows in turn sorts every list.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private void ListRows(SymmetricGraph graph, EliminationTree tree, int[] firsts, int[] ends)
    {
        int[] filled = new int[graph.Order], lastRows = new int[graph.Order];
        int updates = 0;
        WorkMeter meter = default;
        for (int i = 0; i < graph.Order; i++)
        {
            Append(firsts[i], i);
            foreach (int other in graph[Originals[i]])
            {
                for (int j = tree.Positions[other]; j < i && lastRows[firsts[j]] != i; j = tree.Parents[ends[firsts[j]] - 1])
                {
                    Append(firsts[j], i);
                }
            }

            UpdateStarts[i + 1] = updates;
            meter.Add(WorkMeter.SlowStep * (graph[Originals[i]].Length + updates - UpdateStarts[i]));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Append(int first, int row)
        {
            if (first < row)
            {
                Updates[updates++] = new Update(first, Math.Min(ends[first], row), tree.Counts[first] + 1 - filled[first]);
            }

            Rows[RowStarts[first] + filled[first]++] = lastRows[first] = row;
        }
    }

    private (int First, int End)[] FindBlocks(int[] ends)
    {
        List<(int, int)> blocks = [];
        for (int first = 0; first < ends.Length; first = ends[first])
        {
            if (ends[first] - first >= BlockWidth && Starts[first + 1] - Starts[first] >= BlockHeight)
            {
                blocks.Add((first, ends[first]));
            }
        }

        return [.. blocks];
    }

    [MethodImpl(LaneLoop.Hot)]
    private int[] Locate(int[] positions, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        var targets = new int[rows.Length];
        WorkMeter meter = default;
        for (int k = 0; k < targets.Length; k++)
        {
            meter.Add(WorkMeter.SlowStep);
            int a = positions[rows[k]], b = positions[columns[k]], j = Math.Min(a, b);
            targets[k] = Starts[j] + Rows.AsSpan(RowStarts[j], Starts[j + 1] - Starts[j]).BinarySearch(Math.Max(a, b));
        }

        return targets;
    }

    /// <summary>The columns from First to before End, of one supernode, change a later column j by their last Length entries, which begin at row j.</summary>
    public readonly record struct Update(int First, int End, int Length);
}
