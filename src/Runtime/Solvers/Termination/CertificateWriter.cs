using System.Collections.Immutable;

namespace Spingarn;

/// <summary>Turns a solve's last candidate, or its witness, into a certificate on the problem's own terms and coordinates.</summary>
/// <param name="evaluator">The user's terms.</param>
/// <param name="centred">The centred loss that the solve worked on, if any.</param>
internal sealed class CertificateWriter<T>(Evaluator<T> evaluator, CentredLoss<T>? centred = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Certificate Write(Candidate<T> candidate, double objective)
    {
        TermList<T> terms = evaluator.Terms;
        T[] x = Restore(candidate.BasePoint);
        ImmutableArray<double> basePoint = Copies.Frozen<T>(x);
        MappedTally<T>? tally = terms.HasMappedProx ? new(terms, basePoint) : null;
        ImmutableArray<TermCertificate>.Builder written = ImmutableArray.CreateBuilder<TermCertificate>(terms.Count);
        for (int i = 0; i < terms.Count; i++)
        {
            // An f of a slice that has no φ is taken at the base point, and needs no point of its own.
            Footprint<T> footprint = candidate.MayListSlice(i) ? Footprint<T>.Of(terms, i) : Footprint<T>.Whole(terms, i);
            TermCertificate term = footprint.Coordinates is not null && terms.ProxOf(i) is null ? new() : Explain(candidate, i, x);
            term = footprint.WithSubgradient(term, x, evaluator.Scratch);
            written.Add(tally?.Add(i, term) ?? term);
        }

        var certificate = new Certificate
        {
            IsSinglePrecision = typeof(T) == typeof(float),
            BasePoint = basePoint,
            Solution = tally is null ? Copies.Frozen<T>(Restore(candidate.Answer)) : basePoint,
            Steps = Copies.Frozen(candidate.SharedSteps),
            Terms = written.MoveToImmutable(),
            Objective = objective,
        };
        return tally?.Claim(certificate) ?? Residuals.Claim(certificate);
    }

    public Certificate WriteWitness(IWitnessFinder<T> finder, SolveStatus status)
    {
        var certificate = new Certificate
        {
            IsSinglePrecision = typeof(T) == typeof(float),
            BasePoint = Copies.Frozen<T>(Restore(finder.Point)),
        };
        return status == SolveStatus.Unbounded
            ? certificate with { Kind = CertificateKind.Unboundedness, Direction = Copies.Frozen<T>(Restore(finder.Direction)) }
            : certificate with { Kind = CertificateKind.Infeasibility, Terms = finder.Normals() };
    }

    private T[] Restore(ReadOnlySpan<T> point)
    {
        T[] own = point.ToArray();
        centred?.Restore(own);
        return own;
    }

    private TermCertificate Explain(Candidate<T> candidate, int term, T[] x)
    {
        (T[] point, TermCertificate explained) = candidate.Explain(term);
        if (evaluator.Terms.MapOf(term) is null)
        {
            centred?.Restore(point);
        }

        // Beside a mapped φ every f is taken at x itself.
        double epsilon = 0;
        if (!evaluator.Terms.HasMappedProx && evaluator.Terms.SmoothOf(term) is ISmoothFunction<T> f)
        {
            var gradient = new T[x.Length];
            epsilon = evaluator.Compare(f, x, evaluator.Tangent(f, x, gradient), gradient, point).Epsilon;
        }

        return explained with { Point = Copies.Frozen<T>(point), Epsilon = epsilon };
    }
}
