using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Parsing;

/// <summary>Reads one marked member, and the arguments that every kind of member takes.</summary>
internal static class FunctionParser
{
    public static FunctionModel? Parse(ParseContext context, ISymbol member, AttributeData attribute, bool isSmooth)
    {
        if (!context.Host.CanUse(member))
        {
            context.Report(Rules.UnsupportedClass, member, context.Host.Type.Name, $"it cannot refer to the term '{member.Name}' by name");
            return null;
        }

        FunctionModel? function = member is IMethodSymbol method
            ? MethodParser.Parse(context, method, attribute, isSmooth)
            : HolderParser.Parse(context, member, attribute, isSmooth);
        Argument? term = attribute.Argument("Term");
        if (term is not null and not { Value: int and >= 0 and <= Pairing.LargestIndex })
        {
            context.Report(Rules.InvalidTerm, term.Location, member.Name, $"must be a constant from 0 to {CSharpText.Number(Pairing.LargestIndex)}");
            term = null;
        }

        string? lipschitz = isSmooth ? Lipschitz(context, member, attribute) : null;
        function = function is not null && attribute.Argument("Of") is { } of ? MapParser.Compose(context, member, attribute, function, of) : function;
        return function is null ? null
            : function with { Term = term?.Value as int? ?? Pairing.None, IsPrimary = attribute.Argument("Primary")?.Value is true, Lipschitz = lipschitz };
    }

    private static string? Lipschitz(ParseContext context, ISymbol member, AttributeData attribute)
    {
        (Argument? constant, Argument? source) = (attribute.Argument("Lipschitz"), attribute.Argument("LipschitzFrom"));
        if (constant is not null)
        {
            string? fault = source is not null ? "is given twice: keep either Lipschitz or LipschitzFrom"
                : constant.Value is not double value ? "must be a constant; use LipschitzFrom for one that is known only at run time"
                : value is not (>= 0 and <= double.MaxValue) ? "must be finite and not negative"
                : null;
            if (fault is null)
            {
                return CSharpText.Literal((double)constant.Value!);
            }

            context.Report(Rules.InvalidLipschitz, constant.Location, member.Name, fault);
        }
        else if (source is not null)
        {
            if (context.Host.Find(member, source.Value as string ?? "").FirstOrDefault(candidate => IsNumber(context, candidate)) is ISymbol found)
            {
                return found.Access() + (found is IMethodSymbol ? "()" : "");
            }

            context.Report(Rules.MemberNotFound, source.Location, "LipschitzFrom", member.Name, "a numeric field, property or parameterless method");
        }

        return null;
    }

    private static bool IsNumber(ParseContext context, ISymbol member)
    {
        ITypeSymbol? type = member is IMethodSymbol { Parameters.IsEmpty: true, Arity: 0 } method ? method.ReturnType : HolderParser.TypeOf(context, member);
        type = type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable ? nullable.TypeArguments[0] : type;
        return type?.SpecialType is SpecialType.System_Double or SpecialType.System_Single or SpecialType.System_Int32 or SpecialType.System_Int64;
    }
}
