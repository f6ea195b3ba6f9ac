using static System.FormattableString;

namespace Spingarn;

/// <summary>How a run of Algorithms 1 to 4 ended.</summary>
public readonly record struct InclusionResult
{
    /// <summary>Why it ended. <see cref="SolveStatus.Converged"/> means that the pointwise or the ergodic residuals are within the tolerances.</summary>
    public SolveStatus Status { get; init; }

    /// <summary>The iterations that were begun. After a failure, the last is the one that failed.</summary>
    public int Iterations { get; init; }

    /// <summary>The attempts of all resolvents together: the inner iterations.</summary>
    public long Attempts { get; init; }

    /// <summary>The residuals of the pointwise certificate, or NaN if no iteration was finished.</summary>
    public ResidualSet Pointwise { get; init; }

    /// <summary>The residuals of the ergodic certificate.</summary>
    public ResidualSet Ergodic { get; init; }

    /// <summary>Whether the returned x is the ergodic point, because that met the tolerances first.</summary>
    public bool IsErgodic { get; init; }

    /// <summary>After <see cref="SolveStatus.ErrorTestFailed"/> or <see cref="SolveStatus.NumericalFailure"/>, the operator at fault.</summary>
    public string? FailedOperator { get; init; }

    /// <summary>The status and the figures in one line.</summary>
    public override string ToString() => FailedOperator is not null ? Invariant($"{Status} in {FailedOperator} at iteration {Iterations}")
        : Invariant($"{(Status == 0 ? "Running" : Status)} after {Iterations} iterations and {Attempts} attempts: {(IsErgodic ? $"ergodic {Ergodic}" : Pointwise)}");
}
