using Microsoft.CodeAnalysis;
using Spingarn.Generators.Model;

namespace Spingarn.Generators.Diagnostics;

/// <summary>A diagnostic that compares by value. Its location keeps its tree, without which a pragma could not silence it.</summary>
internal sealed record Finding(DiagnosticDescriptor Rule, Location Location, EquatableArray<string> Arguments)
{
    /// <summary>The marked method, when the location is inside it or inside something that it calls.</summary>
    public Location? Owner { get; init; }

    public Diagnostic ToDiagnostic() => Diagnostic.Create(Rule, Location, Owner is null ? [] : [Owner], messageArgs: [.. Arguments]);
}
