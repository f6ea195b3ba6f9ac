namespace Spingarn;

/// <summary>The iteration that a solve runs. Both end in the same kind of certificate.</summary>
public enum Method
{
    /// <summary>Algorithm 5 with merged terms, steps that scale themselves, and safeguarded extrapolation.</summary>
    Accelerated,

    /// <summary>Algorithm 5 to the letter, with λ = σ²/max L_i. It needs the Lipschitz constant of every smooth term.</summary>
    Plain,
}
