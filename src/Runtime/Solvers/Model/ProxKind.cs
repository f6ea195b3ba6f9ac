namespace Spingarn;

/// <summary>What the routes tell apart among the φ. Each follows from a function's public promises, and never from its class.</summary>
internal enum ProxKind
{
    /// <summary>It couples its coordinates in some other way.</summary>
    Coupled,

    /// <summary>A separable constraint, which gives each coordinate an interval.</summary>
    Box,

    /// <summary>Σ w_j·|x_j|, in which the weight may depend on the sign.</summary>
    L1Norm,

    /// <summary>Any other separable penalty.</summary>
    SeparablePenalty,

    /// <summary>A separable constraint whose prox has a rounding of its own, so that its bounds cannot be read exactly.</summary>
    RoundedBox,

    /// <summary>A fixed sum of coordinates that lie between zero and their caps.</summary>
    Simplex,
    Radial,
    Variation,
}
