namespace Spingarn;

/// <summary>The classical methods that are instances of Algorithm 1.</summary>
public static class HybridProximalExtragradient
{
    /// <summary>Rockafellar's proximal point method, z ← (λT + I)⁻¹z. Unless the resolvent is exact, solve with σ = 0.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static HybridProximalExtragradient<T> ProximalPoint<T>(MonotoneOperator<T> monotone, double step = 1)
        where T : unmanaged, IFloatingPointIeee754<T> => new(monotone, step);

    /// <summary>Tseng's forward-backward-forward method, with λ = σ/L, for an operator from <see cref="MonotoneOperator.Lipschitz"/>.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static HybridProximalExtragradient<T> Tseng<T>(MonotoneOperator<T> monotone)
        where T : unmanaged, IFloatingPointIeee754<T> => Explicit(monotone, map => map.CreateResolvent());

    /// <summary>Korpelevich's extragradient method, with λ = σ/L, for an operator from <see cref="MonotoneOperator.Lipschitz"/>.</summary>
    /// <typeparam name="T">The scalar type.</typeparam>
    public static HybridProximalExtragradient<T> Korpelevich<T>(MonotoneOperator<T> monotone)
        where T : unmanaged, IFloatingPointIeee754<T> => Explicit(monotone, map => map.CreateExtragradient());

    private static HybridProximalExtragradient<T> Explicit<T>(MonotoneOperator<T> monotone, Func<LipschitzOperator<T>, Resolvent<T>> resolvent)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var map = monotone as LipschitzOperator<T> ?? throw new ArgumentException("This method evaluates a map, so it needs an operator from MonotoneOperator.Lipschitz.", nameof(monotone));
        return new(map, resolvent(map), (_, options) => (options.SigmaHat ?? options.Sigma) is > 0 and double sigma ? sigma / map.Gain
            : throw new ArgumentException("This method's step is σ/L, so σ must be positive.", nameof(options)));
    }
}
