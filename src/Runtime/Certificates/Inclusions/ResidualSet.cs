namespace Spingarn;

/// <summary>The paper's three residuals, or bounds on them.</summary>
/// <param name="Stationarity">ρ: ‖v‖ in Algorithm 1, ‖P_V u‖ in Algorithms 2 and 3, ‖Σu_i‖ in 4 and 5.</param>
/// <param name="Consensus">δ: zero in Algorithm 1, ‖x̃ − P_V x̃‖ in Algorithms 2 and 3, max‖x̃_i − x̃_l‖ in 4 and 5.</param>
/// <param name="Epsilon">ε, summed over the terms.</param>
public readonly record struct ResidualSet(double Stationarity, double Consensus, double Epsilon)
{
    /// <summary>Whether each residual is at most its bound.</summary>
    public bool IsWithin(ResidualSet bounds) => Stationarity <= bounds.Stationarity && Consensus <= bounds.Consensus && Epsilon <= bounds.Epsilon;

    /// <summary>The figures in one line.</summary>
    public override string ToString() => Residuals.Format(Stationarity, Consensus, Epsilon);
}
