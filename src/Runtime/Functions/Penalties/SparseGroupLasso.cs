using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// Σ groupWeight[g]·‖x over group g‖ + Σ l1Weight[j]·|x[j]|, for disjoint groups. Coordinates in no group are free of both
/// parts: a single L1 weight leaves them out, and in a vector of L1 weights theirs must be zero.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SparseGroupLasso<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "SparseGroupLasso";

    private readonly WeightedGroups<T> groups;

    // Both reach as far as the last coordinate that is in a group. The second is 1 in the groups and 0 between them.
    private readonly Coefficients<T> l1;
    private readonly T[] membership;

    // Where a single weight is spread over the members.
    private readonly T[] staging;

    /// <summary>Copies groups that are lists of indices, with one weight of each kind.</summary>
    /// <exception cref="ArgumentException">A group is empty, an index is negative or repeated, or a weight is negative or not finite.</exception>
    public SparseGroupLasso(IReadOnlyList<IReadOnlyList<int>> groups, double l1Weight, double groupWeight)
        : this(WeightedGroups<T>.FromIndices(groups, Name))
    {
        SetL1Weight(l1Weight);
        SetGroupWeight(groupWeight);
    }

    /// <summary>Copies groups that are lists of indices, with a weight for each coordinate and for each group.</summary>
    /// <exception cref="ArgumentException">A group is empty, an index is negative or repeated, a length is wrong, or a weight is negative or not finite.</exception>
    public SparseGroupLasso(IReadOnlyList<IReadOnlyList<int>> groups, ReadOnlySpan<T> l1Weight, ReadOnlySpan<T> groupWeight)
        : this(WeightedGroups<T>.FromIndices(groups, Name))
    {
        SetL1Weight(l1Weight);
        SetGroupWeight(groupWeight);
    }

    /// <summary>Groups of these sizes that follow one another from coordinate 0, with one weight of each kind.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or a weight is negative or not finite.</exception>
    public SparseGroupLasso(ReadOnlySpan<int> sizes, double l1Weight, double groupWeight)
        : this(WeightedGroups<T>.FromSizes(sizes, Name))
    {
        SetL1Weight(l1Weight);
        SetGroupWeight(groupWeight);
    }

    /// <summary>Groups of these sizes that follow one another from coordinate 0, with a weight for each coordinate and for each group.</summary>
    /// <exception cref="ArgumentException">A size is not positive, a length is wrong, or a weight is negative or not finite.</exception>
    public SparseGroupLasso(ReadOnlySpan<int> sizes, ReadOnlySpan<T> l1Weight, ReadOnlySpan<T> groupWeight)
        : this(WeightedGroups<T>.FromSizes(sizes, Name))
    {
        SetL1Weight(l1Weight);
        SetGroupWeight(groupWeight);
    }

    private SparseGroupLasso(WeightedGroups<T> groups)
    {
        (this.groups, membership, staging) = (groups, new T[groups.Extent], new T[groups.Extent]);
        l1 = new(staging);
        foreach (int j in groups.Members)
        {
            membership[j] = T.One;
        }
    }

    /// <inheritdoc/>
    public int? Dimension { get; private set; }

    bool IProxFunction<T>.IsConstraint => false;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.NonNegative | FunctionTraits.Homogeneous;

    /// <summary>Gives every coordinate that is in a group this L1 weight, in place.</summary>
    public void SetL1Weight(double l1Weight)
    {
        Vectors<T>.Scale(Require.NonNegative<T>(l1Weight, Name), membership, staging);
        l1.With(staging);
    }

    /// <summary>Replaces the L1 weight of each coordinate in place, and takes this dimension.</summary>
    public void SetL1Weight(ReadOnlySpan<T> l1Weight)
    {
        Require.NonNegative(l1Weight, Dimension, Name);
        groups.RequireCovered(l1Weight.Length, nameof(l1Weight));
        for (int j = 0; j < l1Weight.Length; j++)
        {
            if (!T.IsZero(l1Weight[j]) && (j >= membership.Length || T.IsZero(membership[j])))
            {
                throw Require.Invalid(Name, nameof(l1Weight), Invariant($"l1Weight[{j}]"), l1Weight[j].Widen(), "0, since the coordinate is in no group");
            }
        }

        l1.With(l1Weight[..groups.Extent]);
        Dimension = l1Weight.Length;
    }

    /// <summary>Gives every group this weight, in place.</summary>
    public void SetGroupWeight(double groupWeight) => groups.SetWeight(groupWeight);

    /// <summary>Replaces the weight of each group, in place.</summary>
    public void SetGroupWeight(ReadOnlySpan<T> groupWeight) => groups.SetWeight(groupWeight);

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return groups.Value(x, scratch) + Separable<T>.Sum(new L1Norm<T>.Kernel(l1), x[..groups.Extent]);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Shrink(v, step, [], result, scratch);
    }

    int IFunction<T>.ScratchLength(int dimension) => groups.Room;

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Shrink(v, Scalar.From<T>(UnequalSteps.Factor(steps, out ReadOnlySpan<T> unequal)), unequal, result, scratch);

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => groups.Confine(level, l1.Values, lower, upper);

    // Shrinking a group keeps its signs and its zeros, and so the subgradients of the soft thresholding before it.
    private void Shrink(ReadOnlySpan<T> v, T step, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        groups.RequireCovered(v.Length, nameof(v));
        if (steps.IsEmpty)
        {
            Separable<T>.Prox(new L1Norm<T>.Kernel(l1), v[..groups.Extent], step, result);
        }
        else
        {
            Separable<T>.Prox(new L1Norm<T>.Kernel(l1), v[..groups.Extent], steps, result);
        }

        v[groups.Extent..].CopyTo(result[groups.Extent..]);
        groups.Shrink(result, step, steps, scratch);
    }
}
