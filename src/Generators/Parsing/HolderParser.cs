using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Parsing;

/// <summary>Reads a field or property that holds a function or an array of them. Functions are known only by their interfaces.</summary>
internal static class HolderParser
{
    /// <summary>The type of a field or of a readable property.</summary>
    public static ITypeSymbol? TypeOf(ParseContext context, ISymbol member) => member switch
    {
        IFieldSymbol field => field.Type,
        IPropertySymbol { IsIndexer: false, GetMethod: { } getter } property when context.Host.CanAccess(getter) => property.Type,
        _ => null,
    };

    /// <summary>The type of the elements of an array or of a list class.</summary>
    public static ITypeSymbol? ElementOf(ITypeSymbol? list) => list switch
    {
        IArrayTypeSymbol { IsSZArray: true } array => array.ElementType,
        { IsReferenceType: true } => list.Interface("System.Collections.Generic", "IReadOnlyList`1")?.TypeArguments[0],
        _ => null,
    };

    public static FunctionModel? Parse(ParseContext context, ISymbol member, AttributeData attribute, bool isSmooth)
    {
        string contractName = isSmooth ? "ISmoothFunction" : "IProxFunction", companion = isSmooth ? "Gradient" : "Value";
        ITypeSymbol? declared = TypeOf(context, member);
        ITypeSymbol? element = declared?.Interface("Spingarn", contractName + "`1") is null ? ElementOf(declared) : null;
        ITypeSymbol? type = element ?? declared;
        if (type is { TypeKind: TypeKind.Error } || (type is INamedTypeSymbol named && named.TypeArguments.Any(argument => argument.TypeKind == TypeKind.Error)))
        {
            context.HasFailed = true;
            return null;
        }

        // A struct would be boxed at every solve.
        if (type is not { IsReferenceType: true } || type.Interface("Spingarn", contractName + "`1") is not { } contract)
        {
            context.Report(Rules.NotAFunction, member, member.Name, isSmooth ? "Smooth" : "Prox", contractName);
            return null;
        }

        context.UseScalar(contract.TypeArguments[0], member);
        if (attribute.Argument(companion) is { } misplaced)
        {
            context.Report(Rules.MisplacedArgument, misplaced.Location, companion, member.Name);
        }

        FunctionForm form = type.Interface(Plumbing.Namespace, isSmooth ? "IInlineGradient`1" : "IInlineProx`1") is not null ? FunctionForm.Separable
            : isSmooth && type.Interface(Plumbing.Namespace, "IAffineGradient`1") is not null ? FunctionForm.Affine
            : FunctionForm.Called;

        // Inlining a function takes the name of its type.
        form = context.Host.CanName(type) ? form : FunctionForm.Called;
        if (form == FunctionForm.Called)
        {
            context.Report(Rules.CalledAsWritten, member, member.Name, type.IsSealed
                ? $"{type.Name} works on the whole vector at once"
                : $"its declared type, {type.Name}, does not say that it is separable");
        }

        return new(member.Name, member.Access(), element is null ? MemberShape.Single : MemberShape.Array)
        {
            Form = form,
            Type = (form == FunctionForm.Called ? contract : type).FullName(),
            Description = element is null ? type.Name : "an array of " + type.Name,
            NeedsMask = isSmooth && form == FunctionForm.Separable && type.BaseType is { SpecialType: SpecialType.None },
            IsBounds = !isSmooth && type.Interface(Plumbing.Namespace, "IInlineBounds") is not null,
        };
    }
}
