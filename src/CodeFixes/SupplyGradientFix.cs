using System.Collections.Immutable;
using System.Composition;
using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Spingarn.CodeFixes;

/// <summary>Gives a smooth method that cannot be differentiated a Gradient argument, and the skeleton that it names.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(SupplyGradientFix))]
[Shared]
public sealed class SupplyGradientFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create("SPG008");

    /// <summary>None: several diagnostics may belong to one method, and each skeleton needs its body written.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (Diagnostic diagnostic in context.Diagnostics)
        {
            // The expression at fault may be in a method that the marked one calls, and so in another file.
            Location location = diagnostic.AdditionalLocations.Count > 0 ? diagnostic.AdditionalLocations[0] : diagnostic.Location;
            if (Find(context.Document, location) is { } document
                && await Offer(document, location, context.CancellationToken).ConfigureAwait(false) is { } action)
            {
                context.RegisterCodeFix(action, diagnostic);
            }
        }
    }

    // An editor may hand over a location that has only a path, or a tree from an earlier snapshot.
    private static Document? Find(Document current, Location location) => current.Project.Solution.GetDocument(location.SourceTree)
        ?? current.Project.Documents.FirstOrDefault(document => (document.FilePath ?? document.Name) == location.GetLineSpan().Path);

    private static async Task<CodeAction?> Offer(Document document, Location location, CancellationToken cancellationToken)
    {
        SyntaxNode? root = await document.GetSyntaxRootAsync(cancellationToken).ConfigureAwait(false);
        SemanticModel? model = await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false);
        if (root is null || model is null || !root.FullSpan.Contains(location.SourceSpan)
            || root.FindNode(location.SourceSpan).FirstAncestorOrSelf<MethodDeclarationSyntax>() is not { } method
            || model.GetDeclaredSymbol(method, cancellationToken) is not { } marked
            || method.AttributeLists.SelectMany(list => list.Attributes)
                .FirstOrDefault(attribute => model.GetTypeInfo(attribute, cancellationToken).Type?.ToDisplayString() == "Spingarn.SmoothAttribute") is not { } smooth)
        {
            return null;
        }

        string name = marked.Name + "Gradient";
        for (int suffix = 2; !model.LookupSymbols(method.SpanStart, name: name).IsEmpty; suffix++)
        {
            name = marked.Name + "Gradient" + suffix.ToString(CultureInfo.InvariantCulture);
        }

        return Skeleton.For(marked, name, isGradient: true) is not { } skeleton ? null : CodeAction.Create(
            $"Supply the gradient '{name}'",
            _ => Task.FromResult(Skeleton.Insert(document, root, method, method.ReplaceNode(smooth, WithGradient(smooth, name)), skeleton)),
            nameof(SupplyGradientFix));
    }

    private static AttributeSyntax WithGradient(AttributeSyntax smooth, string name)
    {
        AttributeArgumentSyntax argument = SyntaxFactory.ParseAttributeArgumentList($"(Gradient = nameof({name}))")!.Arguments[0];
        return smooth.ArgumentList?.Arguments.FirstOrDefault(other => other.NameEquals?.Name.Identifier.ValueText == "Gradient") is { } empty
            ? smooth.ReplaceNode(empty, argument.WithTriviaFrom(empty))
            : smooth.AddArgumentListArguments(argument);
    }
}
