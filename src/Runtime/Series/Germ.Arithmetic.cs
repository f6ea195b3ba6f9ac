namespace Spingarn.CompilerServices;

// Sums, products and powers. A constant term rounds just as the function's own value does, so that both see the same ties.
public readonly partial struct Germ
{
    // A coefficient this far below the parts that it was summed from is rounding noise.
    private const double Noise = 1e-14;

    /// <summary>The negative.</summary>
    public static Germ operator -(Germ a) => new(-a.first, -a.second, -a.third, a.Rest);

    /// <summary>The sum.</summary>
    public static Germ operator +(Germ a, Germ b)
    {
        if ((a.IsConstant && b.IsConstant) || !double.IsFinite(a.Lead + b.Lead))
        {
            return a.Lead + b.Lead;
        }

        return a.IsZero ? b : Collect([a.first, a.second, a.third, b.first, b.second, b.third], Math.Min(a.Rest, b.Rest));
    }

    /// <summary>The difference. The same value, computed twice, cancels although its remainder is not known.</summary>
    public static Germ operator -(Germ a, Germ b) =>
        a.hasRest && a.rest > 2 && (a.first, a.second, a.third, a.rest) == (b.first, b.second, b.third, b.Rest) ? 0 : a + -b;

    /// <summary>The product.</summary>
    public static Germ operator *(Germ a, Germ b)
    {
        if ((a.IsConstant && b.IsConstant) || a.IsZero || b.IsZero || !double.IsFinite(a.Lead * b.Lead))
        {
            return a.Lead * b.Lead;
        }

        Span<Term> products =
        [
            a.first * b.first, a.first * b.second, a.first * b.third,
            a.second * b.first, a.second * b.second, a.second * b.third,
            a.third * b.first, a.third * b.second, a.third * b.third,
        ];
        return Collect(products, Math.Min(a.Order + b.Rest, b.Order + a.Rest));
    }

    /// <summary>The quotient.</summary>
    public static Germ operator /(Germ a, Germ b)
    {
        // x/|x| is exact, and has no remainder.
        double ratio = a.Lead / b.Lead;
        if (!b.IsConstant && b.Lead != 0 && Math.Abs(a.Lead) == Math.Abs(b.Lead) && (a - (b * ratio)).IsZero)
        {
            return ratio;
        }

        // The leading term is a true quotient, where a product with the reciprocal would round twice.
        Germ q = a * Raise(b, -1, 1 / b.Lead);
        return q.Lead != 0 && double.IsFinite(q.Lead) ? new(new(ratio, q.first.Power), q.second, q.third, q.Rest) : q;
    }

    /// <summary>a·b + c, with its limit rounded once.</summary>
    public static Germ FusedMultiplyAdd(Germ a, Germ b, Germ c)
    {
        Germ sum = (a * b) + c;
        return a.IsBounded && b.IsBounded && c.IsBounded ? sum.Change + Math.FusedMultiplyAdd(a.Limit, b.Limit, c.Limit) : sum;
    }

    /// <summary>Rounds the constant term to a float, so that a tie in single precision is still one here.</summary>
    public static Germ Narrow(Germ a) => a.first.Power != 0 ? a : a.IsConstant ? (float)a.Lead : a + -a.Lead + (float)a.Lead;

    // Adds up terms in any order, which it overwrites, and keeps the three lowest powers that do not cancel.
    private static Germ Collect(Span<Term> terms, double rest)
    {
        Span<Term> kept = [default, default, default];
        int count = 0;
        for (double power = LowestPower(terms); power < rest - Close; power = LowestPower(terms))
        {
            (double sum, double size) = Remove(terms, power);
            if (!double.IsFinite(sum))
            {
                return Unknown;
            }

            // The value rounds as the function's does. In any other term, rounding noise must not decide a tie.
            bool isValue = Math.Abs(power) < Close;
            if (Math.Abs(sum) <= (isValue ? 0 : Noise * size))
            {
                continue;
            }

            var term = new Term(sum, isValue ? 0 : power);
            if (count < kept.Length)
            {
                kept[count++] = term;
            }
            else
            {
                rest = term.Power;
            }
        }

        return new(kept[0], kept[1], kept[2], rest);
    }

    private static double LowestPower(ReadOnlySpan<Term> terms)
    {
        double lowest = double.PositiveInfinity;
        foreach (Term term in terms)
        {
            lowest = term.Coefficient != 0 && term.Power < lowest ? term.Power : lowest;
        }

        return lowest;
    }

    // Takes out the terms of the lowest power, and returns the sum of their coefficients and that of their sizes.
    private static (double Sum, double Size) Remove(Span<Term> terms, double power)
    {
        double sum = 0, size = 0;
        foreach (ref Term term in terms)
        {
            if (term.Power <= power + Close)
            {
                sum += term.Coefficient;
                size += Math.Abs(term.Coefficient);
                term = default;
            }
        }

        return (sum, size);
    }

    // Taylor's series to the second order, in an h that tends to zero.
    private static Germ Taylor(Germ h, double value, double slope, double curvature) =>
        double.IsFinite(slope + curvature) ? value + (h * (slope + (h * (curvature / 2)))) + Remainder(3 * h.Order) : Unknown;

    // a^p, given Lead^p. With a = c·t^q·(1 + h), that is c^p·t^(q·p)·(1 + h)^p.
    private static Germ Raise(Germ a, double p, double lead)
    {
        if (a.IsConstant || p == 0)
        {
            return lead;
        }

        if (a.Lead == 0)
        {
            return p > 0 && a.rest > 0 ? Remainder(a.rest * p) : Unknown;
        }

        if (lead == 0 || !double.IsFinite(lead))
        {
            return lead == 0 ? Remainder(a.first.Power * p) : lead;
        }

        var h = new Germ(a.second / a.first, a.third / a.first, rest: a.Rest - a.first.Power);
        return new Germ(new Term(lead, a.first.Power * p)) * Taylor(h, 1, p, p * (p - 1));
    }
}
