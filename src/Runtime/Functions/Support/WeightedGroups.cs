using static System.FormattableString;

namespace Spingarn;

/// <summary>Disjoint groups of coordinates with a weight for each, and the sum of their weighted Euclidean norms.</summary>
internal sealed class WeightedGroups<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly string owner;

    // The members of all groups, one group after another; group g has those from starts[g] up to starts[g + 1].
    private readonly int[] members;
    private readonly int[] starts;
    private readonly T[] weights;

    // The size of the largest group, if groups must be gathered because they do not follow one another from coordinate 0.
    private readonly int gathered;

    private WeightedGroups(int[] members, int[] starts, string owner)
    {
        Scalar.RequireSupported<T>();
        (this.members, this.starts, this.owner, weights, Extent) = (members, starts, owner, new T[starts.Length - 1], members.Max() + 1);
        gathered = members.SequenceEqual(Enumerable.Range(0, members.Length)) ? 0 : starts.Zip(starts.Skip(1), (start, end) => end - start).Max();
    }

    /// <summary>The least length of a vector that has all the members.</summary>
    public int Extent { get; }

    /// <summary>The coordinates that are in a group.</summary>
    public ReadOnlySpan<int> Members => members;

    public int Room => checked(2 * gathered);

    public static WeightedGroups<T> FromIndices(IReadOnlyList<IReadOnlyList<int>> groups, string owner)
    {
        ArgumentNullException.ThrowIfNull(groups);
        Require.NotEmpty(groups.Count, owner, nameof(groups));
        (List<int> members, HashSet<int> seen, int[] starts) = ([], [], new int[groups.Count + 1]);
        for (int g = 0; g < groups.Count; g++)
        {
            if (groups[g] is not { Count: > 0 } group)
            {
                throw new ArgumentException(Invariant($"{owner}: groups[{g}] is empty."), nameof(groups));
            }

            for (int k = 0; k < group.Count; k++)
            {
                bool isIndex = group[k] >= 0 && group[k] < Array.MaxLength;
                members.Add(isIndex && seen.Add(group[k]) ? group[k]
                    : throw Require.Invalid(owner, nameof(groups), Invariant($"groups[{g}][{k}]"), group[k], isIndex ? "listed only once" : "the index of a coordinate"));
            }

            starts[g + 1] = members.Count;
        }

        return new([.. members], starts, owner);
    }

    public static WeightedGroups<T> FromSizes(ReadOnlySpan<int> sizes, string owner)
    {
        Require.NotEmpty(sizes.Length, owner, nameof(sizes));
        var starts = new int[sizes.Length + 1];
        for (int g = 0; g < sizes.Length; g++)
        {
            starts[g + 1] = sizes[g] > 0 && sizes[g] <= Array.MaxLength - starts[g] ? starts[g] + sizes[g]
                : throw Require.Invalid(owner, nameof(sizes), Invariant($"sizes[{g}]"), sizes[g], "positive, and fit in a vector with the others");
        }

        int length = SizeLimits.Length<T>(starts[^1], owner, name: nameof(sizes));
        return new([.. Enumerable.Range(0, length)], starts, owner);
    }

    public void SetWeight(double weight, [CallerArgumentExpression(nameof(weight))] string name = "") => weights.AsSpan().Fill(Require.NonNegative<T>(weight, owner, name));

    public void SetWeight(ReadOnlySpan<T> weight, [CallerArgumentExpression(nameof(weight))] string name = "")
    {
        Require.NonNegative(weight, weights.Length, owner, name);
        weight.CopyTo(weights);
    }

    public void RequireCovered(int length, string name)
    {
        if (length < Extent)
        {
            throw new ArgumentException(Invariant($"{owner}: {name} has {length} entries; the groups need at least {Extent}."), name);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    public double Value(ReadOnlySpan<T> x, Span<T> scratch)
    {
        RequireCovered(x.Length, nameof(x));
        scratch = Require.Scratch(scratch, gathered);
        double sum = 0;
        for (int g = 0; g < weights.Length; g++)
        {
            sum += weights[g].Widen() * NormShrinkage<T>.Norm(gathered == 0 ? x[starts[g]..starts[g + 1]] : Gather(x, g, scratch));
        }

        return sum;
    }

    /// <summary>The prox in place, with a step for each coordinate or, if there are none, with the one step.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Shrink(Span<T> x, T step, ReadOnlySpan<T> steps, Span<T> scratch)
    {
        scratch = Require.Scratch(scratch, Room);
        for (int g = 0; g < weights.Length; g++)
        {
            Span<T> group = gathered == 0 ? x[starts[g]..starts[g + 1]] : Gather(x, g, scratch);
            if (steps.IsEmpty)
            {
                NormShrinkage<T>.Prox(group, weights[g].Widen() * step.Widen(), group);
            }
            else
            {
                NormShrinkage<T>.Prox(group, gathered == 0 ? steps[starts[g]..starts[g + 1]] : Gather(steps, g, scratch[gathered..]), weights[g], group);
            }

            for (int k = 0; gathered > 0 && k < group.Length; k++)
            {
                x[members[starts[g] + k]] = group[k];
            }
        }
    }

    /// <summary>Confines the members, whose magnitudes may have further weights of their own.</summary>
    public void Confine(double level, ReadOnlySpan<T> further, Span<double> lower, Span<double> upper)
    {
        RequireCovered(lower.Length, nameof(lower));
        for (int g = 0; g < weights.Length; g++)
        {
            foreach (int j in Members[starts[g]..starts[g + 1]])
            {
                double reach = Sublevel.Reach(level, weights[g].Widen() + (further.IsEmpty ? 0 : further[j].Widen()));
                Sublevel.Narrow(lower, upper, j, -reach, reach);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Gather(ReadOnlySpan<T> x, int g, Span<T> scratch)
    {
        ReadOnlySpan<int> group = Members[starts[g]..starts[g + 1]];
        for (int k = 0; k < group.Length; k++)
        {
            scratch[k] = x[group[k]];
        }

        return scratch[..group.Length];
    }
}
