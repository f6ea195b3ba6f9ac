namespace Spingarn;

/// <summary>
/// Algorithm 4, inexact operator splitting, for 0 ∈ ΣT_i(x), with y starting at zero. With σ = 0 it is Spingarn's own method,
/// and with <see cref="InclusionOptions.SigmaHat"/> it is split-sPIM(ε).
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class OperatorSplitting<T> : InclusionSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T step;
    private readonly AlignedBuffer<T> duals;
    private readonly AlignedBuffer<T> rows;

    /// <summary>Runs on step·T_i, which have the same solutions. Certificates are in the units of T_i.</summary>
    public OperatorSplitting(IReadOnlyList<MonotoneOperator<T>> operators, double step = 1)
        : base(OraclesOf(OperatorArguments.Summands(operators)), operators[0].Dimension) =>
        (this.step, duals, rows) = (OperatorArguments.Step<T>(step), new(operators.Count, Dimension), new(4, Dimension));

    /// <summary>The paper's y_i.</summary>
    public ReadOnlySpan<T> Dual(int term) => (uint)term < duals.Rows ? duals[term] : throw new ArgumentOutOfRangeException(nameof(term));

    private protected override void Begin() => duals.All.Clear();

    private protected override T? Advance(int k)
    {
        // Step 1: u_i = x + y_i − x̃_i ∈ T_i^ε(x̃_i) with ε_i ≤ σ²/2·‖x̃_i − x‖². The variant allows error in the equation too.
        bool isVariant = Options.SigmaHat is not null;
        Span<T> x = State, z = rows[0], meanPoint = rows[1], meanU = rows[2];
        T share = Scalar.From<T>(1.0 / Oracles.Length);
        rows.Padded(1, 2).Clear();
        for (int i = 0; i < Oracles.Length; i++)
        {
            Vectors<T>.AddScaled(x, T.One, duals[i], z);
            if (!Resolve(Oracles[i], z, step, guess: x, closesEquation: !isVariant))
            {
                return null;
            }

            Vectors<T>.AddScaled(meanPoint, share, Oracles[i].Point, meanPoint);
            Vectors<T>.AddScaled(meanU, share * step, Oracles[i].Value, meanU);
        }

        // Step 2: x is the mean of the x̃_i, and y_i is u_i less the mean of the u_i. The variant takes the extragradient
        // form, x less the mean of the u_i and y_i + mean − x̃_i, which is the same when the equations are exact.
        Vectors<T>.AddScaled(isVariant ? x : meanPoint, isVariant ? T.NegativeOne : T.Zero, meanU, x);
        for (int i = 0; i < Oracles.Length; i++)
        {
            if (isVariant)
            {
                Vectors<T>.AddScaled(meanPoint, T.NegativeOne, Oracles[i].Point, z);
                Vectors<T>.AddScaled(duals[i], T.One, z, duals[i]);
            }
            else
            {
                Vectors<T>.Scale(step, Oracles[i].Value, z);
                Vectors<T>.AddScaled(z, T.NegativeOne, meanU, duals[i]);
            }
        }

        return step;
    }

    // ‖x̃_i − x‖², and for the variant ‖u_i − y_i‖², where y_i = z − x.
    private protected override (double First, double Second) Lengths(Oracle<T> oracle, ReadOnlySpan<T> z, T step)
    {
        Vectors<T>.AddScaled(State, step, oracle.Value, rows[3]);
        return (Math.Pow(Vectors<T>.Distance(oracle.Point, State), 2), Math.Pow(Vectors<T>.Distance(rows[3], z), 2));
    }

    private static Oracle<T>[] OraclesOf(MonotoneOperator<T>[] operators) => [.. operators.Select((member, i) => new Oracle<T>(member, OperatorArguments.Label(operators, i)))];
}
