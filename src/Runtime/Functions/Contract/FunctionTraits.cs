namespace Spingarn;

/// <summary>What a function promises about itself. Solvers and the checker rely on each promise, and do without those that are not made.</summary>
[Flags]
public enum FunctionTraits
{
    /// <summary>Only that it is convex.</summary>
    None = 0,

    /// <summary>It is nowhere below zero. Every constraint is, without saying so.</summary>
    NonNegative = 1,

    /// <summary>f(t·x) = t·f(x) for t ≥ 0, as for a norm or a cone. It is then its own slope at infinity, and its conjugate is a constraint.</summary>
    Homogeneous = 2,

    /// <summary><see cref="IProxFunction{T}.DiagonalProx"/> takes a step for each coordinate, so the units of x do not matter.</summary>
    DiagonalSteps = 4,

    /// <summary>It is a sum of functions of one coordinate each, and takes diagonal steps. Such a penalty merges with bounds.</summary>
    Separable = 8 | DiagonalSteps,

    /// <summary>Its Hessian is constant.</summary>
    Quadratic = 16,

    /// <summary><see cref="ISmoothFunction{T}.AddCurvature"/> gives the diagonal of the Hessian, or a bound on it that holds everywhere.</summary>
    KnownCurvature = 32,

    /// <summary><see cref="IProxFunction{T}.Conjugate"/> gives the value of the conjugate.</summary>
    KnownConjugate = 64,
}
