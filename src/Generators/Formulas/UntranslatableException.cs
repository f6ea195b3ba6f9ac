using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Formulas;

/// <summary>Abandons a translation from deep inside it. The message names the construct.</summary>
internal sealed class UntranslatableException(string construct, IOperation? at = null) : Exception(construct)
{
    public Location? Location => at?.Syntax.GetLocation();
}
