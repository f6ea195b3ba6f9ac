namespace Spingarn;

/// <summary>How a solve's linear systems were solved.</summary>
public enum LinearSolverKind
{
    /// <summary>There were none.</summary>
    None,

    /// <summary>By a dense factorization.</summary>
    Dense,

    /// <summary>By a sparse factorization.</summary>
    Sparse,

    /// <summary>By conjugate gradients, with no factor.</summary>
    ConjugateGradient,
}
