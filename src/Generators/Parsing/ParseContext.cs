using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;

namespace Spingarn.Generators.Parsing;

/// <summary>The class being parsed, and what has been found so far.</summary>
internal sealed class ParseContext(INamedTypeSymbol type, Compilation compilation)
{
    private readonly List<Finding> findings = [];
    private string? scalarOwner;

    public INamedTypeSymbol Type => type;

    public Compilation Compilation => compilation;

    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>Whether no code can be written: there is an error of ours, or one that the compiler reports.</summary>
    public bool HasFailed { get; set; }

    /// <summary>The scalar type of the first term.</summary>
    public ITypeSymbol? Scalar { get; private set; }

    /// <summary>The class and its bases, the class first.</summary>
    public IEnumerable<INamedTypeSymbol> Lineage()
    {
        for (INamedTypeSymbol? ancestor = type; ancestor is { SpecialType: SpecialType.None }; ancestor = ancestor.BaseType)
        {
            yield return ancestor;
        }
    }

    public bool CanUse(ISymbol member) => member.CanBeReferencedByName && compilation.IsSymbolAccessibleWithin(member, type);

    /// <summary>The usable members of that name, the class's own first.</summary>
    public IEnumerable<ISymbol> Find(string name) => Lineage().SelectMany(ancestor => ancestor.GetMembers(name)).Where(CanUse);

    public void Report(DiagnosticDescriptor rule, Location? location, params string[] arguments)
    {
        findings.Add(new(rule, location is { IsInSource: true } ? location : type.Locations[0], new(arguments)));
        HasFailed |= rule.DefaultSeverity == DiagnosticSeverity.Error;
    }

    public void Report(DiagnosticDescriptor rule, ISymbol at, params string[] arguments) => Report(rule, at.Locations.FirstOrDefault(), arguments);

    /// <summary>Records a term's scalar type, and reports it if it is unsupported or not that of the terms before.</summary>
    public void UseScalar(ITypeSymbol scalar, ISymbol member)
    {
        if (scalar.SpecialType is not (SpecialType.System_Double or SpecialType.System_Single))
        {
            Report(Rules.ScalarType, member, member.Name, scalar.ToDisplayString(), "a problem computes in float or double");
        }
        else if (Scalar is null)
        {
            (Scalar, scalarOwner) = (scalar, member.Name);
        }
        else if (Scalar.SpecialType != scalar.SpecialType)
        {
            Report(Rules.ScalarType, member, member.Name, scalar.ToDisplayString(), $"'{scalarOwner}' computes in {Scalar.ToDisplayString()}");
        }
    }
}
