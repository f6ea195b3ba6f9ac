using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Spingarn.CodeFixes;

/// <summary>Writes the skeleton of the method that a Gradient or Value argument names.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(WriteNamedMethodFix))]
[Shared]
public sealed class WriteNamedMethodFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create("SPG007");

    /// <summary>None: two arguments may name the same method, and each skeleton needs its body written.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    /// <inheritdoc/>
    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        SyntaxNode? root = await context.Document.GetSyntaxRootAsync(context.CancellationToken).ConfigureAwait(false);
        SemanticModel? model = await context.Document.GetSemanticModelAsync(context.CancellationToken).ConfigureAwait(false);
        if (model is not null
            && root?.FindNode(context.Span).FirstAncestorOrSelf<AttributeArgumentSyntax>() is { NameEquals.Name.Identifier.ValueText: ("Gradient" or "Value") and var role } argument
            && argument.FirstAncestorOrSelf<MemberDeclarationSyntax>() is MethodDeclarationSyntax method
            && model.GetDeclaredSymbol(method, context.CancellationToken) is { } marked
            && Name(argument.Expression, model, context.CancellationToken) is { } name
            && SyntaxFacts.IsValidIdentifier(name) && name != marked.ContainingType.Name && marked.ContainingType.GetMembers(name).IsEmpty
            && Skeleton.For(marked, name, isGradient: role == "Gradient") is { } skeleton)
        {
            context.RegisterCodeFix(
                CodeAction.Create($"Write the method '{name}'", _ => Task.FromResult(Skeleton.Insert(context.Document, root, method, method, skeleton)), nameof(WriteNamedMethodFix)),
                context.Diagnostics);
        }
    }

    // The nameof of something that does not exist has no constant value.
    private static string? Name(ExpressionSyntax expression, SemanticModel model, CancellationToken cancellationToken) =>
        expression is InvocationExpressionSyntax { Expression: IdentifierNameSyntax { Identifier.ValueText: "nameof" }, ArgumentList.Arguments: { Count: 1 } arguments }
            ? arguments[0].GetLastToken().ValueText
            : model.GetConstantValue(expression, cancellationToken).Value as string;
}
