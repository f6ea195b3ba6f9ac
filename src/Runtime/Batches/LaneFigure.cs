namespace Spingarn;

/// <summary>What a lane holds once.</summary>
internal enum LaneFigure
{
    /// <summary>What a simplex makes the coordinates add up to, or zero if there is none.</summary>
    Total,

    /// <summary>That total less the present sum, or zero.</summary>
    Shortfall,

    /// <summary>The multiplier of the sum, or zero.</summary>
    Multiplier,

    /// <summary>The number of steps so far.</summary>
    Steps,

    /// <summary>
    /// The smallest <see cref="LaneField.Reach"/> of the last step. Below one, the step did not get to the minimum of its face.
    /// </summary>
    Reach,

    /// <summary>The left side of the first stop test: Σ(|r_j| + rounding_j)·|x_j|.</summary>
    Gap,

    /// <summary>The least √G with which every coordinate passes the second.</summary>
    Imbalance,

    /// <summary>S, the size of the objective's parts.</summary>
    Size,

    /// <summary>Σ noise_j·|x_j| for the noise of the residual, or infinity if some residual is more than noise.</summary>
    NoiseWorth,

    /// <summary>Σ(|r_j| + noise_j)²/H_jj.</summary>
    SquaredNoise,

    /// <summary>Σ|g_j|·|x_j|.</summary>
    Sensitivity,

    /// <summary>The least share of its diagonal entry that a pivot of the whole Hessian keeps.</summary>
    LeastPivot,

    /// <summary>‖x‖₁.</summary>
    Length,

    /// <summary>The objective without its constant.</summary>
    Objective,

    /// <summary>‖r‖, or its rounding if that is larger.</summary>
    Stationarity,
    Count,
}
