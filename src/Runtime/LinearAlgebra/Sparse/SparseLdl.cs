using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// K = L·D·L′, up to the pattern's ordering, for a symmetric quasi-definite K. Such a matrix has that factorization in every
/// ordering, and the sign of each pivot is known in advance, so there is no pivoting. One instance serves one thread at a time.
/// </summary>
internal sealed partial class SparseLdl
{
    /// <summary>Four machine epsilons: a pivot is not known to better than this part of the magnitudes that cancelled in it.</summary>
    private const double Rounding = 4.0 / (1L << 52);

    /// <summary>A shorter update is cheaper entry by entry than summed densely and then scattered.</summary>
    private const int DenseLength = 4;

    /// <summary>The first touch of a large factor's memory takes tenths of a second, so it is cleared in parts of this length.</summary>
    private const int ClearedAtOnce = 1 << 16;

    private readonly FactorStructure structure;

    /// <summary>L, with 1/D in place of its diagonal of ones.</summary>
    private readonly double[] entries;
    private readonly double[] pivots;

    /// <summary>Room for one number for each row, and for each entry of a column.</summary>
    private readonly double[] byRow, packed;

    public SparseLdl(SparsePattern pattern)
    {
        structure = pattern.Structure;
        (entries, pivots, byRow, packed) = (new double[structure.Starts[^1]], new double[pattern.Order], new double[pattern.Order], new double[structure.Height]);
    }

    /// <summary>Factors the matrix whose entry k is values[k], and returns how many pivots it had to replace.</summary>
    /// <param name="values">One value for each entry of the pattern.</param>
    /// <param name="positives">The rows before this one get positive pivots, and the others negative ones.</param>
    /// <param name="floors">
    /// The least magnitude, above 0, that exact arithmetic could give the pivot of each row. A pivot that has the wrong sign, is
    /// below half of its floor or is NaN, is replaced by the largest of the floor, its magnitude and its rounding, with the right sign.
    /// </param>
    [MethodImpl(LaneLoop.Hot)]
    public int Factor(ReadOnlySpan<double> values, int positives, ReadOnlySpan<double> floors)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, structure.Targets.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(floors.Length, pivots.Length);
        Assemble(values);
        int[] starts = structure.Starts, originals = structure.Originals;
        int replaced = 0;
        WorkMeter meter = default;
        for (int j = 0; j < originals.Length; j++)
        {
            ref double column = ref At(entries, starts[j]);
            int height = starts[j + 1] - starts[j];
            double diagonal = column;
            meter.Add(UpdateColumn(j, ref column, height));

            double pivot = column, sign = originals[j] < positives ? 1 : -1, floor = floors[originals[j]];
            if (!(2 * sign * pivot >= floor))
            {
                pivot = sign * Replacement(j, diagonal, pivot, floor);
                replaced++;
            }

            pivots[j] = pivot;
            column = 1 / pivot;
            DenseRun.Scale(ref Unsafe.Add(ref column, 1), height - 1, column);
        }

        return replaced;
    }

    /// <summary>Without a bounds check: every index comes from the structure, which was built from checked input.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref TItem At<TItem>(TItem[] array, nint index) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), index);

    /// <summary>target[rows[k]] −= factor·source[k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractScattered(double[] target, ref int rows, nint length, double factor, ref double source)
    {
        for (nint k = 0; k < length; k++)
        {
            At(target, Unsafe.Add(ref rows, k)) -= factor * Unsafe.Add(ref source, k);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Assemble(ReadOnlySpan<double> values)
    {
        (double[] sums, int[] targets) = (entries, structure.Targets);
        WorkMeter meter = default;
        for (Span<double> rest = sums; !rest.IsEmpty; rest = rest[Math.Min(rest.Length, ClearedAtOnce)..])
        {
            meter.Add(SparseMatrix.EntryCost * Math.Min(rest.Length, ClearedAtOnce));
            rest[..Math.Min(rest.Length, ClearedAtOnce)].Clear();
        }

        Array.Clear(byRow);
        for (int k = 0; k < values.Length; k++)
        {
            At(sums, At(targets, k)) += values[k];
        }
    }

    /// <summary>Subtracts L[j, c]·D[c] times column c from column j, for every c before j. It finds and leaves <see cref="byRow"/> zero.</summary>
    /// <returns>The multiply-adds that it took.</returns>
    [MethodImpl(LaneLoop.Hot)]
    private long UpdateColumn(int j, ref double column, int height)
    {
        (FactorStructure s, double[] changes) = (structure, byRow);
        bool scattered = false;
        long work = WorkMeter.SlowStep;
        for (nint u = At(s.UpdateStarts, j), last = At(s.UpdateStarts, j + 1); u < last; u++)
        {
            (int first, int end, int length) = At(s.Updates, u);
            work += (long)(end - first) * length;
            if (length == height)
            {
                // Its rows are among those of column j, so they are the same.
                SubtractColumns(ref column, first, end, length);
                continue;
            }

            scattered = true;
            ref int rows = ref At(s.Rows, At(s.RowStarts, first) + (At(s.Starts, first + 1) - At(s.Starts, first) - length));
            if (end - first > 1 && length >= DenseLength)
            {
                packed.AsSpan(0, length).Clear();
                SubtractColumns(ref At(packed, 0), first, end, length);
                SubtractScattered(changes, ref rows, length, -1, ref At(packed, 0));
                continue;
            }

            for (int c = first; c < end; c++)
            {
                ref double tail = ref Tail(c, length);
                SubtractScattered(changes, ref rows, length, tail * At(pivots, c), ref tail);
            }
        }

        if (scattered)
        {
            ref int rows = ref At(s.Rows, At(s.RowStarts, j));
            for (nint k = 0; k < height; k++)
            {
                ref double change = ref At(changes, Unsafe.Add(ref rows, k));
                Unsafe.Add(ref column, k) += change;
                change = 0;
            }
        }

        return work;
    }

    /// <summary>Applies an update to a target that has the same rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SubtractColumns(ref double target, int first, int end, int length)
    {
        int j = first;
        for (; j + 4 <= end; j += 4)
        {
            ref double a = ref Tail(j, length), b = ref Tail(j + 1, length), c = ref Tail(j + 2, length), d = ref Tail(j + 3, length);
            DenseRun.Subtract(ref target, length, a * At(pivots, j), ref a, b * At(pivots, j + 1), ref b, c * At(pivots, j + 2), ref c, d * At(pivots, j + 3), ref d);
        }

        for (; j < end; j++)
        {
            ref double a = ref Tail(j, length);
            DenseRun.Subtract(ref target, length, a * At(pivots, j), ref a);
        }
    }

    /// <summary>The first of the last <paramref name="length"/> entries of a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Tail(int column, int length) => ref At(entries, At(structure.Starts, column + 1) - length);

    /// <summary>The magnitude that stands in for a failed pivot. What cancelled is summed only here, since failures are rare.</summary>
    private double Replacement(int j, double diagonal, double pivot, double floor)
    {
        double cancelled = Math.Abs(diagonal);
        foreach ((int first, int end, int length) in structure.Updates.AsSpan(structure.UpdateStarts[j]..structure.UpdateStarts[j + 1]))
        {
            for (int c = first; c < end; c++)
            {
                cancelled += Math.Abs(Tail(c, length) * pivots[c] * Tail(c, length));
            }
        }

        double magnitude = Math.Max(Math.Abs(pivot), Rounding * cancelled);
        return double.IsFinite(magnitude) ? Math.Max(floor, magnitude) : floor;
    }
}
