namespace Spingarn;

/// <summary>What <see cref="Problem{T}.Validate"/> found wrong with a function.</summary>
public enum ValidationFindingKind
{
    /// <summary>The gradient disagrees with the value.</summary>
    WrongGradient,

    /// <summary>The gradient changes faster than its Lipschitz constant allows.</summary>
    LipschitzTooSmall,

    /// <summary>The value lies above one of its chords.</summary>
    NotConvex,

    /// <summary>The prox is not the proximal operator of its value, or not a projection onto a convex set.</summary>
    WrongProx,

    /// <summary>The gradient or the prox does not overwrite all of its output.</summary>
    OutputNotWritten,

    /// <summary>The function was finite at too few samples to be checked. Give a point inside its domain and a smaller scale.</summary>
    NotSampled,

    /// <summary>A smooth function has a kink.</summary>
    NotDifferentiable,

    /// <summary>A <see cref="Quadratic{T}"/> was given one triangle of P as if it were all of it.</summary>
    TriangularMatrix,
}
