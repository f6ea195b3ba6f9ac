using System.Numerics.Tensors;

namespace Spingarn;

/// <summary>weight·(the sum of the count largest x[j]), or of all if there are fewer. With a weight of 1/count it is the conditional value at risk.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SumOfLargest<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "SumOfLargest";

    private int count;
    private T weight;

    /// <summary>The penalty on a vector of any length.</summary>
    /// <exception cref="ArgumentException">The count is not positive, or the weight is negative or not finite.</exception>
    public SumOfLargest(int count, double weight = 1)
    {
        Scalar.RequireSupported<T>();
        (Count, Weight) = (count, weight);
    }

    /// <summary>How many entries are summed, at least 1.</summary>
    public int Count
    {
        get => count;
        set => count = value > 0 ? value : throw Require.Invalid(Name, nameof(count), nameof(count), value, "positive");
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    bool IProxFunction<T>.IsConstraint => false;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.Homogeneous;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Span<T> sorted = Require.Scratch(scratch, x.Length)[..x.Length];
        x.CopyTo(sorted);
        sorted.Sort();

        // NaN sorts first.
        return !x.IsEmpty && T.IsNaN(sorted[0]) ? double.NaN : Weight * Vectors<T>.Sum(sorted[Math.Max(0, x.Length - count)..]);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        T drop = step * weight, level = T.NegativeInfinity;
        if (count < v.Length && drop > T.Zero)
        {
            Span<T> moves = Require.Scratch(scratch, v.Length)[..v.Length];
            level = Scalar.From<T>(FixedSum<T>.Project(v, new(T.One), new(T.Zero), new(drop), count * drop.Widen(), moves));
        }

        LaneLoop.Map(new Lowered(level, drop, hasSteps: false), v, v, result);
    }

    int IFunction<T>.ScratchLength(int dimension) => checked(2 * dimension);

    // The subgradient is the projection of v/steps onto { 0 ≤ s ≤ weight, Σs = count·weight }, whose shift is the level.
    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        if (count >= v.Length || T.IsZero(weight))
        {
            Vectors<T>.AddScaled(v, -weight, steps, result);
        }
        else if (UnequalSteps.OrNone(steps).IsEmpty)
        {
            Prox(v, steps[0], result, scratch);
        }
        else
        {
            scratch = Require.Scratch(scratch, 2 * v.Length);
            Span<T> slopes = scratch[..v.Length], masses = scratch.Slice(v.Length, v.Length);
            TensorPrimitives.Divide(v, steps, slopes);
            TensorPrimitives.Divide(T.One, steps, masses);
            double level = FixedSum<T>.Project(slopes, new(masses), new(T.Zero), new(weight), count * Weight, slopes);
            LaneLoop.Map(new Lowered(Scalar.From<T>(Refine(level, v, masses)), weight, hasSteps: true), v, steps, result);
        }
    }

    // A large step magnifies the rounding of the sum. Counting the full slopes, instead of adding them, leaves none of theirs.
    [MethodImpl(LaneLoop.Hot)]
    private double Refine(double level, ReadOnlySpan<T> v, ReadOnlySpan<T> masses)
    {
        double partial = 0, mass = 0;
        int full = 0;
        for (int j = 0; j < v.Length; j++)
        {
            double slope = (v[j].Widen() - level) * masses[j].Widen();
            if (slope >= Weight)
            {
                full++;
            }
            else if (slope > 0)
            {
                (partial, mass) = (partial + slope, mass + masses[j].Widen());
            }
        }

        // A larger excess comes from the rounding of the level itself, which no step can mend.
        double excess = partial + ((full - count) * Weight);
        return mass > 0 && Math.Abs(excess) <= 8 * Scalar.Epsilon<T>() * count * Weight ? level + (excess / mass) : level;
    }

    // An entry above the level falls by the drop, but not past it.
    private readonly struct Lowered(T level, T drop, bool hasSteps) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes floor = TLanes.Broadcast(level), lowered = a - (hasSteps ? TLanes.Broadcast(drop) * b : TLanes.Broadcast(drop));
            return TLanes.IfLess(a, floor, a, TLanes.IfLess(lowered, floor, floor, lowered));
        }
    }
}
