using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Spingarn;

/// <summary>Σ weight[k]·(the k-th largest |x[j]|), for weights that never rise: the penalty of SLOPE and OSCAR.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SortedL1Norm<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "SortedL1Norm";

    private readonly T[] weights;

    /// <summary>Copies one weight for each rank, that of the largest magnitude first.</summary>
    /// <exception cref="ArgumentException">A weight is negative, not finite, or above the one before it.</exception>
    public SortedL1Norm(ReadOnlySpan<T> weight)
    {
        Scalar.RequireSupported<T>();
        weights = new T[weight.Length];
        SetWeight(weight);
    }

    /// <inheritdoc/>
    public int? Dimension => weights.Length;

    bool IProxFunction<T>.IsConstraint => false;

    // With unequal steps the prox need not keep the order of the magnitudes, on which the pooling rests.
    FunctionTraits IFunction<T>.Traits => FunctionTraits.NonNegative | FunctionTraits.Homogeneous;

    /// <summary>Replaces the weights in place.</summary>
    public void SetWeight(ReadOnlySpan<T> weight)
    {
        Require.NonNegative(weight, Dimension, Name);
        for (int k = 1; k < weight.Length; k++)
        {
            if (weight[k] > weight[k - 1])
            {
                throw Require.Invalid(Name, nameof(weight), Invariant($"weight[{k}]"), weight[k].Widen(), "at most the weight before it");
            }
        }

        weight.CopyTo(weights);
    }

    /// <inheritdoc/>
    [MethodImpl(LaneLoop.Hot)]
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        Span<T> keys = Require.Scratch(scratch, x.Length)[..x.Length];
        for (int j = 0; j < x.Length; j++)
        {
            keys[j] = -T.Abs(x[j]);
        }

        keys.Sort();
        return Math.Abs(Vectors<T>.Dot(keys, weights));
    }

    /// <inheritdoc/>
    [MethodImpl(LaneLoop.Hot)]
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        int n = v.Length, count = 0;
        scratch = Require.Scratch(scratch, Room(n));
        Span<T> keys = scratch[..n];
        Span<int> places = MemoryMarshal.Cast<T, int>(scratch.Slice(n, n));

        // What the least weight takes to zero ends there at any rank, and need not be sorted. Negated keys sort largest first.
        T least = step * weights[^1];
        for (int j = 0; j < n; j++)
        {
            (keys[count], places[count]) = (-T.Abs(v[j]), j);
            bool vanishes = T.Abs(v[j]) <= least;
            result[j] = vanishes ? T.Zero : v[j];
            count += vanishes ? 0 : 1;
        }

        keys = keys[..count];
        keys.Sort(places[..count]);
        Vectors<T>.AddScaled(keys, step, weights, keys);
        Pooling<T>.Project(keys, [], sign: 1, keys, scratch[(2 * n)..]);
        for (int k = 0; k < count; k++)
        {
            result[places[k]] = keys[k] >= T.Zero ? T.Zero : T.CopySign(keys[k], result[places[k]]);
        }
    }

    int IFunction<T>.ScratchLength(int dimension) => Room(dimension);

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower, upper, Sublevel.Reach(level, weights[0].Widen()));

    private static int Room(int n) => checked((2 * n) + Pooling<T>.Room(n));
}
