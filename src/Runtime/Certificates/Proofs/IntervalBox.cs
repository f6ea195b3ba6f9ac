namespace Spingarn;

/// <summary>
/// An interval for each coordinate, and the interval arithmetic of one linear form on them. Every result is rounded
/// outward.
/// </summary>
internal readonly ref struct IntervalBox(Span<double> lower, Span<double> upper)
{
    public Span<double> Lower { get; } = lower;

    public Span<double> Upper { get; } = upper;

    public int Length => Lower.Length;

    public void Open()
    {
        Lower.Fill(double.NegativeInfinity);
        Upper.Fill(double.PositiveInfinity);
    }

    public void CopyTo(IntervalBox other)
    {
        Lower.CopyTo(other.Lower);
        Upper.CopyTo(other.Upper);
    }

    /// <summary>
    /// Narrows an interval, and returns whether it gained an end or lost half its width. An end that is not finite says nothing.
    /// An interval that would be empty shrinks to one point, which still holds all that it must.
    /// </summary>
    public bool Narrow(int j, double least, double most)
    {
        double width = Upper[j] - Lower[j];
        bool gainsEnd = false;
        if (least > Lower[j] && double.IsFinite(least))
        {
            gainsEnd = double.IsInfinity(Lower[j]);
            Lower[j] = Math.Min(least, Upper[j]);
        }

        if (most < Upper[j] && double.IsFinite(most))
        {
            gainsEnd |= double.IsInfinity(Upper[j]);
            Upper[j] = Math.Max(most, Lower[j]);
        }

        return gainsEnd || Upper[j] - Lower[j] < width / 2;
    }

    /// <summary>The range of a form. Without columns it has a coefficient for every coordinate.</summary>
    public (double Lower, double Upper) RangeOf<TValue>(ReadOnlySpan<int> columns, ReadOnlySpan<TValue> values)
        where TValue : unmanaged => (Least(1, columns, values).Whole, -Least(-1, columns, values).Whole);

    /// <summary>Narrows the coordinates to where a form can lie in an interval, and returns whether any narrowed much.</summary>
    public bool Require<TValue>(ReadOnlySpan<int> columns, ReadOnlySpan<TValue> values, double least, double most)
        where TValue : unmanaged => RequireAtMost(1, columns, values, most) | RequireAtMost(-1, columns, values, -least);

    private double LeastPart(int j, double a) => a == 0 ? 0 : a * (a > 0 ? Lower[j] : Upper[j]);

    // The least value of sign·form, and that without its largest part, whose rounding would swamp a bound on its own coordinate.
    private (double Whole, double Others, int Largest) Least<TValue>(int sign, ReadOnlySpan<int> columns, ReadOnlySpan<TValue> values)
        where TValue : unmanaged
    {
        double others = 0, size = 0, largestPart = 0;
        int largest = -1;
        for (int k = 0; k < values.Length; k++)
        {
            double part = LeastPart(columns.IsEmpty ? k : columns[k], sign * values[k].Widen());
            if (Math.Abs(part) > Math.Abs(largestPart))
            {
                (part, largestPart) = (largestPart, part);
                largest = k;
            }

            others += part;
            size += Math.Abs(part);
        }

        double rounding = (values.Length + 4) * Scalar.Epsilon<double>();
        others -= rounding * size;
        return (others + largestPart - (rounding * Math.Abs(largestPart)), others, largest);
    }

    // A coordinate can use only what the others leave at their least.
    private bool RequireAtMost<TValue>(int sign, ReadOnlySpan<int> columns, ReadOnlySpan<TValue> values, double limit)
        where TValue : unmanaged
    {
        if (!double.IsFinite(limit))
        {
            return false;
        }

        (double whole, double others, int largest) = Least(sign, columns, values);
        limit += 4 * Scalar.Epsilon<double>() * Math.Abs(limit);
        bool hasNarrowed = false;
        for (int k = 0; k < values.Length && double.IsFinite(others); k++)
        {
            int j = columns.IsEmpty ? k : columns[k];
            double a = sign * values[k].Widen();
            double end = (k == largest ? limit - others : limit - whole + LeastPart(j, a)) / a;
            hasNarrowed |= a > 0 ? Narrow(j, double.NaN, end) : Narrow(j, end, double.NaN);
        }

        return hasNarrowed;
    }
}
