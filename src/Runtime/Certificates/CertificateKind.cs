namespace Spingarn;

/// <summary>What a certificate sets out to prove.</summary>
public enum CertificateKind
{
    /// <summary>That a point is optimal up to three residuals, which may be large if the solve did not converge.</summary>
    Optimality,

    /// <summary>That the constraints have no point in common.</summary>
    Infeasibility,

    /// <summary>That the objective falls without limit along a ray.</summary>
    Unboundedness,
}
