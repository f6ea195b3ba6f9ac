namespace Spingarn;

/// <summary>
/// Algorithm 2, the inexact partial inverse method, for x ∈ V, u ∈ V⊥, u ∈ T(x). With <see cref="InclusionOptions.SigmaHat"/>
/// it is sPIM(ε).
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class PartialInverseMethod<T> : InclusionSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Subspace<T> subspace;
    private readonly T step;
    private readonly AlignedBuffer<T> rows;

    /// <summary>Runs on step·T, which has the same solutions x. Certificates are in the units of T.</summary>
    public PartialInverseMethod(MonotoneOperator<T> monotone, Subspace<T> subspace, double step = 1)
        : base([new(OperatorArguments.Matching(monotone, subspace), monotone.Name)], monotone.Dimension) =>
        (this.subspace, this.step, rows) = (subspace, OperatorArguments.Step<T>(step), new(4, Dimension));

    // P_V(x̃) + P_V⊥(u) and P_V(u) + P_V⊥(x̃): the z̃ and v of Proposition 3.5.
    private Span<T> Point => rows[0];

    private Span<T> Value => rows[1];

    private protected override T? Advance(int k)
    {
        // Step 1: u ∈ T^ε(x̃) with ‖u + x̃ − x‖² + 2ε ≤ σ²‖P_V(x̃) + P_V⊥(u) − x‖².
        Span<T> x = State, guess = rows[2];
        subspace.Project(x, guess);
        if (!Resolve(Oracles[0], x, step, guess, closesEquation: false))
        {
            return null;
        }

        // Step 2: x ← x − [P_V(u) + P_V⊥(x̃)].
        Vectors<T>.AddScaled(x, T.NegativeOne, Value, x);
        return step;
    }

    // The two add up to sPIM(ε)'s ‖x̃ − P_V(x)‖² + ‖u − P_V⊥(x)‖².
    private protected override (double First, double Second) Lengths(Oracle<T> oracle, ReadOnlySpan<T> z, T step)
    {
        Span<T> u = rows[3];
        Vectors<T>.Scale(step, oracle.Value, u);
        subspace.Exchange(oracle.Point, u, Point, Value);
        return (Math.Pow(Vectors<T>.Distance(Point, z), 2), Math.Pow(Vectors<T>.Norm(Value), 2));
    }

    private protected override ResidualSet ResidualsOf(InclusionSet set) => subspace.Residuals(set, rows[2], rows[3]);
}
