namespace Spingarn;

/// <summary>
/// A fill-reducing ordering by approximate minimum degree. Eliminating a row joins its neighbours in a clique. The quotient
/// graph keeps that clique as one list, an element, so it never outgrows the matrix. The rows still to be eliminated are
/// variables; those with the same neighbours merge into one, whose weight is their number.
/// </summary>
internal sealed class MinimumDegree
{
    private const int None = -1;

    private readonly Node[] nodes;
    private readonly DegreeQueue queue;
    private readonly int[] adjacent;
    private readonly int[] members;
    private readonly List<int> elements = [];
    private readonly int[] buckets;
    private readonly long[] compared;
    private readonly int[] ordering;
    private int membersEnd;
    private long comparison;
    private int ordered;
    private int remaining;

    [MethodImpl(LaneLoop.Hot)]
    private MinimumDegree(SymmetricGraph graph)
    {
        int order = graph.Order;
        (nodes, queue, buckets, compared, ordering) = (new Node[order], new DegreeQueue(order), new int[order], new long[order], new int[order]);

        // The live elements have at most as many members as the graph has edges, which is half of its size.
        (adjacent, members) = (new int[graph.Size], new int[checked(graph.Size + (2 * order))]);

        // A dense row would be scanned at almost every step, in quadratic time altogether, only to come last anyway.
        int dense = (int)(10 * Math.Sqrt(order));
        List<int> postponed = [];
        WorkMeter meter = default;
        for (int row = 0, end = 0; row < order; row++)
        {
            meter.Add(WorkMeter.SlowStep * (graph[row].Length + 1));
            if (graph[row].Length > dense)
            {
                postponed.Add(row);
                continue;
            }

            int start = end;
            foreach (int other in graph[row])
            {
                if (graph[other].Length <= dense)
                {
                    adjacent[end++] = other;
                }
            }

            nodes[row] = new Node { Start = start, Variables = end - start, Length = end - start, Degree = end - start, Weight = 1, Mark = None, NextMerged = None, LastMerged = row };
            queue.Add(row, end - start);
        }

        remaining = order - postponed.Count;
        postponed.Sort((a, b) => (graph[a].Length, a).CompareTo((graph[b].Length, b)));
        postponed.CopyTo(ordering, remaining);
    }

    /// <summary>The rows in the order of their elimination.</summary>
    public static int[] Order(SymmetricGraph graph) => Order(graph, double.PositiveInfinity)!;

    /// <summary>The same, or null as soon as it is clear that ordering and factoring take more multiply-adds than the budget.</summary>
    public static int[]? Order(SymmetricGraph graph, double budget) => new MinimumDegree(graph).EliminateAll(budget);

    [MethodImpl(LaneLoop.Hot)]
    private int[]? EliminateAll(double budget)
    {
        WorkMeter meter = default;
        while (remaining > 0)
        {
            int pivot = queue.TakeLeast();
            Emit(pivot);
            Span<int> clique = FormElement(pivot);
            long work = WorkMeter.SlowStep * MeasureElements(pivot, clique);
            meter.Add(work);
            budget -= work;

            // In whatever order the rest is eliminated, the clique is a dense block of the factor.
            double side = clique.Length;
            if (side * side * side / 6 > budget)
            {
                return null;
            }

            Prune(pivot, clique);
            MergeTwins(clique);
            Requeue(pivot, clique);
        }

        return ordering;
    }

    /// <summary>Puts a variable, and those merged into it, next in the ordering.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Emit(int variable)
    {
        remaining -= nodes[variable].Weight;
        nodes[variable].Weight = 0;
        for (int row = variable; row != None; row = nodes[row].NextMerged)
        {
            ordering[ordered++] = row;
        }
    }

