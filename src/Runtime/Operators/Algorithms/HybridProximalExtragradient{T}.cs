namespace Spingarn;

/// <summary>
/// Algorithm 1, the hybrid proximal extragradient method, for 0 ∈ T(z). With an exact resolvent it is the proximal point
/// method; <see cref="HybridProximalExtragradient"/> makes its other instances.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class HybridProximalExtragradient<T> : InclusionSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Func<int, InclusionOptions, double> steps;

    /// <summary>With one λ for all iterations.</summary>
    public HybridProximalExtragradient(MonotoneOperator<T> monotone, double step = 1)
        : this(monotone, _ => step) => OperatorArguments.Step<T>(step);

    /// <summary>With λ_k as a function of k, which starts at 1.</summary>
    public HybridProximalExtragradient(MonotoneOperator<T> monotone, Func<int, double> step)
        : this(monotone ?? throw new ArgumentNullException(nameof(monotone)), null, (k, _) => step(k)) => ArgumentNullException.ThrowIfNull(step);

    internal HybridProximalExtragradient(MonotoneOperator<T> monotone, Resolvent<T>? resolvent, Func<int, InclusionOptions, double> steps)
        : base([new(monotone, monotone.Name, resolvent)], monotone.Dimension) => this.steps = steps;

    private protected override T? Advance(int k)
    {
        // Step 1: v ∈ T^ε(z̃) with ‖λv + z̃ − z‖² + 2λε ≤ σ²‖z̃ − z‖².
        T step = OperatorArguments.Step<T>(steps(k, Options));
        Span<T> z = State;
        if (!Resolve(Oracles[0], z, step, guess: z, closesEquation: false))
        {
            return null;
        }

        // Step 2: the extragradient step.
        Vectors<T>.AddScaled(z, -step, Oracles[0].Value, z);
        return step;
    }

    // ‖z̃ − z‖², and for the variant ‖λv‖².
    private protected override (double First, double Second) Lengths(Oracle<T> oracle, ReadOnlySpan<T> z, T step) =>
        (Math.Pow(Vectors<T>.Distance(oracle.Point, z), 2), Math.Pow(step.Widen() * Vectors<T>.Norm(oracle.Value), 2));
}
