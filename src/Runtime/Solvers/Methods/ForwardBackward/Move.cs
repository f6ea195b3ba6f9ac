namespace Spingarn;

/// <summary>A move Δx of the base point, and the change Δg of the gradient over it.</summary>
/// <param name="Slope">⟨g, Δx⟩ at its start.</param>
/// <param name="ResidualSlope">⟨u, Δx⟩ at its start plus the same at its end.</param>
/// <param name="Curvature">⟨Δg, Δx⟩.</param>
/// <param name="SquaredLength">‖Δx‖² in the norm of Λ⁻¹.</param>
/// <param name="SquaredChange">‖Δg‖² in the norm of Λ.</param>
/// <param name="Rounding">The rounding of the slope and the curvature.</param>
internal readonly record struct Move(
    double Slope, double ResidualSlope, double Curvature, double SquaredLength, double SquaredChange, double Rounding)
{
    /// <summary>A number counts above this many times its rounding.</summary>
    public const double Margin = 8;

    // A step a hundredth of the longest stable one can grow severalfold without risk.
    private const double FlatShare = 0.01;

    /// <summary>Whether the curvature stands clear of its rounding.</summary>
    public bool IsCurved => Curvature > Margin * Rounding;

    /// <summary>Whether the move was long enough to show that the step times the curvature is small.</summary>
    public bool IsFlat => Math.Abs(Curvature) + (Margin * Rounding) < FlatShare * SquaredLength;

    /// <summary>The step times a curvature that leans toward the stiffest direction in the move.</summary>
    public double PeakStiffness => SquaredChange / Curvature;
}
