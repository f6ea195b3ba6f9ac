using System.Globalization;
using Microsoft.CodeAnalysis;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Semantics;

/// <summary>Spells types, constants and members so that they mean the same inside the host, with no using directives.</summary>
internal sealed class Spelling(Host host)
{
    public string Type(ITypeSymbol? type, IOperation? at) => host.CanName(type)
        ? type!.FullName()
        : throw new NotDifferentiableException(at, $"the type '{type?.ToDisplayString()}', which generated code cannot name");

    public string Constant(object? value, ITypeSymbol? type, IOperation? at) => value switch
    {
        null => type is null ? "null" : $"default({Type(type, at)})",
        bool truth => truth ? "true" : "false",
        string text => CSharpText.Literal(text),
        double real => Real(real, "double"),
        float real => Real(real, "float"),
        int whole when whole >= 0 && type?.SpecialType == SpecialType.System_Int32 => CSharpText.Number(whole),
        char letter => $"((char){CSharpText.Number(letter)})",
        _ => $"(({Type(type, at)})({Convert.ToString(value, CultureInfo.InvariantCulture)}{(value is decimal ? "m" : "")}))",
    };

    /// <summary>Refuses a member that generated code cannot use, on an instance of the given type or statically.</summary>
    public void Require(ISymbol member, ITypeSymbol? through, IOperation? at)
    {
        ISymbol used = member is IPropertySymbol { GetMethod: { } getter } ? getter : member;
        bool hasName = member.CanBeReferencedByName || member is IPropertySymbol { IsIndexer: true }
            || member is IMethodSymbol { MethodKind: MethodKind.Constructor };
        if (!hasName || member.IsForbidden() || !host.Compilation.IsSymbolAccessibleWithin(used.OriginalDefinition, host.Type, through))
        {
            throw new NotDifferentiableException(at, $"the use of '{member.Name}', which is not accessible from '{host.Type.Name}'");
        }
    }

    /// <summary>Whether a class between a type and the member's own has another member of that name.</summary>
    public static bool IsHidden(ISymbol member, ITypeSymbol? type) => type.Lineage()
        .TakeWhile(heir => !heir.HasDefinitionOf(member.ContainingType))
        .SelectMany(heir => heir.GetMembers(member.Name))
        .Any(rival => !rival.IsOverride);

    private static string Real(double value, string type)
    {
        string text = CSharpText.Real(value, type);
        return text[0] == '-' ? $"({text})" : text;
    }
}
