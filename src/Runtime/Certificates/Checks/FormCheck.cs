using System.Collections.Immutable;
using static System.FormattableString;

namespace Spingarn;

/// <summary>Whether a certificate has the precision, the sizes and the parts that its problem and its kind call for.</summary>
internal static class FormCheck
{
    /// <summary>What is wrong, or null.</summary>
    public static string? Refute<T>(TermList<T> terms, Certificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (certificate.IsSinglePrecision != (typeof(T) == typeof(float)))
        {
            return $"the certificate is for a problem in {(certificate.IsSinglePrecision ? "float" : "double")}, and this one is not.";
        }

        if (!Enum.IsDefined(certificate.Kind))
        {
            return "the certificate is of no known kind.";
        }

        bool isOptimality = certificate.Kind == CertificateKind.Optimality;
        int n = terms.Dimension, m = certificate.Terms.AsSpan().Length;
        string? fault = Vector<T>(certificate.BasePoint, n, "the base point")
            ?? Vector<T>(certificate.Direction, certificate.Kind == CertificateKind.Unboundedness ? n : 0, "the direction")
            ?? Vector<T>(certificate.Solution, isOptimality ? n : 0, "the solution")
            ?? Vector<T>(certificate.Steps, isOptimality && !terms.HasMappedProx ? n : 0, "the vector of steps");
        bool hasTerms = isOptimality || (certificate.Kind == CertificateKind.Infeasibility && terms.HasMappedProx);
        bool claimsMore = (!hasTerms && m > 0) || (!isOptimality && CertificateFormat.Figures(certificate).Any(figure => figure.Value != 0));
        if (fault is not null || claimsMore || !hasTerms)
        {
            return fault ?? (claimsMore ? "it has terms, an objective or residuals, which this witness has no use for." : null);
        }

        if (m != terms.Count)
        {
            return Invariant($"the certificate has {m} terms, and the problem has {terms.Count}.");
        }

        fault = certificate.Steps.Any(step => step <= 0) ? "a step is not positive." : null;
        for (int i = 0; i < m && fault is null; i++)
        {
            TermCertificate term = certificate.Terms[i];
            fault = term is null ? "it is missing." : RefuteTerm(terms, i, term, isOptimality);
            fault = fault is null ? null : $"in the term {terms.Label(i)}, {fault}";
        }

        return fault;
    }

    public static string? Mismatch(string name, double claimed, double found, double allowed) =>
        claimed == found || (double.IsFinite(found) && Math.Abs(claimed - found) <= allowed) ? null : Invariant($"the claimed {name} is {claimed}, but it is {found}.");

    public static string? Vector<T>(ImmutableArray<double> values, int length, string name)
        where T : unmanaged
    {
        ReadOnlySpan<double> span = values.AsSpan();
        if (span.Length != length)
        {
            return Invariant($"{name} has {span.Length} entries instead of {length}.");
        }

        for (int j = 0; j < span.Length; j++)
        {
            if (!double.IsFinite(span[j]) || Scalar.From<T>(span[j]).Widen() != span[j])
            {
                return Invariant($"entry {j} of {name}, {span[j]}, is not a finite number of the problem's precision.");
            }
        }

        return null;
    }

    private static string? RefuteTerm<T>(TermList<T> terms, int i, TermCertificate term, bool isOptimality)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int listed = term.Coordinates.AsSpan().Length;
        if (!term.FitsIn(isOptimality ? terms.Dimension : 0))
        {
            return isOptimality ? "the coordinates do not ascend inside x." : "a witness has no coordinates.";
        }

        bool hasPoint = isOptimality ? listed == 0 || terms.ProxOf(i) is not null : terms.ProxOf(i)?.IsConstraint == true;
        int length = hasPoint ? terms.MapOf(i)?.Rows ?? terms.Dimension : 0;
        const string Name = "the prox's subgradient";
        return Vector<T>(term.Point, length, "the point") ?? Vector<double>(term.Subgradient, listed > 0 ? listed : isOptimality ? terms.Dimension : 0, "the subgradient")
            ?? (terms.HasMappedProx ? Vector<double>(term.ProxSubgradient, length, Name) : Vector<T>(term.ProxSubgradient, length, Name))
            ?? Vector<T>(term.Steps, isOptimality && terms.HasMappedProx ? length : 0, "the vector of steps")
            ?? (!term.Steps.IsDefault && term.Steps.Any(step => step <= 0) ? "a step is not positive." : !isOptimality && term.Epsilon != 0 ? "a witness has no epsilon." : null);
    }
}
