namespace Spingarn;

public static partial class CertificateChecker
{
    /// <summary>Checks a certificate of 0 ∈ T(z), from Algorithm 1. The report names whatever it had to take on trust.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static CertificateReport Check<T>(MonotoneOperator<T> monotone, InclusionCertificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T> => Check<T>([monotone ?? throw new ArgumentNullException(nameof(monotone))], certificate);

    /// <summary>Checks a certificate of x ∈ V, u ∈ V⊥, u ∈ T(x), from Algorithm 2 or 3.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static CertificateReport Check<T>(MonotoneOperator<T> monotone, Subspace<T> subspace, InclusionCertificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T> => CheckInclusions<T>([OperatorArguments.Matching(monotone, subspace)], certificate, (set, enlargement) =>
        {
            subspace.NoteTrust(enlargement);
            return subspace.Residuals(set, new T[subspace.Dimension], new T[subspace.Dimension]);
        });

    /// <summary>Checks a certificate of 0 ∈ ΣT_i(x), from Algorithm 4.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static CertificateReport Check<T>(IReadOnlyList<MonotoneOperator<T>> operators, InclusionCertificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T> => CheckInclusions(OperatorArguments.Summands(operators), certificate, (set, _) => set.SumResiduals<T>());

    private static CertificateReport CheckInclusions<T>(MonotoneOperator<T>[] operators, InclusionCertificate certificate, Func<InclusionSet, Enlargement<T>, ResidualSet> residuals)
        where T : unmanaged, IFloatingPointIeee754<T> => InclusionCheck.Run(
            certificate,
            [.. operators.Select((_, i) => OperatorArguments.Label(operators, i))],
            operators[0].Dimension,
            isSplit: false,
            (i, term, enlargement) => InclusionCheck.RefuteEpsilon<T>(
                "the value", term.Epsilon, operators[i].NeededEpsilon(Copies.Narrow<T>(term.Point), Copies.Narrow<T>(term.Value), term.Epsilon, enlargement)),
            residuals);
}
