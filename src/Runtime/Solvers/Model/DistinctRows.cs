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

    // Most distinct rows come from one or two rows of A, which a loop without branches can merge.
    private readonly (Source First, Source Second)[] pairs;
    private readonly Source[] others;

    public DistinctRows(SparseMatrix entries)
    {
        var builder = new SparseBuilder(entries.Columns, entries.Count);
        var classes = new Dictionary<int, int>(entries.Rows, new SameUpToScale(entries));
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
            ref int row = ref CollectionsMarshal.GetValueRefOrAddDefault(classes, i, out bool isRepeat);
            if (!isRepeat)
            {
                row = latest.Count;
                latest.Add(None);
                builder.AddRow(entries, i, inverse);
                builder.EndRow();
            }

            members[i] = new(row, inverse, latest[row]);
            latest[row] = i;
        }

        firsts = [.. latest];
        Matrix = builder.Build();
        pairs = new (Source, Source)[firsts.Length];
        List<Source> between = [];
        for (int k = 0; k < firsts.Length; k++)
        {
            int i = firsts[k];
            for (; members[i].Next != None; i = members[i].Next)
            {
                if (i != firsts[k])
                {
                    between.Add(new(i, members[i].Inverse));
                }
            }

            pairs[k] = (new(i, members[i].Inverse), new(firsts[k], members[firsts[k]].Inverse));
        }

        others = [.. between];
    }

    public SparseMatrix Matrix { get; }

    /// <summary>Which distinct row a row of A is a multiple of, and the factor; zero for a row of zeros.</summary>
    public (int Row, double Factor) Of(int row) => members[row].Row == None ? (0, 0) : (members[row].Row, 1 / members[row].Inverse);

    /// <summary>The tightest bounds on each distinct row.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Merge(double[] lower, double[] upper, double[] mergedLower, double[] mergedUpper)
    {
        // Every index was in range when the sides were listed.
        ref double lows = ref MemoryMarshal.GetReference(lower.AsSpan(0, members.Length));
        ref double highs = ref MemoryMarshal.GetReference(upper.AsSpan(0, members.Length));
        Span<double> low = mergedLower.AsSpan(0, pairs.Length), high = mergedUpper.AsSpan(0, pairs.Length);
        for (int k = 0; k < pairs.Length; k++)
        {
            (double lowFirst, double highFirst) = pairs[k].First.Bounds(ref lows, ref highs);
            (double lowSecond, double highSecond) = pairs[k].Second.Bounds(ref lows, ref highs);
            low[k] = Scalar.Max(lowFirst, lowSecond);
            high[k] = Scalar.Min(highFirst, highSecond);
        }

        foreach (Source source in others)
        {
            (double least, double most) = source.Bounds(ref lows, ref highs);
            int k = members[source.Row].Row;
            low[k] = Scalar.Max(low[k], least);
            high[k] = Scalar.Min(high[k], most);
        }
    }

    /// <summary>Gives the multiplier of a distinct row to the row of A whose bound is the tightest on that side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Assign(int row, double multiplier, double[] lower, double[] upper, double[] y)
    {
        int best = firsts[row];
        double tightest = double.PositiveInfinity;
        for (int i = firsts[row]; i != None; i = members[i].Next)
        {
            double own = multiplier * members[i].Inverse;
            double support = own * (own > 0 ? upper[i] : lower[i]);
            if (support <= tightest)
            {
                best = i;
                tightest = support;
            }
        }

        y[best] = multiplier * members[best].Inverse;
    }

    private static double ScaleOf(ReadOnlySpan<double> values) => values.Length == 1 ? values[0] : Math.Sign(values[0]);

    /// <summary>A row of A: its distinct row, the factor that turns it into that, and the next row with the same one.</summary>
    private readonly record struct Member(int Row, double Inverse, int Next);

    private readonly record struct Source(int Row, double Inverse)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (double Lower, double Upper) Bounds(ref double lower, ref double upper)
        {
            double a = Unsafe.Add(ref lower, Row) * Inverse, b = Unsafe.Add(ref upper, Row) * Inverse;
            return (Scalar.Min(a, b), Scalar.Max(a, b));
        }
    }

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
            ReadOnlySpan<double> values = entries.ValuesOf(row);
            var hash = default(HashCode);
            hash.AddBytes(MemoryMarshal.AsBytes(entries.ColumnsOf(row)));
            for (int k = 0; k < values.Length && values.Length > 1; k++)
            {
                hash.Add(values[0] > 0 ? values[k] : -values[k]);
            }

            return hash.ToHashCode();
        }

        private double Entry(int row, int k) => entries.ValuesOf(row)[k] / ScaleOf(entries.ValuesOf(row));
    }
}
