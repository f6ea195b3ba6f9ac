using Microsoft.CodeAnalysis;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Model;

namespace Spingarn.Generators.Parsing;

/// <summary>Turns an annotated class into a model, and checks what concerns its terms together.</summary>
internal static class ProblemParser
{
    public static ParseResult Parse(GeneratorAttributeSyntaxContext target, CancellationToken cancellationToken)
    {
        // An attribute on two parts of a class is the compiler's error, and must not give two files of one name.
        if (target.TargetSymbol is not INamedTypeSymbol { TypeKind: TypeKind.Class } type
            || type.Attribute("ProblemAttribute") is not { ApplicationSyntaxReference: { } first } attribute
            || first.GetSyntax(cancellationToken).Parent?.Parent != target.TargetNode)
        {
            return new(null, new([]));
        }

        var context = new ParseContext(new(type, target.SemanticModel.Compilation, cancellationToken));
        Argument? dimension = attribute.Argument("Dimension");
        if (dimension is not null and not { Value: int and > 0 })
        {
            context.Report(Rules.InvalidDimension, dimension.Location);
        }

        HostModel host = HostParser.Parse(context, isFixed: dimension is not null);
        List<Marked> smooth = [], prox = [];
        foreach (ISymbol member in Members(context))
        {
            cancellationToken.ThrowIfCancellationRequested();
            Add(context, member, isSmooth: true, smooth);
            Add(context, member, isSmooth: false, prox);
        }

        if (smooth.Count + prox.Count == 0)
        {
            context.Report(Rules.NoTerm, type, type.Name);
        }

        CheckTerms(context, smooth, prox);
        ProblemModel? problem = context.HasFailed ? null
            : new(host, context.Scalar!.ToDisplayString(), dimension?.Value as int?, new(smooth.Select(f => f.Function!)), new(prox.Select(f => f.Function!)),
                context.Host.Compilation.ObjectType.ContainingAssembly.Identity.Version.Major);
        return new(problem, new(context.Findings.Where(finding => problem is not null || finding.Rule.DefaultSeverity == DiagnosticSeverity.Error)));
    }

    // A base class's terms come first. A marked override stands in for the member that it overrides.
    private static IEnumerable<ISymbol> Members(ParseContext context)
    {
        List<ISymbol> marked = [.. context.Host.Classes.Reverse().SelectMany(ancestor => ancestor.GetMembers())
            .Where(member => member.Attribute("SmoothAttribute") is not null || member.Attribute("ProxAttribute") is not null)];
        var overridden = new HashSet<ISymbol>(marked.SelectMany(Overridden), SymbolEqualityComparer.Default);
        return marked.Where(member => !overridden.Contains(member));
    }

    private static IEnumerable<ISymbol> Overridden(ISymbol member) =>
        ((ISymbol?)(member as IPropertySymbol)?.OverriddenProperty ?? (member as IMethodSymbol)?.OverriddenMethod) is ISymbol parent ? [parent, .. Overridden(parent)] : [];

    private static void Add(ParseContext context, ISymbol member, bool isSmooth, List<Marked> functions)
    {
        if (member.Attribute(isSmooth ? "SmoothAttribute" : "ProxAttribute") is AttributeData attribute)
        {
            // [field: Smooth] marks the hidden field of a property.
            member = (member as IFieldSymbol)?.AssociatedSymbol ?? member;
            functions.Add(new(attribute, FunctionParser.Parse(context, member, attribute, isSmooth)));
        }
    }

    private static void CheckTerms(ParseContext context, List<Marked> smooth, List<Marked> prox)
    {
        // An array may be empty, so only a solve can tell whether its index is taken.
        static List<int> Requests(List<Marked> functions) => [.. functions.Select(f => f.Function is { Shape: not MemberShape.Array } function ? function.Term : Pairing.None)];

        if (!new Pairing().TryPair(Requests(smooth), Requests(prox), out int smoothClash, out int proxClash))
        {
            Marked late = smoothClash != Pairing.None ? smooth[smoothClash] : prox[proxClash];
            context.Report(Rules.InvalidTerm, late.Attribute.Argument("Term")?.Location, late.Function!.Name, "is taken by another function of its kind");
        }

        List<Marked> primaries = [.. prox.Where(f => f.Function is { IsPrimary: true })];
        if (primaries.Count > 1)
        {
            context.Report(Rules.TwoPrimaries, primaries[1].Attribute.Argument("Primary")?.Location, primaries[0].Function!.Name, primaries[1].Function!.Name);
        }
    }

    private sealed record Marked(AttributeData Attribute, FunctionModel? Function);
}
