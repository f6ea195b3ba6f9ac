namespace Spingarn;

/// <summary>Σ weight[g]·‖x over group g‖, for disjoint groups. Coordinates in no group are free, so x may be longer than the groups need.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class GroupLasso<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "GroupLasso";

    private readonly WeightedGroups<T> groups;

    /// <summary>Copies groups that are lists of indices, with one weight for all.</summary>
    /// <exception cref="ArgumentException">A group is empty, an index is negative or repeated, or a weight is negative or not finite.</exception>
    public GroupLasso(IReadOnlyList<IReadOnlyList<int>> groups, double weight)
        : this(WeightedGroups<T>.FromIndices(groups, Name)) => SetWeight(weight);

    /// <summary>Copies groups that are lists of indices, with a weight for each.</summary>
    /// <exception cref="ArgumentException">A group is empty, an index is negative or repeated, a length is wrong, or a weight is negative or not finite.</exception>
    public GroupLasso(IReadOnlyList<IReadOnlyList<int>> groups, ReadOnlySpan<T> weight)
        : this(WeightedGroups<T>.FromIndices(groups, Name)) => SetWeight(weight);

    /// <summary>Groups of these sizes that follow one another from coordinate 0, with one weight for all.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or a weight is negative or not finite.</exception>
    public GroupLasso(ReadOnlySpan<int> sizes, double weight)
        : this(WeightedGroups<T>.FromSizes(sizes, Name)) => SetWeight(weight);

    /// <summary>Groups of these sizes that follow one another from coordinate 0, with a weight for each.</summary>
    /// <exception cref="ArgumentException">A size is not positive, a length is wrong, or a weight is negative or not finite.</exception>
    public GroupLasso(ReadOnlySpan<int> sizes, ReadOnlySpan<T> weight)
        : this(WeightedGroups<T>.FromSizes(sizes, Name)) => SetWeight(weight);

    private GroupLasso(WeightedGroups<T> groups) => this.groups = groups;

    bool IProxFunction<T>.IsConstraint => false;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.NonNegative | FunctionTraits.Homogeneous;

    /// <summary>Gives every group this weight, in place.</summary>
    public void SetWeight(double weight) => groups.SetWeight(weight);

    /// <summary>Replaces the weight of each group, in place.</summary>
    public void SetWeight(ReadOnlySpan<T> weight) => groups.SetWeight(weight);

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => groups.Value(x, scratch);

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        Shrink(v, step, [], result, scratch);
    }

    int IFunction<T>.ScratchLength(int dimension) => groups.Room;

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Shrink(v, Scalar.From<T>(UnequalSteps.Factor(steps, out ReadOnlySpan<T> unequal)), unequal, result, scratch);

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => groups.Confine(level, [], lower, upper);

    private void Shrink(ReadOnlySpan<T> v, T step, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        groups.RequireCovered(v.Length, nameof(v));
        v.CopyTo(result);
        groups.Shrink(result, step, steps, scratch);
    }
}
