using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Parsing;

/// <summary>The class being parsed, and what has been found so far.</summary>
internal sealed class ParseContext(Host host)
{
    private readonly List<Finding> findings = [];
    private string? scalarOwner;

    public Host Host => host;

    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>Whether no code can be written: there is an error of ours, or one that the compiler reports.</summary>
    public bool HasFailed { get; set; }

    /// <summary>The scalar type of the first term.</summary>
    public ITypeSymbol? Scalar { get; private set; }

    public void Report(DiagnosticDescriptor rule, Location? location, params string[] arguments)
    {
        findings.Add(new(rule, IsInProject(location) ? location! : host.Type.Locations[0], new(arguments)));
        HasFailed |= rule.DefaultSeverity == DiagnosticSeverity.Error;
    }

    /// <summary>Reports on something that a method contains or calls, and records the method for the code fix.</summary>
    public void ReportWithin(IMethodSymbol method, DiagnosticDescriptor rule, Location? location, params string[] arguments)
    {
        Report(rule, location ?? method.Locations[0], arguments);
        findings[findings.Count - 1] = findings[findings.Count - 1] with { Owner = method.Locations.FirstOrDefault(IsInProject) };
    }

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

    // An editor also has the source of referenced projects, where no diagnostic of this one may be.
    private bool IsInProject(Location? location) => location?.SourceTree is { } tree && host.Compilation.ContainsSyntaxTree(tree);
}
