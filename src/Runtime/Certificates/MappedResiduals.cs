namespace Spingarn;

/// <summary>The residuals of a problem in which some φ applies to a map: ‖Σu_i‖ with u_i = ∇f_i(x) + A_i′s_i, and max‖x̃_i − A_i·x‖.</summary>
internal static class MappedResiduals
{
    /// <summary>A·x, where no map is the identity.</summary>
    public static double[] Image(LinearOperator? map, ReadOnlySpan<double> x, Entrywise form = Entrywise.Same)
    {
        double[] image = map is null ? x.ToArray() : new double[map.Rows];
        map?.Multiply(x, image, form);
        return image;
    }

    /// <summary>Adds A′·s or the magnitudes of its parts, where no map is the identity.</summary>
    public static void AddPulledBack(LinearOperator? map, ReadOnlySpan<double> s, Span<double> sum, Entrywise form = Entrywise.Same)
    {
        map?.AddTransposed(s, sum, form);
        for (int j = 0; j < s.Length && map is null; j++)
        {
            sum[j] += form == Entrywise.Same ? s[j] : Math.Abs(s[j]);
        }
    }

    /// <summary>A well-formed certificate, with the residuals that its own numbers and the maps give as its claims.</summary>
    public static Certificate Claim<T>(TermList<T> terms, Certificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double consensus = certificate.Terms.Select((term, i) => term.Point.IsDefaultOrEmpty ? 0 : Vectors<double>.Distance(term.Point.AsSpan(), Image(terms.MapOf(i), certificate.BasePoint.AsSpan()))).Max();
        return Residuals.Claim(certificate, Floor(terms, certificate), consensus);
    }

    /// <summary>The rounding of each coordinate of Σu_i. The multiplier of a box is tested exactly, so its step plays no part.</summary>
    public static double[] Floor<T>(TermList<T> terms, Certificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var floor = new double[terms.Dimension];
        for (int i = 0; i < terms.Count; i++)
        {
            TermCertificate term = certificate.Terms[i];
            var own = new double[term.Point.AsSpan().Length];
            Residuals.AddRounding(terms.ProxOf(i) is null or Bounds<T> ? own : term.Point.AsSpan(), term.ProxSubgradient.AsSpan(), term.Steps.AsSpan(), own, Scalar.Epsilon<T>());
            AddPulledBack(terms.MapOf(i), own, floor, Entrywise.Absolute);
        }

        return floor;
    }
}
