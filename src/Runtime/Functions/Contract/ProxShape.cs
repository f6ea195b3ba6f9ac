namespace Spingarn;

/// <summary>The form of a φ that couples its coordinates. Solvers rely on it to merge the function with others into one prox.</summary>
public enum ProxShape
{
    /// <summary>No form is promised.</summary>
    General,

    /// <summary>It depends on ‖x‖ alone, as a ball around the origin does.</summary>
    Radial,

    /// <summary>It is a sum of weighted |x[i] − x[j]|, as total variation is. Its steps differ by a factor of at most 1e14.</summary>
    Variation,
}
