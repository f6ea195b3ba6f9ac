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
        Span<T> kept = Memory(v, steps, result, scratch, out Span<T> masses);
        if (!steps.IsEmpty)
        {
            LaneLoop.Map(new Key(magnitudes, hasSteps: true), v, steps, kept);
            steps.CopyTo(masses);
        }

        return Find(steps.IsEmpty ? v : kept, magnitudes, kept, masses, total, give);
    }

    /// <summary>The τ for which what the entries of v, or their magnitudes, have above τ, each over steps[j], sums to the total.</summary>
    public static T OfCut(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, bool magnitudes, double total, Span<T> result, Span<T> scratch)
    {
        Span<T> kept = Memory(v, steps, result, scratch, out Span<T> masses);
        TensorPrimitives.Divide(T.One, steps, masses);
        return Scalar.From<T>(Find(v, magnitudes, kept, masses, total, give: 0).Level);
    }

    /// <summary>Writes what <see cref="OfShift"/> summed, with the signs of v if it took magnitudes.</summary>
    public void Shift(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, bool magnitudes, Span<T> result) =>
        LaneLoop.Map(new Remainder(magnitudes, !steps.IsEmpty, Pivot, Scalar.From<T>(Depth)), v, steps.IsEmpty ? v : steps, result);

    // The result is about to be overwritten anyway, and a third vector would crowd the cache.
    private static Span<T> Memory(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch, out Span<T> masses)
    {
        bool isFree = !v.Overlaps(result) && !steps.Overlaps(result);
        scratch = Require.Scratch(scratch, steps.Length + (isFree ? 0 : v.Length));
        masses = scratch[..steps.Length];
        return isFree ? result : scratch.Slice(steps.Length, v.Length);
    }

    // The keys are read where they lie until some are discarded; only the others are ever written.
    [MethodImpl(LaneLoop.Hot)]
    private static Waterline<T> Find(ReadOnlySpan<T> keys, bool magnitudes, Span<T> kept, Span<T> masses, double total, double give)
    {
        // The highest key alone puts τ at least this high, which often leaves only a few.
        (T pivot, T highest, double heights) = Survey(keys, magnitudes, masses.IsEmpty ? total : -1);
        double lightest = masses.IsEmpty ? 1 : Range(masses, magnitudes: false).Lowest.Widen();
        double origin = 0, cut = (highest.Widen() - (total / lightest)) * (lightest / (lightest + give));
        while (true)
        {
            if (pivot.Widen() - origin < cut)
            {
                keys = kept[..Discard(keys, magnitudes, kept, masses, origin, cut)];
                masses = masses.IsEmpty ? masses : masses[..keys.Length];
                (pivot, heights) = (Range(keys, magnitudes).Lowest, double.NaN);
            }

            origin = pivot.Widen();
            double mass = masses.IsEmpty ? keys.Length : Vectors<T>.Sum(masses);
            heights = double.IsNaN(heights) ? LaneLoop.Sum<T, Height>(new(magnitudes, pivot, !masses.IsEmpty), keys, masses.IsEmpty ? keys : masses) : heights;
            double excess = heights - total;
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

    // The range of the keys, and the sum of their heights above the lowest or else NaN. Keys that lie within a spread of each
    // other will all be summed next, so each block is summed while it is still in the cache.
    [MethodImpl(LaneLoop.Hot)]
    private static (T Lowest, T Highest, double Heights) Survey(ReadOnlySpan<T> keys, bool magnitudes, double spread)
    {
        const int Block = 2048;
        (T lowest, T highest, double heights) = (T.PositiveInfinity, T.NegativeInfinity, keys.Length > Block ? 0 : double.NaN);
        for (int first = 0; first < keys.Length; first += Block)
        {
            ReadOnlySpan<T> block = keys.Slice(first, Math.Min(Block, keys.Length - first));
            (T low, T high) = Range(block, magnitudes);
            double drop = first > 0 && low < lowest ? (lowest - low).Widen() : 0;
            (lowest, highest) = (T.Min(lowest, low), T.Max(highest, high));
            heights += !double.IsNaN(heights) && (highest - lowest).Widen() <= spread
                ? (first * drop) + LaneLoop.Sum<T, Height>(new(magnitudes, lowest, hasMasses: false), block, block)
                : double.NaN;
        }

        return (lowest, highest, heights);
    }

    // There is no branch on the keys, of which a random half may go. NaN stays.
    [MethodImpl(LaneLoop.Hot)]
    private static int Discard(ReadOnlySpan<T> keys, bool magnitudes, Span<T> kept, Span<T> masses, double origin, double cut)
    {
        int count = 0;
        for (int j = 0; j < keys.Length; j++)
        {
            T key = magnitudes ? T.Abs(keys[j]) : keys[j];
            kept[count] = key;
            if (!masses.IsEmpty)
            {
                masses[count] = masses[j];
            }

            count += 1 - Unsafe.BitCast<bool, byte>(key.Widen() - origin < cut);
        }

        return count;
    }

    [MethodImpl(LaneLoop.Hot)]
    private static (T Lowest, T Highest) Range(ReadOnlySpan<T> values, bool magnitudes)
    {
        (T lowest, T highest) = (T.PositiveInfinity, T.NegativeInfinity);
        ReadOnlySpan<Vector<T>> blocks = MemoryMarshal.Cast<T, Vector<T>>(values);
        if (!blocks.IsEmpty)
        {
            Vector<T> low = new(lowest), high = new(highest);
            foreach (Vector<T> entries in blocks)
            {
                Vector<T> block = magnitudes ? Vector.Abs(entries) : entries;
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

        foreach (T entry in values[(blocks.Length * Vector<T>.Count)..])
        {
            T value = magnitudes ? T.Abs(entry) : entry;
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

    private readonly struct Height(bool magnitudes, T pivot, bool hasMasses) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes height = new Key(magnitudes, hasSteps: false).At(a, b, j) - TLanes.Broadcast(pivot);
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
