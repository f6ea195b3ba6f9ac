using Microsoft.CodeAnalysis;
using Spingarn.Generators.Model;

namespace Spingarn.Generators.Diagnostics;

/// <summary>A diagnostic that compares by value. Its location keeps its tree, without which a pragma could not silence it.</summary>
internal sealed record Finding(DiagnosticDescriptor Rule, Location Location, EquatableArray<string> Arguments)
{
    public Diagnostic ToDiagnostic() => Diagnostic.Create(Rule, Location, [.. Arguments]);
}
