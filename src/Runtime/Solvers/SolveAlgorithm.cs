namespace Spingarn;

/// <summary>An algorithm that takes part in a solve. docs/methods.md says which ones a problem gets.</summary>
public enum SolveAlgorithm
{
    /// <summary>No solve has run.</summary>
    None,

    /// <summary>Algorithm 5 of the paper, to the letter.</summary>
    Spingarn,

    /// <summary>Algorithm 5 on merged terms, with steps that adapt and Anderson extrapolation.</summary>
    ForwardBackward,

    /// <summary>The alternating direction method of multipliers, for a φ that applies to a map.</summary>
    Admm,

    /// <summary>The active-set method that polishes a small quadratic problem without maps.</summary>
    PrimalActiveSet,

    /// <summary>The method of Goldfarb and Idnani, for a small definite quadratic problem with bounds on maps.</summary>
    DualActiveSet,

    /// <summary>Semismooth Newton steps on the augmented Lagrangian, which polish ADMM's iterates.</summary>
    SemismoothNewton,

    /// <summary>The active-set method that solves one instance of a batch in each vector lane.</summary>
    Lanes,
}
