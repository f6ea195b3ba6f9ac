using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Parsing;

/// <summary>Reads the member that <c>Of</c> names.</summary>
internal static class MapParser
{
    public static FunctionModel Compose(ParseContext context, ISymbol member, AttributeData attribute, FunctionModel function, Argument of)
    {
        bool Fits(ITypeSymbol? type) => IsMap(type, context.Scalar) || (function.Shape == MemberShape.Array && IsMap(HolderParser.ElementOf(type), context.Scalar));

        if (attribute.Argument("Primary") is { Value: true } primary)
        {
            context.Report(Rules.InvalidMap, primary.Location, member.Name, "it is primary, and its point is no x that a solve could return");
        }
        else if (context.Host.Find(member, of.Value as string ?? "").FirstOrDefault(candidate => Fits(HolderParser.TypeOf(context, candidate))) is ISymbol map)
        {
            return function with { Form = FunctionForm.Called, Map = new(map.Name, map.Access(), $"global::Spingarn.ISmoothFunction<{context.Scalar!.ToDisplayString()}>") };
        }
        else
        {
            context.Report(
                Rules.InvalidMap, of.Location, member.Name,
                "Of must name a field or property that holds a T[,], a Math.NET matrix or an ILinearMap<T> of the problem's scalar type, or for an array of functions a list of those");
        }

        return function;
    }

    // A struct would be boxed at every solve.
    private static bool IsMap(ITypeSymbol? type, ITypeSymbol? scalar) =>
        type is { IsReferenceType: true } && SymbolEqualityComparer.Default.Equals(type.Interface("Spingarn", "ILinearMap`1")?.TypeArguments[0] ?? EntryOf(type), scalar);

    private static ITypeSymbol? EntryOf(ITypeSymbol? matrix) => matrix switch
    {
        IArrayTypeSymbol { Rank: 2 } array => array.ElementType,
        INamedTypeSymbol named => named.Is("MathNet.Numerics.LinearAlgebra", "Matrix`1") ? named.TypeArguments[0] : EntryOf(named.BaseType),
        _ => null,
    };
}
