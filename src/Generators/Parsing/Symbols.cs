using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Spingarn.Generators.Parsing;

/// <summary>Questions about symbols and attributes.</summary>
internal static class Symbols
{
    public const string Plumbing = "Spingarn.CompilerServices";

    public static bool Is(this ITypeSymbol? type, string space, string metadataName) =>
        type is not null && type.MetadataName == metadataName && type.ContainingType is null && type.ContainingNamespace?.ToDisplayString() == space;

    public static bool IsReal(this ITypeSymbol? type) => type?.SpecialType is SpecialType.System_Double or SpecialType.System_Single;

    /// <summary>Whether a type is one of those whose static methods are the mathematical functions.</summary>
    public static bool IsMath(this ITypeSymbol type) => type.Is("System", "Math") || type.Is("System", "MathF") || type.IsReal();

    /// <summary>The interface of that name that a type is or implements.</summary>
    public static INamedTypeSymbol? Interface(this ITypeSymbol type, string space, string metadataName) =>
        type.Is(space, metadataName) ? type as INamedTypeSymbol : type.AllInterfaces.FirstOrDefault(candidate => candidate.Is(space, metadataName));

    /// <summary>The T of a <c>Span&lt;T&gt;</c>, or of a <c>ReadOnlySpan&lt;T&gt;</c>.</summary>
    public static ITypeSymbol? SpanElement(this ITypeSymbol type, bool isReadOnly) =>
        type.Is("System", isReadOnly ? "ReadOnlySpan`1" : "Span`1") ? ((INamedTypeSymbol)type).TypeArguments[0] : null;

    public static AttributeData? Attribute(this ISymbol symbol, string name) => symbol.GetAttributes().FirstOrDefault(data => data.AttributeClass.Is("Spingarn", name));

    public static string FullName(this ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    /// <summary>An expression for a member, from inside the kernel.</summary>
    public static string Access(this ISymbol member) => $"{(member.IsStatic ? member.ContainingType.FullName() : "problem")}.{CSharpText.Identifier(member.Name)}";

    /// <summary>A named argument, or null if it was not written. Its value is null if it is not a constant.</summary>
    public static Argument? Argument(this AttributeData attribute, string name)
    {
        var syntax = attribute.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;
        Location? location = syntax?.ArgumentList?.Arguments.FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == name)?.GetLocation();
        KeyValuePair<string, TypedConstant> pair = attribute.NamedArguments.FirstOrDefault(argument => argument.Key == name);
        return pair.Key is null && location is null ? null : new(pair.Value.Kind == TypedConstantKind.Primitive ? pair.Value.Value : null, location);
    }
}

/// <summary>A named argument of an attribute.</summary>
internal sealed record Argument(object? Value, Location? Location);
