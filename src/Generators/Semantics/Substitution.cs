using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Semantics;

/// <summary>What the type parameters stand for in one call of a generic method, or of a method of a generic type.</summary>
internal sealed class Substitution(Compilation compilation)
{
    private readonly Dictionary<ITypeSymbol, ITypeSymbol> arguments = new(SymbolEqualityComparer.Default);

    /// <summary>The substitution inside a method that is called where this one holds.</summary>
    public Substitution Enter(IMethodSymbol called)
    {
        var inner = new Substitution(compilation);
        void Bind(IEnumerable<ITypeSymbol> parameters, IEnumerable<ITypeSymbol> types)
        {
            foreach ((ITypeSymbol parameter, ITypeSymbol type) in parameters.Zip(types, (parameter, type) => (parameter, type)))
            {
                inner.arguments[parameter] = Apply(type)!;
            }
        }

        if (called.MethodKind == MethodKind.LocalFunction)
        {
            Bind(arguments.Keys, arguments.Keys);
        }
        else
        {
            called.ContainingType.Nesting().ForEach(owner => Bind(owner.OriginalDefinition.TypeParameters, owner.TypeArguments));
        }

        Bind(called.Definition().TypeParameters, called.TypeArguments);
        return inner;
    }

    public ITypeSymbol? Apply(ITypeSymbol? type) => type switch
    {
        _ when !IsOpen(type) => type,
        IArrayTypeSymbol array => compilation.CreateArrayTypeSymbol(Apply(array.ElementType)!, array.Rank),
        INamedTypeSymbol named => Construct(named),
        _ => arguments[type!],
    };

    private bool IsOpen(ITypeSymbol? type) => arguments.Count > 0 && type switch
    {
        IArrayTypeSymbol array => IsOpen(array.ElementType),
        INamedTypeSymbol named => named.TypeArguments.Any(IsOpen) || IsOpen(named.ContainingType),
        _ => type is not null && arguments.ContainsKey(type),
    };

    private INamedTypeSymbol Construct(INamedTypeSymbol type)
    {
        INamedTypeSymbol definition = Apply(type.ContainingType)?.GetTypeMembers().FirstOrDefault(type.HasDefinitionOf) ?? type.OriginalDefinition;
        return type.Arity == 0 ? definition : definition.Construct([.. type.TypeArguments.Select(argument => Apply(argument)!)]);
    }
}
