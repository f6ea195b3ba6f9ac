using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Diagnostics;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Parsing;

/// <summary>Finds where a problem relies on another generator's output, which this generator is never shown.</summary>
internal static class OtherGenerators
{
    /// <summary>
    /// Reports <c>[property: Prox]</c> on a field or a method. The compiler ignores such an attribute, and another generator
    /// copies it to the property that it writes.
    /// </summary>
    public static void CheckForwardedAttributes(ParseContext context)
    {
        Host host = context.Host;
        foreach (ISymbol member in host.Classes.Where(host.Declares).SelectMany(host.MembersOf).Where(member => member is IFieldSymbol or IMethodSymbol))
        {
            SyntaxNode? syntax = host.SyntaxOf(member);
            var declaration = (syntax is VariableDeclaratorSyntax ? syntax.Parent?.Parent : syntax) as MemberDeclarationSyntax;
            IEnumerable<AttributeSyntax> forwarded = declaration is FieldDeclarationSyntax or MethodDeclarationSyntax
                ? declaration.AttributeLists.Where(list => list.Target?.Identifier.IsKind(SyntaxKind.PropertyKeyword) == true).SelectMany(list => list.Attributes)
                : [];
            foreach (AttributeSyntax attribute in forwarded.Where(MarksATerm))
            {
                context.Report(Rules.OtherGenerator, attribute.GetLocation(), host.Type.Name, $"the property that is generated for '{member.Name}'");
            }
        }
    }

    /// <summary>For a class that is sound once all generators have run: what keeps the generated solver from being that class's.</summary>
    /// <param name="host">The class, with the other generators' members.</param>
    /// <param name="problem">Its model.</param>
    /// <param name="solver">The file that this generator wrote for it, if it wrote one.</param>
    public static IEnumerable<Finding> FindUnseen(Host host, ProblemModel problem, SyntaxTree? solver)
    {
        Finding Unseen(ISymbol member, Location? at) => new(Rules.OtherGenerator, at ?? host.Type.Locations[0], new([host.Type.Name, $"'{member.Name}'"]));

        List<ISymbol> terms = [.. ProblemParser.Members(host)];
        HashSet<string> bound = [.. solver?.GetRoot().DescendantTokens().Where(token => token.IsKind(SyntaxKind.StringLiteralToken)).Select(token => token.ValueText) ?? []];
        List<Finding> dropped = [.. terms.Where(term => IsMarkedByGenerator(term) && !bound.Contains(term.Name)).Select(term => Unseen(term, null))];
        if (dropped.Count > 0 || solver is not null)
        {
            return dropped;
        }

        // In an editor, the file may only not have been written yet. So it takes a use of a generated member to be reported.
        bool IsDerived(ISymbol term) => problem.Smooth.Any(function => function.Name == term.Name && function.Derivative is not null);
        IEnumerable<(ISymbol Symbol, Location? At)> named = terms.SelectMany(term => NamedByAttribute(host, term));
        IEnumerable<(ISymbol Symbol, Location? At)> used = Uses(host, terms.Where(IsDerived).OfType<IMethodSymbol>());
        return named.Concat(used).Where(use => IsGenerated(use.Symbol)).Take(1).Select(use => Unseen(use.Symbol, use.At));
    }

    private static bool MarksATerm(AttributeSyntax attribute) =>
        attribute.Name.GetLastToken().ValueText is "Smooth" or "Prox" or "SmoothAttribute" or "ProxAttribute";

    private static bool IsGenerated(ISymbol symbol)
    {
        // Of a partial method, it is the body that counts.
        ISymbol declared = symbol is IMethodSymbol method ? method.Definition() : symbol;
        return !declared.Locations.IsEmpty && declared.Locations.All(place => GeneratedFiles.LooksGenerated(place.SourceTree));
    }

    private static bool IsMarkedByGenerator(ISymbol term) => Marks(term).Any(mark => GeneratedFiles.LooksGenerated(mark.ApplicationSyntaxReference?.SyntaxTree));

    private static IEnumerable<AttributeData> Marks(ISymbol term) => new[] { term.Attribute("SmoothAttribute"), term.Attribute("ProxAttribute") }.OfType<AttributeData>();

    private static IEnumerable<(ISymbol, Location?)> NamedByAttribute(Host host, ISymbol term) =>
        from mark in Marks(term).Where(_ => host.Declares(term))
        from argument in mark.NamedArguments
        from member in host.Find(term, argument.Value.Kind == TypedConstantKind.Primitive ? argument.Value.Value as string ?? "" : "")
        select (member, mark.Argument(argument.Key)?.Location);

    /// <summary>The members that methods use, in their helpers too.</summary>
    private static IEnumerable<(ISymbol, Location?)> Uses(Host host, IEnumerable<IMethodSymbol> methods)
    {
        var visited = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        for (var pending = new Queue<IMethodSymbol>(methods); pending.Count > 0;)
        {
            foreach (IOperation operation in host.BodyOf(pending.Dequeue())?.Descendants() ?? [])
            {
                ISymbol? used = (operation as IMemberReferenceOperation)?.Member
                    ?? (operation as IInvocationOperation)?.TargetMethod;
                if (used is null || !host.Declares(used) || !visited.Add(used.OriginalDefinition))
                {
                    continue;
                }

                yield return (used, operation.Syntax.GetLocation());
                if ((used as IMethodSymbol ?? (used as IPropertySymbol)?.GetMethod) is { } helper)
                {
                    pending.Enqueue(helper);
                }
            }
        }
    }
}
