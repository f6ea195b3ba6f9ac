using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Parsing;

/// <summary>Turns an annotated class into a model, and checks what concerns its terms together.</summary>
internal static class ProblemParser
{
    // The first with static abstract members of interfaces, which the generated loops call.
    private const LanguageVersion LowestLanguage = LanguageVersion.CSharp11;

    /// <summary>The declaration that has the <c>[Problem]</c> attribute, or null for a type that is not such a class.</summary>
    public static SyntaxNode? MarkedPart(INamedTypeSymbol type, CancellationToken cancellationToken) => type.TypeKind == TypeKind.Class
        ? type.Attribute("ProblemAttribute")?.ApplicationSyntaxReference?.GetSyntax(cancellationToken).Parent?.Parent
        : null;

    public static ParseResult Parse(Host owner)
    {
        INamedTypeSymbol type = owner.Type;
        var context = new ParseContext(owner);
        if (type.Attribute("ProblemAttribute") is not { } attribute)
        {
            return new(null, new([]));
        }

        if (owner.Compilation is CSharpCompilation { LanguageVersion: < LowestLanguage and var language })
        {
            context.Report(Rules.OldLanguage, type, type.Name, LowestLanguage.ToDisplayString(), language.ToDisplayString());
            return new(null, new(context.Findings));
        }

        Argument? dimension = attribute.Argument("Dimension");
        if (dimension is not null and not { Value: int and > 0 })
        {
            context.Report(Rules.InvalidDimension, dimension.Location);
        }

        HostModel host = HostParser.Parse(context, isFixed: dimension is not null);
        OtherGenerators.CheckForwardedAttributes(context);
        List<Marked> smooth = [], prox = [];
        foreach (ISymbol member in Members(owner))
        {
            owner.CancellationToken.ThrowIfCancellationRequested();
            Add(context, member, isSmooth: true, smooth);
            Add(context, member, isSmooth: false, prox);
        }

        if (smooth.Count + prox.Count == 0 && !context.HasFailed)
        {
            context.Report(Rules.NoTerm, type, type.Name);
        }

        CheckTerms(context, smooth, prox);
        ProblemModel? problem = context.HasFailed ? null
            : new(host, context.Scalar!.ToDisplayString(), dimension?.Value as int?, new(smooth.Select(f => f.Function!)), new(prox.Select(f => f.Function!)),
                context.Host.Compilation.ObjectType.ContainingAssembly.Identity.Version.Major);
        return new(problem, new(context.Findings.Where(finding => problem is not null || finding.Rule.DefaultSeverity == DiagnosticSeverity.Error)));
    }

    /// <summary>The marked members, those of a base class first. A marked override stands in for the member that it overrides.</summary>
    public static IEnumerable<ISymbol> Members(Host host)
    {
        List<ISymbol> marked = [.. host.Classes.Reverse().SelectMany(host.MembersOf)
            .Where(member => member.Attribute("SmoothAttribute") is not null || member.Attribute("ProxAttribute") is not null)];
        var overridden = new HashSet<ISymbol>(marked.SelectMany(member => member.Overridden()), SymbolEqualityComparer.Default);
        return marked.Where(member => !overridden.Contains(member));
    }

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
