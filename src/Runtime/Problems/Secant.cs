namespace Spingarn;

/// <summary>How a smooth f bends between x and a point x̃.</summary>
/// <param name="Excess">f(x̃) − f(x) − ⟨∇f(x), x̃ − x⟩ as computed, with whatever cancellation did to it.</param>
/// <param name="Bend">⟨∇f(x̃) − ∇f(x), x̃ − x⟩.</param>
/// <param name="SquaredLength">‖x̃ − x‖².</param>
internal readonly record struct Secant(double Excess, double Bend, double SquaredLength)
{
    /// <summary>
    /// The paper's ε′. By convexity it lies between zero and the bend, which cancellation in the values does not touch,
    /// so the bend stands in when the excess falls outside.
    /// </summary>
    public double Epsilon => Excess >= 0 && Excess <= Bend ? Excess : double.IsNaN(Excess) ? Excess : Math.Max(Bend, 0);
}