    /// <summary>Lists and marks the variables that the pivot reaches, directly or through its elements, which it absorbs.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private Span<int> FormElement(int pivot)
    {
        if (members.Length - membersEnd < remaining)
        {
            CompactMembers();
        }

        int start = membersEnd;
        Enlist(pivot, VariablesOf(nodes[pivot]));
        foreach (int element in ElementsOf(nodes[pivot]))
        {
            if (nodes[element].Size > 0)
            {
                Enlist(pivot, MembersOf(nodes[element]));
                nodes[element].Size = 0;
            }
        }

        return members.AsSpan(start, membersEnd - start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enlist(int pivot, ReadOnlySpan<int> variables)
    {
        foreach (int variable in variables)
        {
            ref Node node = ref nodes[variable];
            if (node.Weight > 0 && node.Mark != pivot)
            {
                node.Mark = pivot;
                members[membersEnd++] = variable;
                queue.Remove(variable);
            }
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private void CompactMembers()
    {
        elements.RemoveAll(element => nodes[element].Size == 0);
        membersEnd = 0;
        foreach (int element in elements)
        {
            MembersOf(nodes[element]).CopyTo(members.AsSpan(membersEnd));
            nodes[element].Start = membersEnd;
            membersEnd += nodes[element].Length;
        }
    }

    /// <summary>Finds the weight that each element which meets the clique has outside it.</summary>
    /// <returns>The length of the clique and its members' lists, on which the work of the whole step depends.</returns>
    [MethodImpl(LaneLoop.Hot)]
    private long MeasureElements(int pivot, ReadOnlySpan<int> clique)
    {
        long length = clique.Length;
        foreach (int variable in clique)
        {
            length += nodes[variable].Length;
            int weight = nodes[variable].Weight;
            foreach (int element in ElementsOf(nodes[variable]))
            {
                ref Node node = ref nodes[element];
                node.Outside = (node.Mark == pivot ? node.Outside : node.Size) - weight;
                node.Mark = pivot;
            }
        }

        return length;
    }

    /// <summary>Replaces, in the lists of its members, all that the new element covers, and bounds their degrees outside it.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private void Prune(int pivot, ReadOnlySpan<int> clique)
    {
        foreach (int variable in clique)
        {
            ref Node node = ref nodes[variable];
            int end = node.Start;
            long outside = 0;
            uint hash = 0;
            foreach (int other in VariablesOf(node))
            {
                if (nodes[other].Weight > 0 && nodes[other].Mark != pivot)
                {
                    adjacent[end++] = other;
                    outside += nodes[other].Weight;
                    hash += (uint)other;
                }
            }

            int variables = end - node.Start;
            foreach (int element in ElementsOf(node))
            {
                // Elements may overlap outside the clique: counting those variables twice is the approximation.
                if (nodes[element].Outside > 0)
                {
                    adjacent[end++] = element;
                    outside += nodes[element].Outside;
                    hash += (uint)element;
                }
                else
                {
                    nodes[element].Size = 0;
                }
            }

            // There is room, since the list has lost either the pivot or an element that the pivot absorbed.
            adjacent[end++] = pivot;
            (node.Variables, node.Length, node.Hash, node.Degree) = (variables, end - node.Start, hash, (int)Math.Min(node.Degree, outside));
            if (outside == 0)
            {
                // All its neighbours are joined already, so it causes no fill.
                Emit(variable);
            }
        }
    }

    /// <summary>Merges the members of the clique that have the same neighbours.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private void MergeTwins(ReadOnlySpan<int> clique)
    {
        buckets.AsSpan(0, clique.Length).Fill(None);
        foreach (int variable in clique)
        {
            ref Node node = ref nodes[variable];
            if (node.Weight == 0)
            {
                continue;
            }

            ref int head = ref buckets[node.Hash % (uint)clique.Length];
            int twin = head;
            while (twin != None && !HaveSameNeighbours(node, nodes[twin]))
            {
                twin = nodes[twin].NextInBucket;
            }

            if (twin == None)
            {
                (node.NextInBucket, head) = (head, variable);
            }
            else
            {
                ref Node kept = ref nodes[twin];
                nodes[kept.LastMerged].NextMerged = variable;
                (kept.LastMerged, kept.Weight, node.Weight) = (node.LastMerged, kept.Weight + node.Weight, 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HaveSameNeighbours(in Node a, in Node b)
    {
        if (a.Hash != b.Hash || a.Length != b.Length)
        {
            return false;
        }

        comparison++;
        foreach (int other in adjacent.AsSpan(a.Start, a.Length))
        {
            compared[other] = comparison;
        }

        foreach (int other in adjacent.AsSpan(b.Start, b.Length))
        {
            if (compared[other] != comparison)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Makes the pivot the element of the variables that are left of the clique, and queues them by their new degrees.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private void Requeue(int pivot, Span<int> clique)
    {
        int length = 0, size = 0;
        foreach (int variable in clique)
        {
            if (nodes[variable].Weight > 0)
            {
                clique[length++] = variable;
                size += nodes[variable].Weight;
            }
        }

        foreach (int variable in clique[..length])
        {
            ref Node node = ref nodes[variable];
            int reach = Math.Min(node.Degree + size, remaining);
            node.Degree = reach - node.Weight;

            // A heavy variable that reaches all others has a low degree, yet would fill all that is left, as at the end of a band.
            queue.Add(variable, reach == remaining ? remaining - 1 : node.Degree);
        }

        ref Node element = ref nodes[pivot];
        (element.Start, element.Length, element.Size) = (membersEnd - clique.Length, length, size);
        membersEnd = element.Start + length;
        elements.Add(pivot);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> VariablesOf(in Node variable) => adjacent.AsSpan(variable.Start, variable.Variables);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> ElementsOf(in Node variable) => adjacent.AsSpan(variable.Start + variable.Variables, variable.Length - variable.Variables);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<int> MembersOf(in Node element) => members.AsSpan(element.Start, element.Length);

    /// <summary>A row: first a variable and then, if it becomes a pivot, an element.</summary>
    private struct Node
    {
        /// <summary>Its list: a variable's neighbours in <see cref="adjacent"/>, or an element's in <see cref="members"/>.</summary>
        public int Start, Length;

        /// <summary>How many of a variable's neighbours are variables. They come before the elements.</summary>
        public int Variables;

        /// <summary>The number of rows in a variable; 0 once it is eliminated or merged into another.</summary>
        public int Weight;

        /// <summary>An upper bound on the weight of the variables that a variable reaches.</summary>
        public int Degree;

        /// <summary>The weight of an element's members; 0 once it is absorbed.</summary>
        public int Size;

        /// <summary>The part of <see cref="Size"/> outside the pivot's clique; not positive for an absorbed element.</summary>
        public int Outside;

        /// <summary>The last pivot that reached it.</summary>
        public int Mark;

        public int NextMerged, LastMerged, NextInBucket;
        public uint Hash;
    }
}
