namespace Spingarn;

/// <summary>What a certificate proposes for one φ: a subgradient at a point, and the steps at which to test it.</summary>
internal readonly record struct ProxClaim<T>(IProxFunction<T> Function, LinearOperator? Map, T[] Point, double[] Slopes, T[] Steps)
    where T : unmanaged, IFloatingPointIeee754<T>;
