using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Semantics;

/// <summary>Abandons a derivation. The message is a phrase that names the construct.</summary>
internal sealed class NotDifferentiableException(IOperation? at, string phrase) : Exception(phrase)
{
    public Location? Location { get; init; } = at?.Syntax.GetLocation();
}
