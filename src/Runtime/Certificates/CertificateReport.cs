using static System.FormattableString;

namespace Spingarn;

/// <summary>The checker's verdict, with the figures as it recomputed them. Those that do not apply are NaN.</summary>
public sealed class CertificateReport
{
    internal CertificateReport(CertificateKind kind) => Kind = kind;

    /// <summary>What the certificate set out to prove.</summary>
    public CertificateKind Kind { get; }

    /// <summary>
    /// Whether every claim of the certificate holds for this problem. A valid certificate of an unfinished solve proves
    /// large residuals: read them, or <see cref="LowerBound"/>, to learn how good the point is.
    /// </summary>
    public bool IsValid => Reason is null;

    /// <summary>Why the certificate is not valid, or null if it is.</summary>
    public string? Reason { get; internal init; }

    /// <summary>The objective at the certificate's solution, without the constraints.</summary>
    public double Objective { get; internal init; } = double.NaN;

    /// <summary>The largest distance from the solution to a constraint.</summary>
    public double ConstraintViolation { get; internal init; } = double.NaN;

    /// <summary>‖Σu_i‖ from gradients that the checker evaluated, or its rounding if that is larger: the paper's ρ.</summary>
    public double Stationarity { get; internal init; } = double.NaN;

    /// <summary>max‖x̃_i − x̃_l‖, or beyond 16 terms a bound on it: the paper's δ.</summary>
    public double Consensus { get; internal init; } = double.NaN;

    /// <summary>Σε_i: the paper's ε.</summary>
    public double Epsilon { get; internal init; } = double.NaN;

    /// <summary>A number that the optimum is not below, or null if nothing says how far away a solution can lie.</summary>
    public double? LowerBound { get; internal init; }

    /// <summary>
    /// For a valid witness of infeasibility, the distance from the origin within which the constraints are proved to have no
    /// common point. It is at least 1e10 times the scale of their data, and infinite if the proof holds everywhere.
    /// </summary>
    public double InfeasibilityRadius { get; internal init; } = double.NaN;

    /// <summary>The claims that the checker had no way to test, in words. A valid certificate proves its residuals if these hold.</summary>
    public IReadOnlyList<string> TakenOnTrust { get; internal init; } = [];

    private string Within => double.IsFinite(InfeasibilityRadius) ? Invariant($" within {InfeasibilityRadius:g3} of the origin") : "";

    /// <summary>The verdict and the figures in one line.</summary>
    public override string ToString() => !IsValid ? $"Invalid: {Reason}"
        : Kind == CertificateKind.Infeasibility ? "Valid: the constraints have no point in common" + Within
        : Kind == CertificateKind.Unboundedness ? "Valid: the objective falls without limit along a ray"
        : double.IsNaN(Objective) ? $"Valid: {Residuals.Format(Stationarity, Consensus, Epsilon)}{string.Concat(TakenOnTrust.Select(claim => "; on trust, " + claim))}"
        : Invariant($"Valid: objective {Objective:G10}, {(LowerBound is double bound ? Invariant($"optimum at least {bound:G10}") : "no lower bound")}, ")
            + Residuals.Format(Stationarity, Consensus, Epsilon);
}
