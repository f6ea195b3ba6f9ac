namespace Spingarn.Generators.Model;

/// <summary>Everything that the output depends on, with no symbol and no location in it.</summary>
/// <param name="Host">The annotated class.</param>
/// <param name="Scalar">The keyword <c>float</c> or <c>double</c>.</param>
/// <param name="Dimension">The length of x, if it is fixed.</param>
/// <param name="Smooth">The members that give an f, in order.</param>
/// <param name="Prox">The members that give a φ, in order.</param>
/// <param name="Runtime">The major version of .NET that the project targets.</param>
internal sealed record ProblemModel(
    HostModel Host, string Scalar, int? Dimension, EquatableArray<FunctionModel> Smooth, EquatableArray<FunctionModel> Prox, int Runtime)
{
    public IEnumerable<FunctionModel> Functions => Smooth.Concat(Prox);

    /// <summary>Whether a φ applies to a map. The subspace is then not that of Algorithm 5.</summary>
    public bool HasMappedProx => Prox.Any(phi => phi.Map is not null);
}
