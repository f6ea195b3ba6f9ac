using static System.FormattableString;

namespace Spingarn;

/// <summary>What checking an <see cref="InclusionCertificate"/> comes to, whatever the problem.</summary>
internal static class InclusionCheck
{
    /// <summary>Checks the form, each term and the residuals.</summary>
    /// <param name="certificate">The certificate.</param>
    /// <param name="names">The names of the problem's terms.</param>
    /// <param name="dimension">The length of the problem's vectors.</param>
    /// <param name="isSplit">Whether each term has a smooth part of its own.</param>
    /// <param name="refute">What is wrong with a term, or null.</param>
    /// <param name="residuals">The problem's definition of the residuals.</param>
    public static CertificateReport Run<T>(
        InclusionCertificate certificate, IReadOnlyList<string> names, int dimension, bool isSplit,
        Func<int, Inclusion, Enlargement<T>, string?> refute, Func<InclusionSet, Enlargement<T>, ResidualSet> residuals)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(certificate);
        int count = certificate.Terms.AsSpan().Length;
        string? fault = count != names.Count ? Invariant($"the certificate has {count} terms, and the problem has {names.Count}.")
            : certificate.Step is > 0 and < double.PositiveInfinity ? null
            : "the step is not a positive number.";
        for (int i = 0; i < count && fault is null; i++)
        {
            fault = In(names[i], RefuteForm(certificate.Terms[i], dimension, isSplit));
        }

        if (fault is not null)
        {
            return new(CertificateKind.Optimality) { Reason = fault };
        }

        var enlargement = new Enlargement<T>(certificate.Step);
        for (int i = 0; i < count && fault is null; i++)
        {
            fault = In(names[i], refute(i, certificate.Terms[i], enlargement));
        }

        InclusionSet set = InclusionSet.Of(certificate);
        (ResidualSet claimed, ResidualSet found) = (certificate.Residuals, residuals(set, enlargement));

        // Projections in T, summed in another order, differ by the rounding of the vectors and not of the residuals.
        double rounding = 4 * set.Rounding<T>();
        fault ??= FormCheck.Mismatch("stationarity", claimed.Stationarity, found.Stationarity, Math.Min(rounding, claimed.Stationarity / 2))
            ?? FormCheck.Mismatch("consensus", claimed.Consensus, found.Consensus, rounding * certificate.Step)
            ?? FormCheck.Mismatch("epsilon", claimed.Epsilon, found.Epsilon, 1e-12 * found.Epsilon);
        return new(CertificateKind.Optimality)
        {
            Reason = fault,
            Stationarity = Math.Max(found.Stationarity, enlargement.Uncertainty),
            Consensus = found.Consensus,
            Epsilon = found.Epsilon,
            TakenOnTrust = enlargement.Trusted,
        };
    }

    /// <summary>Why a claimed ε is too small, or null.</summary>
    public static string? RefuteEpsilon<T>(string what, double claimed, double needed)
        where T : unmanaged, IFloatingPointIeee754<T> => Enlargement<T>.Covers(claimed, needed) ? null
        : double.IsFinite(needed) ? Invariant($"{what} needs an epsilon of {needed}, and {claimed} is claimed.")
        : $"{what} does not belong to the point.";

    /// <summary>The ergodic certificate of Algorithm 5, with the split of Theorem 4.4(b).</summary>
    public static CertificateReport Run<T>(TermList<T> terms, InclusionCertificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        string? Refute(int i, Inclusion term, Enlargement<T> enlargement)
        {
            T[] x = Copies.Narrow<T>(term.Point), g = Copies.Narrow<T>(term.SmoothValue), s = Copies.Narrow<T>(term.Value.Zip(term.SmoothValue, (u, part) => u - part).ToArray());
            double rest = Math.Max(0, term.Epsilon - term.SmoothEpsilon), size = Vectors<T>.Norm(g);
            double smooth = terms.SmoothOf(i) is ISmoothFunction<T> f ? enlargement.OfSmooth(f, x, g, term.SmoothEpsilon, terms.Label(i)) : size == 0 ? 0 : double.PositiveInfinity;
            double prox = terms.ProxOf(i) is IProxFunction<T> phi ? enlargement.OfProx(phi, x, s, rest, size) : Vectors<T>.Norm(s) == 0 ? 0 : double.PositiveInfinity;
            return RefuteEpsilon<T>("the smooth part", term.SmoothEpsilon, smooth) ?? RefuteEpsilon<T>("the whole value", term.Epsilon, term.SmoothEpsilon + prox);
        }

        return terms.HasMappedProx ? new(CertificateKind.Optimality) { Reason = "a problem with a proximal term of a map has no ergodic certificate." }
            : Run<T>(certificate, [.. Enumerable.Range(0, terms.Count).Select(terms.Label)], terms.Dimension, isSplit: true, Refute, (set, _) => set.SumResiduals<T>());
    }

    private static string? In(string name, string? fault) => fault is null ? null : $"in the term {name}, {fault}";

    private static string? RefuteForm(Inclusion? term, int n, bool isSplit) => term is null ? "it is missing."
        : FormCheck.Vector<double>(term.Point, n, "the point") ?? FormCheck.Vector<double>(term.Value, n, "the value")
            ?? FormCheck.Vector<double>(term.SmoothValue, isSplit ? n : 0, "the smooth part")
            ?? (term.Epsilon is >= 0 and < double.PositiveInfinity && term.SmoothEpsilon >= 0 && (isSplit || term.SmoothEpsilon == 0) ? null : "an epsilon is out of range.");
}
