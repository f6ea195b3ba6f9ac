using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Simplification;

namespace Spingarn.CodeFixes;

/// <summary>Writes the gradient or value method that goes with a marked method, with a body that throws.</summary>
internal static class Skeleton
{
    /// <summary>The method, or null if the marked one does not take a vector or a coordinate of float or double.</summary>
    public static MemberDeclarationSyntax? For(IMethodSymbol marked, string name, bool isGradient)
    {
        ITypeSymbol? first = marked.Parameters.FirstOrDefault()?.Type;
        ITypeSymbol? element = first is INamedTypeSymbol { MetadataName: "ReadOnlySpan`1" } span ? span.TypeArguments[0] : null;
        if ((element ?? first) is not { SpecialType: SpecialType.System_Double or SpecialType.System_Single } scalar)
        {
            return null;
        }

        string t = scalar.SpecialType == SpecialType.System_Double ? "double" : "float";
        string identifier = SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;
        string signature = element is null ? $"{t} {identifier}({t} x{(marked.Parameters.Length > (isGradient ? 1 : 2) ? ", int i" : "")})"
            : isGradient ? $"void {identifier}(global::System.ReadOnlySpan<{t}> x, global::System.Span<{t}> gradient)"
            : $"{t} {identifier}(global::System.ReadOnlySpan<{t}> x)";

        // A derived problem calls the companion of a method that it inherits, so it must be able to reach both.
        string access = marked.DeclaredAccessibility == Accessibility.Private || marked.ContainingType.IsSealed ? "private" : SyntaxFacts.GetText(marked.DeclaredAccessibility);
        return SyntaxFactory.ParseMemberDeclaration($"{access} {(marked.IsStatic ? "static " : "")}{signature} => throw new global::System.NotImplementedException();")!
            .WithAdditionalAnnotations(Simplifier.Annotation);
    }

    /// <summary>Puts a skeleton after the marked method, which is replaced by <paramref name="edited"/>.</summary>
    public static Document Insert(Document document, SyntaxNode root, MethodDeclarationSyntax marked, MethodDeclarationSyntax edited, MemberDeclarationSyntax skeleton)
    {
        SyntaxTrivia newLine = root.DescendantTrivia().Where(trivia => trivia.IsKind(SyntaxKind.EndOfLineTrivia)).DefaultIfEmpty(SyntaxFactory.LineFeed).First();
        IEnumerable<SyntaxTrivia> indentation = marked.GetLeadingTrivia().Reverse().TakeWhile(trivia => trivia.IsKind(SyntaxKind.WhitespaceTrivia));
        SyntaxNode[] both = [edited, skeleton.WithLeadingTrivia(indentation.Prepend(newLine)).WithTrailingTrivia(newLine)];
        return document.WithSyntaxRoot(root.ReplaceNode(marked, both));
    }
}
