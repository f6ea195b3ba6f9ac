namespace Spingarn;

/// <summary>How a solve knows that its objective is within the tolerance of the optimum.</summary>
public enum GapEvidence
{
    /// <summary>It does not: it did not converge, or an absolute tolerance replaced that part of the test.</summary>
    None,

    /// <summary>From the residuals and the curvature that was measured near the solution.</summary>
    Estimated,

    /// <summary>From a lower bound on the optimum, which holds if the functions keep their promises.</summary>
    Proved,
}
