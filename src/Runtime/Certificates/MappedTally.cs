namespace Spingarn;

/// <summary>Sums up <see cref="MappedResiduals"/> term by term, so that a writer need not return to many terms that have left the cache.</summary>
internal sealed class MappedTally<T>(TermList<T> terms, System.Collections.Immutable.ImmutableArray<double> basePoint)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private double consensus;

    /// <summary>The rounding of each coordinate of Σu_i. The multiplier of a box is tested exactly, so its step plays no part.</summary>
    public double[] Floor { get; } = new double[terms.Dimension];

    /// <summary>The tally of a well-formed certificate.</summary>
    public static MappedTally<T> Of(TermList<T> terms, Certificate certificate)
    {
        var tally = new MappedTally<T>(terms, certificate.BasePoint);
        for (int i = 0; i < terms.Count; i++)
        {
            tally.Add(i, certificate.Terms[i]);
        }

        return tally;
    }

    /// <summary>Counts a term, and returns it.</summary>
    public TermCertificate Add(int i, TermCertificate term)
    {
        if (!term.Point.IsDefaultOrEmpty)
        {
            var own = new double[term.Point.Length];
            Residuals.AddRounding(terms.ProxOf(i) is null or Bounds<T> ? own : term.Point.AsSpan(), term.ProxSubgradient.AsSpan(), term.Steps.AsSpan(), own, Scalar.Epsilon<T>());
            MappedResiduals.AddPulledBack(terms.MapOf(i), own, Floor, Entrywise.Absolute);
            consensus = Math.Max(consensus, Vectors<double>.Distance(term.Point.AsSpan(), MappedResiduals.Image(terms.MapOf(i), basePoint.AsSpan())));
        }

        return term;
    }

    /// <summary>The certificate of those terms, with the residuals that its own numbers and the maps give as its claims.</summary>
    public Certificate Claim(Certificate certificate) => Residuals.Claim(certificate, Floor, consensus);
}
