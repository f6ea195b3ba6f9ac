namespace Spingarn;

/// <summary>A move Δx of the base point, and the change Δg of the gradient over it.</summary>
/// <param name="Slope">⟨g, Δx⟩ at its start.</param>
/// <param name="ResidualSlope">⟨u, Δx⟩ at its start plus the same at its end.</param>
/// <param name="Bend">⟨Δg, Δx⟩.</param>
/// <param name="SquaredLength">‖Δx‖² in the norm of Λ⁻¹.</param>
/// <param name="SquaredChange">‖Δg‖² in the norm of Λ.</param>
/// <param name="Rounding">The rounding of the slope and the bend.</param>
internal readonly record struct Move(double Slope, double ResidualSlope, double Bend, double SquaredLength, double SquaredChange, double Rounding)
{
    /// <summary>Whether the bend stands clear of its rounding.</summary>
    public bool IsCurved => Bend > 8 * Rounding;

    /// <summary>Whether the move was long enough to show that the step times the curvature is small.</summary>
    public bool IsFlat => Math.Abs(Bend) + (8 * Rounding) < 0.01 * SquaredLength;

    /// <summary>The step times a curvature that leans toward the stiffest direction in the move.</summary>
    public double PeakStiffness => SquaredChange / Bend;
}
