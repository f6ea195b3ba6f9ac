using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// The level τ at which Σ mass[j]·max(0, key[j] − τ) = total + give·τ: the threshold of the simplex, the L1 ball and their
/// conjugates. Newton's method rises to it from below, so each round discards the keys under its estimate for good.
/// </summary>
/// <remarks>
/// A round that does not halve the mass that is left halves the excess, so the work is in proportion to the length; usually
/// it is that of two rounds over all keys. Sums are taken from the lowest key that is left, so nothing in them cancels.
/// </remarks>
/// <param name="Level">τ, or NaN if a key is.</param>
/// <param name="Pivot">The lowest key that is not under τ.</param>
/// <param name="Depth">Pivot − τ, which keeps its digits when τ is large beside the total.</param>
internal readonly record struct Waterline<T>(double Level, T Pivot, double Depth)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The scratch that any method here needs.</summary>
    public static int Room(int n) => checked(2 * n);

    /// <summary>The τ for which the entries of v, or their magnitudes, each less τ·steps[j], have that sum. No steps means ones.</summary>
    public static Waterline<T> OfShift(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, bool magnitudes, double total, double give, Span<T> result, Span<T> scratch)
    {
        Span<T> keys = Keys(v, steps, result, scratch, out Span<T> masses);
        LaneLoop.Map(new Key(magnitudes, !steps.IsEmpty), v, steps.IsEmpty ? v : steps, keys);
        steps.CopyTo(masses);
        return Find(keys, masses, total, give);
    }

    /// <summary>The τ for which what the entries of v, or their magnitudes, have above τ, each over steps[j], sums to the total.</summary>
    public static T OfCut(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, bool magnitudes, double total, Span<T> result, Span<T> scratch)
    {
        Span<T> keys = Keys(v, steps, result, scratch, out Span<T> masses);
        LaneLoop.Map(new Key(magnitudes, false), v, v, keys);
        TensorPrimitives.Divide(T.One, steps, masses);
        return Scalar.From<T>(Find(keys, masses, total, 0).Level);
    }

    /// <summary>Writes what <see cref="OfShift"/> summed, with the signs of v if it took magnitudes.</summary>
    public void Shift(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, bool magnitudes, Span<T> result) =>
        LaneLoop.Map(new Remainder(magnitudes, !steps.IsEmpty, Pivot, Scalar.From<T>(Depth)), v, steps.IsEmpty ? v : steps, result);

    // The result is about to be overwritten anyway, and a third vector would crowd the cache.
    private static Span<T> Keys(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch, out Span<T> masses)
    {
        bool isFree = !v.Overlaps(result) && !steps.Overlaps(result);
        scratch = Require.Scratch(scratch, steps.Length + (isFree ? 0 : v.Length));
        masses = scratch[..steps.Length];
        return isFree ? result : scratch.Slice(steps.Length, v.Length);
    }

    [MethodImpl(LaneLoop.Hot)]
    private static Waterline<T> Find(Span<T> keys, Span<T> masses, double total, double give)
    {
        // The highest key alone puts τ at least this high, which often leaves only a few.
        (T pivot, T highest) = Range(keys);
        double lightest = masses.IsEmpty ? 1 : Range(masses).Lowest.Widen();
        double origin = 0, cut = (highest.Widen() - (total / lightest)) * (lightest / (lightest + give));
        while (true)
        {
            if (pivot.Widen() - origin < cut)
            {
                keys = keys[..Discard(keys, masses, origin, cut)];
                masses = masses.IsEmpty ? masses : masses[..keys.Length];
                pivot = Range(keys).Lowest;
            }

            origin = pivot.Widen();
            double mass = masses.IsEmpty ? keys.Length : Vectors<T>.Sum(masses);
            double excess = LaneLoop.Sum<T, Height>(new(pivot, !masses.IsEmpty), keys, masses.IsEmpty ? keys : masses) - total;
            if (!(excess < double.PositiveInfinity) || keys.IsEmpty)
            {
                return new(double.NaN, T.NaN, double.NaN);
            }

            // Stopping a little short keeps rounding from discarding a key that belongs.
            double rise = (excess - (give * origin)) / (mass + give);
            cut = rise * (1 - Math.Sqrt(Scalar.Epsilon<T>()));
            if (!(cut > 0))
            {
                return new((origin * (mass / (mass + give))) + (excess / (mass + give)), pivot, -rise);
            }
        }
    }

    // There is no branch on the keys, of which a random half may go. NaN stays.
    [MethodImpl(LaneLoop.Hot)]
    private static int Discard(Span<T> keys, Span<T> masses, double origin, double cut)
    {
        int count = 0;
        for (int j = 0; j < keys.Length; j++)
        {
            T key = keys[j];
            keys[count] = key;
            if (!masses.IsEmpty)
            {
                masses[count] = masses[j];
            }

            count += 1 - Unsafe.BitCast<bool, byte>(key.Widen() - origin < cut);
        }

        return count;
    }

    [MethodImpl(LaneLoop.Hot)]
    private static (T Lowest, T Highest) Range(ReadOnlySpan<T> values)
    {
        (T lowest, T highest) = (T.PositiveInfinity, T.NegativeInfinity);
        ReadOnlySpan<Vector<T>> blocks = MemoryMarshal.Cast<T, Vector<T>>(values);
        if (!blocks.IsEmpty)
        {
            Vector<T> low = new(lowest), high = new(highest);
            foreach (Vector<T> block in blocks)
            {
#if NET9_0_OR_GREATER
                (low, high) = (Vector.MinNative(block, low), Vector.MaxNative(block, high));
#else
                (low, high) = (Vector.Min(block, low), Vector.Max(block, high));
#endif
            }

            for (int k = 0; k < Vector<T>.Count; k++)
            {
                (lowest, highest) = (T.Min(lowest, low[k]), T.Max(highest, high[k]));
            }
        }

        foreach (T value in values[(blocks.Length * Vector<T>.Count)..])
        {
            (lowest, highest) = (T.Min(lowest, value), T.Max(highest, value));
        }

        return (lowest, highest);
    }

    private readonly struct Key(bool magnitudes, bool hasSteps) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes entry = magnitudes ? TLanes.Abs(a) : a;
            return hasSteps ? entry / b : entry;
        }
    }

    private readonly struct Height(T pivot, bool hasMasses) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes height = a - TLanes.Broadcast(pivot);
            return hasMasses ? height * b : height;
        }
    }

    private readonly struct Remainder(bool magnitudes, bool hasSteps, T pivot, T depth) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes height = new Key(magnitudes, hasSteps).At(a, b, j) - TLanes.Broadcast(pivot), left = height + TLanes.Broadcast(depth);
            left = hasSteps ? left * b : left;
            return TLanes.IfLess(height, default, default, magnitudes ? TLanes.CopySign(left, a) : left);
        }
    }
}
