using System.Collections.Immutable;

namespace Spingarn;

/// <summary>An approximate solution in the paper's own terms: one iterate of Algorithms 1 to 4, or the ergodic mean of those of 1 to 5.</summary>
public sealed record InclusionCertificate
{
    /// <summary>One inclusion, or in Algorithms 4 and 5 one for each term.</summary>
    public ImmutableArray<Inclusion> Terms { get; init; } = [];

    /// <summary>The step λ, or the mean step. It sets how finely the values are resolved.</summary>
    public double Step { get; init; }

    /// <summary>The claimed residuals. The stationarity is never below its rounding.</summary>
    public ResidualSet Residuals { get; init; }

    /// <inheritdoc/>
    public bool Equals(InclusionCertificate? other) => other is not null && Terms.AsSpan().SequenceEqual(other.Terms.AsSpan()) && Step == other.Step && Residuals == other.Residuals;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Step, Residuals);

    /// <summary>The claim in one line.</summary>
    public override string ToString() => $"Certificate of {Residuals}";
}
