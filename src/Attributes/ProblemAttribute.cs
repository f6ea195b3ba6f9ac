namespace Spingarn;

/// <summary>
/// Marks a partial class whose <see cref="SmoothAttribute"/> and <see cref="ProxAttribute"/> members are the terms of
/// <c>minimize Σ f_i(x) + φ_i(x)</c>. The generator adds <c>CreateSolver</c> and <c>Describe</c> to the class.
/// </summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ProblemAttribute : Attribute
{
    /// <summary>
    /// The length of x. With it, small problems are unrolled; without it, <c>CreateSolver</c> and <c>Describe</c> take
    /// the dimension as an argument.
    /// </summary>
    public int Dimension { get; set; }
}
