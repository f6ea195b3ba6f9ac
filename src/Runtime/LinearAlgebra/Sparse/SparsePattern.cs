using static System.FormattableString;

namespace Spingarn;

/// <summary>Where a symmetric matrix has entries, and what factoring it would cost. Finding that out takes no memory for the factor.</summary>
internal sealed class SparsePattern
{
    private readonly Lazy<FactorStructure> structure;

    /// <summary>Entry k lies at (rows[k], columns[k]), in either triangle, and at its mirror image. Repeats add up.</summary>
    public SparsePattern(int order, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Length, rows.Length);
        int[] keptRows = Copy(rows, order, nameof(rows)), keptColumns = Copy(columns, order, nameof(columns));
        var graph = new SymmetricGraph(order, rows, columns);
        var tree = new EliminationTree(graph, MinimumDegree.Order(graph));
        Order = order;
        foreach (int count in tree.Counts)
        {
            FactorEntries += count;
            FactorCost += count * (count + 1.0) / 2;
        }

        structure = new(() => FactorEntries + order <= Array.MaxLength
            ? new FactorStructure(graph, tree, keptRows, keptColumns)
            : throw new InvalidOperationException(Invariant($"The factor has {FactorEntries + order} entries, which is more than an array holds.")));
    }

    public int Order { get; }

    /// <summary>The number of entries of L below the diagonal.</summary>
    public long FactorEntries { get; }

    /// <summary>The multiply-adds of one numeric factorization.</summary>
    public double FactorCost { get; }

    /// <summary>Built when the first factorization needs it, and shared by all.</summary>
    public FactorStructure Structure => structure.Value;

    private static int[] Copy(ReadOnlySpan<int> indices, int order, string name)
    {
        for (int k = 0; k < indices.Length; k++)
        {
            if ((uint)indices[k] >= (uint)order)
            {
                throw new ArgumentException(Invariant($"{name}[{k}] is {indices[k]}, which is outside a matrix of order {order}."), name);
            }
        }

        return indices.ToArray();
    }
}
