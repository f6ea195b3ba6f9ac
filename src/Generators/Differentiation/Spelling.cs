using System.Globalization;
using Microsoft.CodeAnalysis;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>Spells types, constants and members so that they mean the same inside the host, with no using directives.</summary>
internal sealed class Spelling(Compilation compilation, INamedTypeSymbol host)
{
    public Variable This { get; } = new("this", host);

    /// <summary>The names that a local must not take, because no qualifier could reach past it.</summary>
    public IEnumerable<string> Reserved => host.InstanceConstructors.SelectMany(constructor => constructor.Parameters).Select(parameter => parameter.Name)
        .Concat(host.Nesting().SelectMany(type => type.TypeParameters).Select(parameter => parameter.Name));

    public ITypeSymbol Special(SpecialType type) => compilation.GetSpecialType(type);

    public bool IsHost(ISymbol? type) => Same(type, host);

    public string Type(ITypeSymbol? type, IOperation? at) =>
        CanName(type) ? type!.FullName() : throw new NotDifferentiableException(at, $"a value of type '{type?.ToDisplayString()}', which '{host.Name}' cannot name");

    public string Constant(object? value, ITypeSymbol? type, IOperation at) => value switch
    {
        null => type is null ? "null" : $"default({Type(type, at)})",
        bool truth => truth ? "true" : "false",
        string text => CSharpText.Literal(text),
        double real => Real(real),
        float real => $"((float){Real(real)})",
        int whole when whole >= 0 && type?.SpecialType == SpecialType.System_Int32 => CSharpText.Number(whole),
        char letter => $"((char){CSharpText.Number(letter)})",
        _ => $"(({Type(type, at)})({Convert.ToString(value, CultureInfo.InvariantCulture)}{(value is decimal ? "m" : "")}))",
    };

    /// <summary>What goes before the dot or the bracket to reach a member.</summary>
    public string Receiver(ISymbol member, Variable? instance, IOperation? at)
    {
        ISymbol used = member is IPropertySymbol { GetMethod: { } getter } ? getter : member;
        INamedTypeSymbol owner = member.ContainingType;
        bool isBase = $"{instance}" == "base";
        bool isHidden = !isBase && (instance?.Type).Lineage().TakeWhile(heir => !Same(heir, owner)).SelectMany(heir => heir.GetMembers(member.Name)).Any(rival => !rival.IsOverride);
        ITypeSymbol? through = isBase ? host : isHidden ? owner : instance?.Type;
        if (!compilation.IsSymbolAccessibleWithin(used.OriginalDefinition, host, through))
        {
            throw new NotDifferentiableException(at, $"the use of '{member.Name}', which is not accessible from '{host.Name}'");
        }

        return instance is null ? Type(owner, at) : isHidden ? $"(({Type(owner, at)}){instance})" : $"{instance}";
    }

    private static bool Same(ISymbol? a, ISymbol? b) => SymbolEqualityComparer.Default.Equals(a?.OriginalDefinition, b?.OriginalDefinition);

    private static string Real(double value) => CSharpText.Real(value, "double") is var text && text[0] == '-' ? $"({text})" : text;

    private bool CanName(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => CanName(array.ElementType),
        ITypeParameterSymbol parameter => host.Nesting().Any(container => Same(container, parameter.ContainingSymbol)),
        INamedTypeSymbol { TypeKind: not TypeKind.Error, IsAnonymousType: false, IsFileLocal: false, SpecialType: not SpecialType.System_Void } named =>
            compilation.IsSymbolAccessibleWithin(named, host) && named.TypeArguments.All(CanName) && (named.ContainingType is null || CanName(named.ContainingType)),
        _ => false,
    };
}
