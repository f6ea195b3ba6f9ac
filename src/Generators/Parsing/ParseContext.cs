using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;

namespace Spingarn.Generators.Parsing;

/// <summary>The class being parsed, and what has been found so far.</summary>
internal sealed class ParseContext(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellationToken)
{
    private readonly List<Finding> findings = [];
    private readonly Dictionary<SyntaxTree, SemanticModel> models = [];
    private NameScope? names;
    private string? scalarOwner;

    public INamedTypeSymbol Type => type;

    public Compilation Compilation => compilation;

    public CancellationToken CancellationToken => cancellationToken;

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

    /// <summary>Whether the member's name, written inside the class, reaches that member.</summary>
    public bool CanUse(ISymbol member) => member.CanBeReferencedByName && CanAccess(member) && (member.IsStatic || !IsHidden(member));

    public bool CanAccess(ISymbol member) => compilation.IsSymbolAccessibleWithin(member, type);

    /// <summary>The usable members that a name in a term's attribute can mean, those of the term's own class first.</summary>
    public IEnumerable<ISymbol> Find(ISymbol term, string name) =>
        Lineage().SkipWhile(ancestor => !Declares(ancestor, term)).SelectMany(ancestor => ancestor.GetMembers(name)).Where(CanUse);

    public void Report(DiagnosticDescriptor rule, Location? location, params string[] arguments)
    {
        findings.Add(new(rule, location is { IsInSource: true } ? location : type.Locations[0], new(arguments)));
        HasFailed |= rule.DefaultSeverity == DiagnosticSeverity.Error;
    }

    /// <summary>Reports on something that a method contains or calls, and records the method for the code fix.</summary>
    public void ReportWithin(IMethodSymbol method, DiagnosticDescriptor rule, Location? location, params string[] arguments)
    {
        Report(rule, location ?? method.Locations[0], arguments);
        findings[findings.Count - 1] = findings[findings.Count - 1] with { Owner = method.Locations.FirstOrDefault(place => place.IsInSource) };
    }

    /// <summary>One model for each file, since a model binds a method only once.</summary>
    public SemanticModel ModelOf(SyntaxTree tree) => models.TryGetValue(tree, out SemanticModel model) ? model : models[tree] = compilation.GetSemanticModel(tree);

    /// <summary>A name for a generated member that no other member has.</summary>
    public string NewName(string wanted) =>
        (names ??= new([type.Name, .. Lineage().SelectMany(ancestor => ancestor.GetMembers()).Select(member => member.Name), .. type.TypeParameters.Select(parameter => parameter.Name)])).New(wanted);

    public void Report(DiagnosticDescriptor rule, ISymbol at, params string[] arguments) => Report(rule, at.Locations.FirstOrDefault(), arguments);

    /// <summary>Records a term's scalar type, and reports it if it is unsupported or not that of the terms before.</summary>
    public void UseScalar(ITypeSymbol scalar, ISymbol member)
    {
        if (!scalar.IsReal())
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

    private static bool Declares(INamedTypeSymbol ancestor, ISymbol member) => SymbolEqualityComparer.Default.Equals(ancestor, member.ContainingType);

    private static bool AreOverloads(ISymbol one, ISymbol other) => one is IMethodSymbol a && other is IMethodSymbol b
        && (a.Arity != b.Arity || !a.Parameters.Select(parameter => parameter.Type).SequenceEqual<ISymbol>(b.Parameters.Select(parameter => parameter.Type), SymbolEqualityComparer.Default));

    private bool IsHidden(ISymbol member) => Lineage().TakeWhile(heir => !Declares(heir, member)).SelectMany(heir => heir.GetMembers(member.Name))
        .Any(rival => !rival.IsOverride && CanAccess(rival) && !AreOverloads(rival, member));
}
