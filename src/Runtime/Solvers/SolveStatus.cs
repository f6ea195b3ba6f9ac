namespace Spingarn;

/// <summary>Why a solve ended. Only <see cref="Converged"/> says that x is a solution.</summary>
public enum SolveStatus
{
    // There is no zero, so a default result claims nothing.

    /// <summary>The residuals, with their rounding, are within the tolerances.</summary>
    Converged = 1,

    /// <summary><see cref="SolveOptions.MaxIterations"/> was reached.</summary>
    IterationLimit,

    /// <summary><see cref="SolveOptions.TimeLimit"/> was reached.</summary>
    TimeLimit,

    /// <summary>The cancellation token was cancelled.</summary>
    Cancelled,

    /// <summary>The tolerance is finer than rounding lets the residuals show, and they have stopped improving.</summary>
    PrecisionLimit,

    /// <summary>The constraints have no point in common. The certificate holds a witness.</summary>
    Infeasible,

    /// <summary>The objective falls without limit along a ray. The certificate holds the ray.</summary>
    Unbounded,

    /// <summary>A gradient changed faster than the Lipschitz constants allow. Only <see cref="Method.Plain"/> relies on them.</summary>
    LipschitzViolated,

    /// <summary>A function gave NaN or an infinity. x is the last finite point, or the start if there was none.</summary>
    NumericalFailure,

    /// <summary>In Algorithms 1 to 4, an operator's resolvent could not meet the relative-error test. The result names it.</summary>
    ErrorTestFailed,
}
