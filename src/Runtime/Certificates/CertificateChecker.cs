namespace Spingarn;

/// <summary>Verifies a certificate against a problem. It runs no solver code, and trusts nothing that a solver computed.</summary>
public static partial class CertificateChecker
{
    /// <summary>Evaluates the problem's functions again and tests every claim. A false claim is reported, not thrown.</summary>
    /// <typeparam name="T">The problem's scalar type.</typeparam>
    /// <param name="problem">The problem, with its terms as they are now.</param>
    /// <param name="certificate">The certificate.</param>
    /// <param name="options">What else you know, for the lower bound.</param>
    /// <exception cref="ArgumentException">The problem itself is malformed.</exception>
    public static CertificateReport Check<T>(Problem<T> problem, Certificate certificate, CheckOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(certificate);
        Evaluator<T> evaluator = Evaluator<T>.Of(problem);
        if (FormCheck.Refute(evaluator.Terms, certificate) is string fault)
        {
            return new(certificate.Kind) { Reason = fault };
        }

        T[] x = Copies.Narrow<T>(certificate.BasePoint);
        return certificate.Kind switch
        {
            CertificateKind.Infeasibility => CheckInfeasibility(evaluator, x, certificate),
            CertificateKind.Unboundedness => new(certificate.Kind) { Reason = new UnboundednessTest<T>(evaluator).Refute(x, Copies.Narrow<T>(certificate.Direction)) },
            _ => new OptimalityCheck<T>(evaluator, certificate).Run(options),
        };
    }

    /// <summary>Checks the ergodic certificate of Algorithm 5. The report names each inclusion that no conjugate could verify.</summary>
    /// <typeparam name="T">The problem's scalar type.</typeparam>
    public static CertificateReport Check<T>(Problem<T> problem, InclusionCertificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T> => InclusionCheck.Run(Evaluator<T>.Of(problem).Terms, certificate);

    private static CertificateReport CheckInfeasibility<T>(Evaluator<T> evaluator, T[] x, Certificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static CertificateReport Report(string? reason, double radius) =>
            new(CertificateKind.Infeasibility) { Reason = reason, InfeasibilityRadius = reason is null ? radius : double.NaN };

        if (evaluator.Terms.HasMappedProx)
        {
            var separation = new SeparationTest<T>(evaluator);
            return Report(separation.Refute(x, certificate), separation.Radius);
        }

        var between = new InfeasibilityTest<T>(evaluator);
        return Report(between.Refute(x), between.Radius);
    }
}
