using System.Collections.Immutable;

namespace Spingarn;

/// <summary>
/// The evidence behind a solve, which <see cref="CertificateChecker"/> verifies without the solver. Its numbers are
/// doubles, which hold floats exactly. Equality compares their bits.
/// </summary>
public sealed partial record Certificate
{
    /// <summary>What it proves. A witness of infeasibility has only a base point; one of unboundedness also has a direction.</summary>
    public CertificateKind Kind { get; init; }

    /// <summary>Whether the problem computes in <see cref="float"/>.</summary>
    public bool IsSinglePrecision { get; init; }

    /// <summary>The point where the gradients were taken; or the point between the constraints; or the start of the ray.</summary>
    public ImmutableArray<double> BasePoint { get; init; } = [];

    /// <summary>The direction of the ray.</summary>
    public ImmutableArray<double> Direction { get; init; } = [];

    /// <summary>The x that the solve returned, which is the point of the primary term.</summary>
    public ImmutableArray<double> Solution { get; init; } = [];

    /// <summary>The step λ of each coordinate. It sets how finely the subgradients are resolved.</summary>
    public ImmutableArray<double> Steps { get; init; } = [];

    /// <summary>One entry for each term of the problem.</summary>
    public ImmutableArray<TermCertificate> Terms { get; init; } = [];

    /// <summary>The claimed objective at <see cref="Solution"/>.</summary>
    public double Objective { get; init; }

    /// <summary>The claimed ‖Σu_i‖, or its rounding if that is larger.</summary>
    public double Stationarity { get; init; }

    /// <summary>The claimed rounding of ‖Σu_i‖, which follows from the points and the steps.</summary>
    public double Rounding { get; init; }

    /// <summary>The claimed max‖x̃_i − x̃_l‖, or beyond 16 terms a bound on it.</summary>
    public double Consensus { get; init; }

    /// <summary>The claimed Σε_i.</summary>
    public double Epsilon { get; init; }

    /// <inheritdoc/>
    public bool Equals(Certificate? other) => other is not null && Kind == other.Kind && IsSinglePrecision == other.IsSinglePrecision
        && Bits.Equal(BasePoint, other.BasePoint) && Bits.Equal(Direction, other.Direction)
        && Bits.Equal(Solution, other.Solution) && Bits.Equal(Steps, other.Steps)
        && Terms.AsSpan().SequenceEqual(other.Terms.AsSpan())
        && Bits.Equal([Objective, Stationarity, Consensus, Epsilon, Rounding], [other.Objective, other.Stationarity, other.Consensus, other.Epsilon, other.Rounding]);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Kind, BasePoint.AsSpan().Length, Objective, Stationarity);

    /// <summary>The claim in one line.</summary>
    public override string ToString() => Kind == CertificateKind.Optimality
        ? FormattableString.Invariant($"Certificate of objective {Objective:G10}, {Residuals.Format(Stationarity, Consensus, Epsilon)}")
        : $"Certificate of {Kind.ToString().ToLowerInvariant()}";
}
