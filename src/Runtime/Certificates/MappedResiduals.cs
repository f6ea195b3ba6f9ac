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
}
