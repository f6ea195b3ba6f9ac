using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Semantics;

/// <summary>Questions about symbols.</summary>
internal static class Symbols
{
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

    public static string FullName(this ITypeSymbol type) => type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    /// <summary>An expression for a member, from inside the kernel.</summary>
    public static string Access(this ISymbol member) => $"{(member.IsStatic ? member.ContainingType.FullName() : "problem")}.{CSharpText.Identifier(member.Name)}";

    /// <summary>A type and its bases, the type first.</summary>
    public static IEnumerable<ITypeSymbol> Lineage(this ITypeSymbol? type)
    {
        for (; type is not null; type = type.BaseType)
        {
            yield return type;
        }
    }

    /// <summary>A type and those around it, the outermost first.</summary>
    public static List<INamedTypeSymbol> Nesting(this INamedTypeSymbol type) => type.ContainingType is { } outer ? [.. outer.Nesting(), type] : [type];

    /// <summary>The declaration of a method that has its body.</summary>
    public static IMethodSymbol Definition(this IMethodSymbol method) => method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;

    /// <summary>Whether a use of the member may run another body than its own.</summary>
    public static bool CanBeOverridden(this ISymbol member) => (member.IsVirtual || member.IsAbstract || member.IsOverride) && !member.IsSealed && !member.ContainingType.IsSealed;

    /// <summary>Whether it is a parameter of a primary constructor.</summary>
    public static bool IsPrimary(this IParameterSymbol parameter) => parameter.DeclaringSyntaxReferences.Any(reference => reference.GetSyntax().Parent?.Parent is TypeDeclarationSyntax);
}
