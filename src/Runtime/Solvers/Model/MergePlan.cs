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
    private readonly List<ProxKind> kinds = [];
    private readonly AlignedBuffer<T> bounds = new(2, evaluator.Dimension);
    private int cappedSimplex;
    private double total;

    public ProxReader<T> Reader { get; } = new();

    /// <summary>The kind of each φ.</summary>
    public ReadOnlySpan<ProxKind> Kinds => CollectionsMarshal.AsSpan(kinds);

    /// <summary>The number of groups. A problem without φ has one, which is empty.</summary>
    public int Count => ends.Count;

    /// <summary>The largest ratio of two coordinates' steps that every group can take: 1 if some prox takes a single step.</summary>
    public double StepSpread { get; private set; }

    /// <summary>Whether the steps must be equal only because total variation was merged with something.</summary>
    public bool MergesTotalVariation { get; private set; }

    /// <summary>Whether total variation was told to stay apart.</summary>
    public bool HasUnmergedTotalVariation { get; private set; }

    private ReadOnlySpan<Part<IProxFunction<T>>> Parts => evaluator.Terms.ProxParts;

    private Span<T> Lower => bounds[0];

    private Span<T> Upper => bounds[1];

    public int GroupOf(int prox) => prox == Pairing.None ? 0 : groupOf[prox];

    public ReadOnlySpan<int> Members(int group) => CollectionsMarshal.AsSpan(members)[(group == 0 ? 0 : ends[group - 1])..ends[group]];

    public bool IsCappedSimplex(int group) => group == cappedSimplex;

    [MethodImpl(LaneLoop.Hot)]
    public void Build(bool mayMergeTotalVariation)
    {
        members.Clear();
        ends.Clear();
        cappedSimplex = Unplaced;
        HasUnmergedTotalVariation = !mayMergeTotalVariation;
        int boxes = Recognize();
        if (boxes > 0 && First(ProxKind.Simplex) is int simplex && AdmitsTotal(Parts[simplex].Function))
        {
            cappedSimplex = Count;
            Place(simplex);
            PlaceAll(ProxKind.Box);
            Close();
        }

        // Sets that do not meet stay apart, so that the iterates can show it.
        bool mergesBoxes = cappedSimplex == Unplaced && (boxes == 1 || (boxes > 1 && DoBoxesMeet()));
        PlaceChain(mayMergeTotalVariation, mergesBoxes);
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
    public double Prox(int group, ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, int worker = 0)
    {
        if (group == cappedSimplex)
        {
            return FixedSum<T>.Project(v, new(steps), new(Lower), new(Upper), total, result);
        }

        ReadOnlySpan<int> chain = Members(group);
        if (chain.IsEmpty)
        {
            v.CopyTo(result);
        }

        for (int k = 0; k < chain.Length; k++)
        {
            evaluator.ForWorker(worker).Prox(Parts[chain[k]].Function, k == 0 ? v : result, steps, result);
        }

        return 0;
    }

    // Returns the number of boxes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Recognize()
    {
        kinds.Clear();
        groupOf.Clear();
        StepSpread = double.PositiveInfinity;
        int boxes = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in Parts)
        {
            ProxKind kind = Reader.KindOf(part.Function, evaluator.Dimension);
            kinds.Add(kind);
            groupOf.Add(Unplaced);
            boxes += kind == ProxKind.Box ? 1 : 0;
            if (!part.Function.Has(FunctionTraits.DiagonalSteps))
            {
                StepSpread = 1;
            }
            else if (kind == ProxKind.Variation)
            {
                StepSpread = Math.Min(StepSpread, VariationSpread);
            }
        }

        return boxes;
    }

    // prox(g + f) = prox(g) after prox(f) whenever g's prox keeps f's subgradients. Soft thresholding, clipping and
    // shrinking toward the origin keep signs and ties; and in one dimension any prox may be clipped.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PlaceChain(bool mayMergeTotalVariation, bool mergesBoxes)
    {
        int start = members.Count;
        if (mayMergeTotalVariation && First(ProxKind.Variation) is int variation && AreSeparableTermsUniform())
        {
            Place(variation);
        }

        bool hasVariation = members.Count > start;
        PlaceAll(ProxKind.L1Norm);
        bool isHomogeneous = true;
        if (members.Count == start && First(ProxKind.SeparablePenalty) is int penalty)
        {
            Place(penalty);
            isHomogeneous = false;
        }

        if (mergesBoxes)
        {
            PlaceAll(ProxKind.Box);
        }
        else if (isHomogeneous && First(ProxKind.Radial) is int radial)
        {
            Place(radial);
        }

        MergesTotalVariation = hasVariation && members.Count > start + 1;
        StepSpread = MergesTotalVariation ? 1 : StepSpread;
        if (members.Count > start || Parts.IsEmpty)
        {
            Close();
        }
    }

    private void Place(int prox)
    {
        members.Add(prox);
        groupOf[prox] = Count;
    }

    private void Close() => ends.Add(members.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int? First(ProxKind kind)
    {
        ReadOnlySpan<ProxKind> all = Kinds;
        for (int k = 0; k < all.Length; k++)
        {
            if (all[k] == kind && groupOf[k] == Unplaced)
            {
                return k;
            }
        }

        return null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PlaceAll(ProxKind kind)
    {
        ReadOnlySpan<ProxKind> all = Kinds;
        for (int k = 0; k < all.Length; k++)
        {
            if (all[k] == kind && groupOf[k] == Unplaced)
            {
                Place(k);
            }
        }
    }

    private bool AreSeparableTermsUniform()
    {
        for (int k = 0; k < Parts.Length; k++)
        {
            bool wouldMerge = groupOf[k] == Unplaced && kinds[k] is ProxKind.L1Norm or ProxKind.Box;
            if (wouldMerge && !Reader.IsUniform(Parts[k].Function, evaluator.Dimension))
            {
                return false;
            }
        }

        return true;
    }

    // Narrows the bounds to those of all boxes, and returns whether any point is left.
    private bool IntersectBoxes()
    {
        for (int k = 0; k < Parts.Length; k++)
        {
            if (kinds[k] == ProxKind.Box)
            {
                Reader.IntersectBox(Parts[k].Function, Lower, Upper);
            }
        }

        ReadOnlySpan<T> lower = Lower, upper = Upper;
        bool meet = true;
        for (int j = 0; j < lower.Length; j++)
        {
            meet &= lower[j] <= upper[j];
        }

        return meet;
    }

    private bool DoBoxesMeet()
    {
        Lower.Fill(T.NegativeInfinity);
        Upper.Fill(T.PositiveInfinity);
        return IntersectBoxes();
    }

    private bool AdmitsTotal(IProxFunction<T> simplex)
    {
        // The projection needs a finite upper bound that it never reaches. The total itself would not do: a coordinate held
        // there would let others, too small to show in the sum, keep any value.
        T ceiling = Scalar.From<T>(2 * simplex.SimplexTotal.GetValueOrDefault());
        Lower.Clear();
        Upper.Fill(T.Min(ceiling, T.BitDecrement(T.PositiveInfinity)));
        total = Reader.IntersectSimplex(simplex, Lower, Upper);
        double rounding = 2 * Scalar.Epsilon<T>() * total;
        return IntersectBoxes() && Vectors<T>.Sum(Lower) <= total + rounding && Vectors<T>.Sum(Upper) >= total - rounding;
    }
}
