using static System.FormattableString;

namespace Spingarn;

/// <summary>Where a symmetric matrix has entries, and what factoring it would cost. Finding that out takes no memory for the factor.</summary>
internal sealed class SparsePattern
{
    private readonly Lazy<FactorStructure> structure;

    /// <summary>Entry k lies at (rows[k], columns[k]), in either triangle, and at its mirror image. Repeats add up.</summary>
    public SparsePattern(int order, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
        : this(Graph(order, rows, columns), ordering: null, rows.ToArray(), columns.ToArray())
    {
    }

    private SparsePattern(SymmetricGraph graph, int[]? ordering, int[] rows, int[] columns)
    {
        var tree = new EliminationTree(graph, ordering ?? MinimumDegree.Order(graph));
        Order = graph.Order;
        foreach (int count in tree.Counts)
        {
            FactorEntries += count;
            FactorCost += count * (count + 1.0) / 2;
        }

        // The default mode would keep an interruption, and throw it at every later solve.
        structure = new(Build, LazyThreadSafetyMode.PublicationOnly);

        FactorStructure Build() => FactorEntries + Order <= Array.MaxLength
            ? new FactorStructure(graph, tree, rows, columns)
            : throw new InvalidOperationException(Invariant($"The factor has {FactorEntries + Order} entries, which is more than an array holds."));
    }

    public int Order { get; }

    /// <summary>The number of entries of L below the diagonal.</summary>
    public long FactorEntries { get; }

    /// <summary>The multiply-adds of one numeric factorization.</summary>
    public double FactorCost { get; }

    /// <summary>Built when the first factorization needs it, and shared by all.</summary>
    public FactorStructure Structure => structure.Value;

    /// <summary>
    /// The pattern, or null if ordering or factoring it takes more multiply-adds than the budget. An ordering can take far
    /// longer than reading the entries, and this gives it up as soon as the answer is clear.
    /// </summary>
    public static SparsePattern? Within(double budget, int order, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        SymmetricGraph graph = Graph(order, rows, columns);
        if (MinimumDegree.Order(graph, budget) is not int[] ordering)
        {
            return null;
        }

        var pattern = new SparsePattern(graph, ordering, rows.ToArray(), columns.ToArray());
        return pattern.FactorCost <= budget ? pattern : null;
    }

    private static SymmetricGraph Graph(int order, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Length, rows.Length);
        RequireInside(rows, order, nameof(rows));
        RequireInside(columns, order, nameof(columns));
        return new(order, rows, columns);
    }

    private static void RequireInside(ReadOnlySpan<int> indices, int order, string name)
    {
        for (int k = 0; k < indices.Length; k++)
        {
            if ((uint)indices[k] >= (uint)order)
            {
                throw new ArgumentException(Invariant($"{name}[{k}] is {indices[k]}, which is outside a matrix of order {order}."), name);
            }
        }
    }
}
