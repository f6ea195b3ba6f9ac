using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// The rows of A with repeats merged: rows that are equal or each other's negatives, and all rows with one entry in the
/// same column. So Gx ≤ h with both sides of each limit has half as many rows, each with two bounds.
/// </summary>
internal sealed class DistinctRows
{
    private const int None = -1;

    private readonly Member[] members;
    private readonly int[] firsts;

    public DistinctRows(SparseMatrix entries)
    {
        var builder = new SparseBuilder(entries.Columns);
        var classes = new Dictionary<int, int>(new SameUpToScale(entries));
        List<int> latest = [];
        members = new Member[entries.Rows];
        for (int i = 0; i < entries.Rows; i++)
        {
            if (entries.ColumnsOf(i).IsEmpty)
            {
                members[i] = new(None, 0, None);
                continue;
            }

            double inverse = 1 / ScaleOf(entries.ValuesOf(i));
            if (classes.TryAdd(i, latest.Count))
            {
                latest.Add(None);
                builder.AddRow(entries, i, inverse);
                builder.EndRow();
            }

            members[i] = new(classes[i], inverse, latest[classes[i]]);
            latest[classes[i]] = i;
        }

        (firsts, Matrix) = ([.. latest], builder.Build());
    }

    public SparseMatrix Matrix { get; }

    /// <summary>Which distinct row a row of A is a multiple of, and the factor; zero for a row of zeros.</summary>
    public (int Row, double Factor) Of(int row) => members[row].Row == None ? (0, 0) : (members[row].Row, 1 / members[row].Inverse);

    /// <summary>The tightest bounds on each distinct row.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Merge(double[] lower, double[] upper, double[] mergedLower, double[] mergedUpper)
    {
        ref Member all = ref MemoryMarshal.GetArrayDataReference(members);
        ref double lows = ref MemoryMarshal.GetReference(lower.AsSpan(0, members.Length)), highs = ref MemoryMarshal.GetReference(upper.AsSpan(0, members.Length));
        for (int k = 0; k < firsts.Length; k++)
        {
            double low = double.NegativeInfinity, high = double.PositiveInfinity;
            for (int i = firsts[k]; i != None; i = Unsafe.Add(ref all, i).Next)
            {
                double a = Unsafe.Add(ref lows, i) * Unsafe.Add(ref all, i).Inverse, b = Unsafe.Add(ref highs, i) * Unsafe.Add(ref all, i).Inverse;
                (low, high) = (Scalar.Max(low, Scalar.Min(a, b)), Scalar.Min(high, Scalar.Max(a, b)));
            }

            (mergedLower[k], mergedUpper[k]) = (low, high);
        }
    }

    /// <summary>Gives the multiplier of a distinct row to the row of A whose bound is the tightest on that side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Assign(int row, double multiplier, double[] lower, double[] upper, double[] y)
    {
        (int best, double tightest) = (firsts[row], double.PositiveInfinity);
        for (int i = firsts[row]; i != None; i = members[i].Next)
        {
            double force = multiplier * members[i].Inverse, work = force * (force > 0 ? upper[i] : lower[i]);
            (best, tightest) = work <= tightest ? (i, work) : (best, tightest);
        }

        y[best] = multiplier * members[best].Inverse;
    }

    private static double ScaleOf(ReadOnlySpan<double> values) => values.Length == 1 ? values[0] : Math.Sign(values[0]);

    /// <summary>A row of A: its distinct row, the factor that turns it into that, and the next row with the same one.</summary>
    private readonly record struct Member(int Row, double Inverse, int Next);

    private sealed class SameUpToScale(SparseMatrix entries) : IEqualityComparer<int>
    {
        public bool Equals(int a, int b)
        {
            bool same = entries.ColumnsOf(a).SequenceEqual(entries.ColumnsOf(b));
            for (int k = 0; k < entries.ColumnsOf(a).Length && same; k++)
            {
                same = Entry(a, k) == Entry(b, k);
            }

            return same;
        }

        public int GetHashCode(int row)
        {
            var hash = default(HashCode);
            for (int k = 0; k < entries.ColumnsOf(row).Length; k++)
            {
                hash.Add((entries.ColumnsOf(row)[k], Entry(row, k)));
            }

            return hash.ToHashCode();
        }

        private double Entry(int row, int k) => entries.ValuesOf(row)[k] / ScaleOf(entries.ValuesOf(row));
    }
}
