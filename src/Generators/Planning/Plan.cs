using Spingarn.Generators.Model;

namespace Spingarn.Generators.Planning;

/// <summary>One term f + φ. Either half may be missing.</summary>
internal sealed record Term(int Index, FunctionModel? Smooth, FunctionModel? Prox);

/// <summary>Code in which x is a fixed number of vectors, and the lane counts for which that is the right number.</summary>
internal sealed record Unrolling(int Vectors, IReadOnlyList<int> LaneCounts);

/// <summary>What to specialize.</summary>
/// <param name="Problem">The problem.</param>
/// <param name="Terms">The terms, or null when arrays make their number known only at run time.</param>
/// <param name="Unrollings">The unrolled forms. Every other width runs a loop over vectors.</param>
/// <param name="Descends">Whether the accelerated method gets a fused step: every function can be inlined.</param>
/// <param name="Buffers">The spare vectors that the generated loops use. The runtime provides for its own steps.</param>
/// <param name="Stride">The padded length of a matrix column, at a fixed dimension.</param>
internal sealed record Plan(ProblemModel Problem, IReadOnlyList<Term>? Terms, IReadOnlyList<Unrolling> Unrollings, bool Descends, int Buffers, int Stride)
{
    /// <summary>Whether a batch may try to put instances into vector lanes. The runtime knows which functions fit.</summary>
    public bool Packs => Problem.Dimension is not null && Problem.Smooth.Count > 0
        && Problem.Functions.All(function => function is { Shape: MemberShape.Single, Map: null, Lipschitz: null });
}
