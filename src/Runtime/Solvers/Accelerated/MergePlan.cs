using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// Sorts the φ into groups whose sum has a prox in closed form. Fewer groups converge faster, and the point of a group
/// has the structure of all its members at once, such as exact zeros inside exact bounds.
/// </summary>
internal sealed class MergePlan<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Unplaced = -1;

    // The prox of total variation sums reciprocal steps along the chain, in twice the precision of a double.
    private const double VariationSpread = 1e14;

    // The members of all groups, one group after another, each in the order in which their proxes apply.
    private readonly List<int> members = [];
    private readonly List<int> ends = [];
    private readonly List<int> groupOf = [];
    private readonly AlignedBuffer<T> bounds = new(2, evaluator.Dimension);
    private int cappedSimplex;

    /// <summary>The number of groups. A problem without φ has one, which is empty.</summary>
    public int Count => ends.Count;

    /// <summary>The largest ratio of two coordinates' steps that every group can take: 1 if some prox takes a single step.</summary>
    public double StepSpread { get; private set; }

    /// <summary>Whether the steps must be equal only because total variation was merged with something.</summary>
    public bool MergesTotalVariation { get; private set; }

    /// <summary>Whether total variation was told to stay apart.</summary>
    public bool HasUnmergedTotalVariation { get; private set; }

    private ReadOnlySpan<Part<IProxFunction<T>>> Parts => evaluator.Terms.ProxParts;

    public int GroupOf(int prox) => prox == Pairing.None ? 0 : groupOf[prox];

    public ReadOnlySpan<int> Members(int group) => CollectionsMarshal.AsSpan(members)[(group == 0 ? 0 : ends[group - 1])..ends[group]];

    public bool IsCappedSimplex(int group) => group == cappedSimplex;

    [MethodImpl(LaneLoop.Hot)]
    public void Build(bool mayMergeTotalVariation)
    {
        members.Clear();
        ends.Clear();
        CollectionsMarshal.SetCount(groupOf, Parts.Length);
        CollectionsMarshal.AsSpan(groupOf).Fill(Unplaced);
        (cappedSimplex, StepSpread) = (Unplaced, double.PositiveInfinity);
        bool isCoupled = false;
        HasUnmergedTotalVariation = !mayMergeTotalVariation;
        int boxes = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in Parts)
        {
            StepSpread = Math.Min(StepSpread, !part.Function.Has(FunctionTraits.DiagonalSteps) ? 1 : part.Function is IChain ? VariationSpread : StepSpread);
            isCoupled |= !part.Function.Has(FunctionTraits.Separable);
            boxes += part.Function is Bounds<T> ? 1 : 0;
        }

        // Sets that do not meet stay apart, so that the iterates can show it.
        bool boxesMeet = boxes == 1 || (boxes > 1 && IntersectBoxes(T.NegativeInfinity, T.PositiveInfinity));
        if (isCoupled && boxes > 0 && First<Simplex<T>>() is int simplex && AdmitsTotal((Simplex<T>)Parts[simplex].Function))
        {
            cappedSimplex = Count;
            Place(simplex);
            PlaceAll<Bounds<T>>();
            Close();
        }

        // prox(g + f) = prox(g) after prox(f) whenever g's prox keeps f's subgradients. Soft thresholding, clipping and
        // shrinking toward the origin keep signs and ties; and in one dimension any prox may be clipped.
        int start = members.Count;
        if (isCoupled && mayMergeTotalVariation && First<TotalVariation<T>>() is int variation && AreSeparableTermsUniform())
        {
            Place(variation);
        }

        bool hasVariation = members.Count > start;
        bool isHomogeneous = PlaceAll<L1Norm<T>>() || hasVariation || !PlaceSeparablePenalty();
        if (!(boxesMeet && PlaceAll<Bounds<T>>()) && isHomogeneous && isCoupled && First<L2Ball<T>>() is int ball && ((L2Ball<T>)Parts[ball].Function).IsCentered)
        {
            Place(ball);
        }

        MergesTotalVariation = hasVariation && members.Count > start + 1;
        StepSpread = MergesTotalVariation ? 1 : StepSpread;
        if (members.Count > start || Parts.IsEmpty)
        {
            Close();
        }

        for (int k = 0; k < Parts.Length; k++)
        {
            if (groupOf[k] == Unplaced)
            {
                Place(k);
                Close();
            }
        }
    }

    /// <summary>The prox of a group. Returns the multiplier of the sum if the group is a capped simplex.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double Prox(int group, ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, int seat = 0)
    {
        ReadOnlySpan<int> chain = Members(group);
        if (group == cappedSimplex)
        {
            return FixedSum<T>.Project(v, new(steps), new(bounds[0]), new(bounds[1]), ((Simplex<T>)Parts[chain[0]].Function).Total, result);
        }

        if (chain.IsEmpty)
        {
            v.CopyTo(result);
        }

        for (int k = 0; k < chain.Length; k++)
        {
            evaluator.Seat(seat).Prox(Parts[chain[k]].Function, k == 0 ? v : result, steps, result);
        }

        return 0;
    }

    private void Place(int prox)
    {
        members.Add(prox);
        groupOf[prox] = Count;
    }

    private void Close() => ends.Add(members.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int? First<TFunction>()
        where TFunction : class
    {
        for (int k = 0; k < Parts.Length; k++)
        {
            if (groupOf[k] == Unplaced && Parts[k].Function is TFunction)
            {
                return k;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PlaceAll<TFunction>()
        where TFunction : class
    {
        int before = members.Count;
        for (int k = 0; k < Parts.Length; k++)
        {
            if (groupOf[k] == Unplaced && Parts[k].Function is TFunction)
            {
                Place(k);
            }
        }

        return members.Count > before;
    }

    private bool PlaceSeparablePenalty()
    {
        for (int k = 0; k < Parts.Length; k++)
        {
            if (Parts[k].Function.Has(FunctionTraits.Separable) && !Parts[k].Function.IsConstraint)
            {
                Place(k);
                return true;
            }
        }

        return false;
    }

    private bool AreSeparableTermsUniform()
    {
        bool all = true;
        for (int k = 0; k < Parts.Length; k++)
        {
            all &= groupOf[k] != Unplaced || Parts[k].Function is not (L1Norm<T> { IsUniform: false } or Bounds<T> { IsUniform: false });
        }

        return all;
    }

    private bool IntersectBoxes(T lowest, T highest)
    {
        Span<T> lower = bounds[0], upper = bounds[1];
        lower.Fill(lowest);
        upper.Fill(highest);
        foreach (ref readonly Part<IProxFunction<T>> part in Parts)
        {
            (part.Function as Bounds<T>)?.Intersect(lower, upper);
        }

        bool meet = true;
        for (int j = 0; j < lower.Length; j++)
        {
            meet &= lower[j] <= upper[j];
        }

        return meet;
    }

    private bool AdmitsTotal(Simplex<T> simplex)
    {
        double total = simplex.Total, rounding = 2 * Scalar.Epsilon<T>() * total;
        return IntersectBoxes(T.Zero, simplex.Ceiling) && Vectors<T>.Sum(bounds[0]) <= total + rounding && Vectors<T>.Sum(bounds[1]) >= total - rounding;
    }
}
