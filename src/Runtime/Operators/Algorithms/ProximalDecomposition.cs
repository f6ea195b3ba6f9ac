namespace Spingarn;

/// <summary>
/// Algorithm 3, the second inexact partial inverse method, which keeps the equation exact and has all its error in ε. With
/// σ = 0 it is Spingarn's own method.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ProximalDecomposition<T> : InclusionSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Subspace<T> subspace;
    private readonly T step;
    private readonly AlignedBuffer<T> rows;

    /// <inheritdoc cref="PartialInverseMethod{T}(MonotoneOperator{T}, Subspace{T}, double)"/>
    public ProximalDecomposition(MonotoneOperator<T> monotone, Subspace<T> subspace, double step = 1)
        : base([new(OperatorArguments.Matching(monotone, subspace), monotone.Name)], monotone.Dimension) =>
        (this.subspace, this.step, rows) = (subspace, OperatorArguments.Step<T>(step), new(2, Dimension));

    private Span<T> Projection => rows[0];

    private protected override void Begin()
    {
        if (Options.SigmaHat is not null)
        {
            throw new ArgumentException("Algorithm 3 has no variant under the other error rule. PartialInverseMethod with SigmaHat is sPIM(ε).");
        }
    }

    private protected override T? Advance(int k)
    {
        // Step 1: u = x − x̃ ∈ T^ε(x̃) with ε ≤ σ²/2·‖x̃ − P_V(x)‖².
        Span<T> x = State, u = rows[1];
        subspace.Project(x, Projection);
        if (!Resolve(Oracles[0], x, step, guess: Projection, closesEquation: true))
        {
            return null;
        }

        // Step 2: x ← P_V(x̃) + P_V⊥(u).
        Vectors<T>.AddScaled(x, T.NegativeOne, Oracles[0].Point, u);
        subspace.Exchange(Oracles[0].Point, u, x, rows[0]);
        return step;
    }

    private protected override (double First, double Second) Lengths(Oracle<T> oracle, ReadOnlySpan<T> z, T step) => (Math.Pow(Vectors<T>.Distance(oracle.Point, Projection), 2), 0);

    private protected override ResidualSet ResidualsOf(InclusionSet set) => subspace.Residuals(set, rows[0], rows[1]);
}
