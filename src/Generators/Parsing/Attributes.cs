using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Parsing;

/// <summary>A named argument of an attribute.</summary>
internal sealed record Argument(object? Value, Location? Location);

/// <summary>Reads Spingarn's attributes.</summary>
internal static class Attributes
{
    public static AttributeData? Attribute(this ISymbol symbol, string name) => symbol.GetAttributes().FirstOrDefault(data => data.AttributeClass.Is("Spingarn", name));

    /// <summary>A named argument, or null if it was not written. Its value is null if it is not a constant.</summary>
    public static Argument? Argument(this AttributeData attribute, string name)
    {
        var syntax = attribute.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;
        Location? location = syntax?.ArgumentList?.Arguments.FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == name)?.GetLocation();
        KeyValuePair<string, TypedConstant> pair = attribute.NamedArguments.FirstOrDefault(argument => argument.Key == name);
        return pair.Key is null && location is null ? null : new(pair.Value.Kind == TypedConstantKind.Primitive ? pair.Value.Value : null, location);
    }
}
