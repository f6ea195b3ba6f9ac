using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Semantics;

/// <summary>Questions about symbols.</summary>
internal static class Symbols
{
    // TypeKind.Extension, which the oldest supported compiler does not name.
    private const TypeKind ExtensionKind = (TypeKind)14;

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

    /// <summary>The T of either kind of span.</summary>
    public static ITypeSymbol? SpanElement(this ITypeSymbol? type) => type?.SpanElement(isReadOnly: true) ?? type?.SpanElement(isReadOnly: false);

    /// <summary>The type of the elements of an array or a span.</summary>
    public static ITypeSymbol? ElementType(this ITypeSymbol? type) => (type as IArrayTypeSymbol)?.ElementType ?? type.SpanElement();

    /// <summary>The type of the elements of a collection whose indexer and enumerator are known to agree and to change nothing.</summary>
    public static ITypeSymbol? ItemType(this ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => array.IsSZArray ? array.ElementType : null,
        INamedTypeSymbol named when named.IsList() || named.Is("System.Collections.Immutable", "ImmutableArray`1") => named.TypeArguments[0],
        _ => type.SpanElement(),
    };

    /// <summary>Whether it is a list, which has a <c>Count</c> in place of a <c>Length</c>.</summary>
    public static bool IsList(this ITypeSymbol? type) =>
        type.Is("System.Collections.Generic", "List`1") || type.Is("System.Collections.Generic", "IReadOnlyList`1");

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

    public static bool HasDefinitionOf(this ISymbol? symbol, ISymbol? other) =>
        SymbolEqualityComparer.Default.Equals(symbol?.OriginalDefinition, other?.OriginalDefinition);

    public static bool IsDeclaredIn(this ISymbol symbol, SyntaxNode node) =>
        symbol.Locations.Any(place => place.SourceTree == node.SyntaxTree && node.Span.Contains(place.SourceSpan));

    /// <summary>Whether it is an <c>extension</c> block of C# 14.</summary>
    public static bool IsExtensionBlock(this ISymbol? symbol) => symbol is INamedTypeSymbol { TypeKind: ExtensionKind };

    /// <summary>Whether it is obsolete in the way that no pragma silences.</summary>
    public static bool IsForbidden(this ISymbol symbol) => symbol.GetAttributes().Any(attribute =>
        attribute.AttributeClass.Is("System", "ObsoleteAttribute") && attribute.ConstructorArguments.ElementAtOrDefault(1).Value is true)
        && symbol is not ITypeSymbol { IsRefLikeType: true };

    /// <summary>The members that it overrides, the nearest first.</summary>
    public static IEnumerable<ISymbol> Overridden(this ISymbol member)
    {
        ISymbol? parent = (ISymbol?)(member as IPropertySymbol)?.OverriddenProperty ?? (member as IMethodSymbol)?.OverriddenMethod;
        return parent is null ? [] : parent.Overridden().Prepend(parent);
    }

    /// <summary>The method that a virtual call runs on a receiver of this type, or null if a derived class could have another.</summary>
    public static IMethodSymbol? Dispatch(this IMethodSymbol method, ITypeSymbol? receiver)
    {
        if (!method.CanBeOverridden())
        {
            return method;
        }

        if (method.ContainingType.TypeKind == TypeKind.Interface)
        {
            IMethodSymbol? declared = receiver?.AllInterfaces.SelectMany(contract => contract.GetMembers(method.Name))
                .OfType<IMethodSymbol>().SingleOrNone(candidate => candidate.HasDefinitionOf(method));
            bool isFinal = declared is not null && receiver is { IsSealed: true } && !method.IsGenericMethod;
            var implementation = isFinal ? receiver!.FindImplementationForInterfaceMember(declared!) as IMethodSymbol : null;
            return implementation?.ContainingType.TypeKind == TypeKind.Interface ? null : implementation?.Dispatch(receiver);
        }

        IMethodSymbol last = receiver.Lineage().SelectMany(heir => heir.GetMembers(method.Name)).OfType<IMethodSymbol>()
            .FirstOrDefault(candidate => candidate.Overridden().Any(method.HasDefinitionOf)) ?? method;
        last = method.IsGenericMethod ? last.ConstructedFrom.Construct(method.TypeArguments.ToArray()) : last;
        return receiver is { IsSealed: true } || !last.CanBeOverridden() ? last : null;
    }

    private static T? SingleOrNone<T>(this IEnumerable<T> items, Func<T, bool> matches)
        where T : class => items.Where(matches).Take(2).ToList() is { Count: 1 } only ? only[0] : null;
}
