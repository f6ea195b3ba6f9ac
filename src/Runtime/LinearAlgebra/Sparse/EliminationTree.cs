namespace Spingarn;

/// <summary>
/// The tree in which the parent of a column of L is its first row below the diagonal. Columns are numbered in postorder, which
/// changes no fill and makes every subtree contiguous. Time and memory are near-linear in the matrix, however large L is.
/// </summary>
internal sealed class EliminationTree
{
    /// <summary>The parent of a root.</summary>
    public const int None = -1;

    [MethodImpl(LaneLoop.Hot)]
    public EliminationTree(SymmetricGraph graph, int[] ordering)
    {
        int order = graph.Order;
        (Originals, Positions, Parents) = (new int[order], new int[order], new int[order]);
        int[] parents = FindParents(graph, ordering), postorder = Postorder(parents);
        for (int j = 0; j < order; j++)
        {
            Originals[postorder[j]] = ordering[j];
            Positions[ordering[j]] = postorder[j];
            Parents[postorder[j]] = parents[j] == None ? None : postorder[parents[j]];
        }

        Counts = CountColumns(graph);
    }

    /// <summary>The row of the matrix that each column of L stands for.</summary>
    public int[] Originals { get; }

    /// <summary>The inverse of <see cref="Originals"/>.</summary>
    public int[] Positions { get; }

    public int[] Parents { get; }

    /// <summary>The number of entries below the diagonal in each column of L.</summary>
    public int[] Counts { get; }

    /// <summary>Row i adopts the root of every tree so far in which it has an entry.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private static int[] FindParents(SymmetricGraph graph, int[] ordering)
    {
        int[] parents = new int[ordering.Length], links = new int[ordering.Length], positions = new int[ordering.Length];
        Array.Fill(positions, None);
        WorkMeter meter = default;
        for (int i = 0; i < ordering.Length; i++)
        {
            meter.Add(WorkMeter.SlowStep * graph[ordering[i]].Length);
            (parents[i], links[i], positions[ordering[i]]) = (None, i, i);
            foreach (int other in graph[ordering[i]])
            {
                int root = positions[other] == None ? i : Root(links, positions[other]);
                if (root != i)
                {
                    parents[root] = links[root] = i;
                }
            }
        }

        return parents;
    }

    /// <summary>The new number of each column. Siblings keep their order, so columns that were eliminated together stay together.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private static int[] Postorder(int[] parents)
    {
        int[] sizes = new int[parents.Length], numbers = new int[parents.Length], ends = new int[parents.Length];
        for (int j = 0; j < parents.Length; j++)
        {
            sizes[j]++;
            if (parents[j] != None)
            {
                sizes[parents[j]] += sizes[j];
            }
        }

        // Each subtree takes the end of what is left of its parent's range.
        for (int j = parents.Length - 1, endOfRoots = parents.Length; j >= 0; j--)
        {
            ref int end = ref parents[j] == None ? ref endOfRoots : ref ends[parents[j]];
            numbers[j] = ends[j] = end - 1;
            end -= sizes[j];
        }

        return numbers;
    }

    /// <summary>The end of the chain of links from j, which is halved on the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Root(int[] links, int j)
    {
        while (links[j] != j)
        {
            j = links[j] = links[links[j]];
        }

        return j;
    }

    /// <summary>
    /// Row i of L is the union of the paths from the matrix's entries in that row up to i. With +1 where a path begins, and −1
    /// where it meets the path before it or else at i, the sum over the subtree of j is 1 if the row has column j and 0 if not.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    private int[] CountColumns(SymmetricGraph graph)
    {
        int[] counts = new int[graph.Order], links = new int[graph.Order], previous = new int[graph.Order];
        for (int j = 0; j < links.Length; j++)
        {
            links[j] = previous[j] = j;
        }

        WorkMeter meter = default;
        for (int j = 0; j < counts.Length; j++)
        {
            meter.Add(WorkMeter.SlowStep * graph[Originals[j]].Length);
            foreach (int other in graph[Originals[j]])
            {
                int i = Positions[other];
                if (i > j)
                {
                    // In postorder, the first ancestor of an earlier column that is not finished is an ancestor of j too.
                    counts[j]++;
                    counts[Root(links, previous[i])]--;
                    previous[i] = j;
                }
            }

            if (Parents[j] != None)
            {
                links[j] = Parents[j];
                counts[Parents[j]] += counts[j];
            }
        }

        return counts;
    }
}
