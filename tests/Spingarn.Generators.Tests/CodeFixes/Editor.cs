using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace Spingarn.Generators.Tests.CodeFixes;

/// <summary>Offers and applies code fixes, as an editor does.</summary>
internal static class Editor
{
    /// <summary>The files after the fix of one diagnostic, by default the generator's own, or null if no fix is offered.</summary>
    public static async Task<string[]?> Apply(CodeFixProvider fix, string[] sources, Func<Compilation, Diagnostic>? diagnose = null)
    {
        using var workspace = new AdhocWorkspace();
        Compilation settings = UserProject.Create("");
        Project project = workspace.AddProject("User", LanguageNames.CSharp)
            .WithParseOptions(UserProject.Language).WithCompilationOptions(settings.Options).WithMetadataReferences(settings.References);
        for (int k = 0; k < sources.Length; k++)
        {
            project = project.AddDocument($"File{k}.cs", sources[k], filePath: $"File{k}.cs").Project;
        }

        Compilation compilation = (await project.GetCompilationAsync())!;
        Diagnostic diagnostic = diagnose?.Invoke(compilation) ?? Generation.Run(compilation).Diagnostics.First(found => fix.FixableDiagnosticIds.Contains(found.Id));
        List<CodeAction> actions = [];
        Document document = project.Documents.Single(candidate => candidate.FilePath == diagnostic.Location.GetLineSpan().Path);
        await fix.RegisterCodeFixesAsync(new(document, diagnostic, (action, _) => actions.Add(action), CancellationToken.None));
        if (actions.Count == 0)
        {
            return null;
        }

        var change = (ApplyChangesOperation)Assert.Single(await Assert.Single(actions).GetOperationsAsync(CancellationToken.None));
        return await Task.WhenAll(project.DocumentIds.Select(async id => (await change.ChangedSolution.GetDocument(id)!.GetTextAsync()).ToString()));
    }

    /// <summary>A diagnostic that does not come from the generator.</summary>
    public static Diagnostic At(string id, Location location, params Location[] additional) =>
        Diagnostic.Create(id, "Spingarn", "", DiagnosticSeverity.Error, DiagnosticSeverity.Error, isEnabledByDefault: true, warningLevel: 0, location: location, additionalLocations: additional);

    public static Location Find(this Compilation compilation, string text) => compilation.SyntaxTrees
        .Select(tree => (Tree: tree, Start: tree.ToString().IndexOf(text, StringComparison.Ordinal)))
        .Where(hit => hit.Start >= 0).Select(hit => Location.Create(hit.Tree, new(hit.Start, text.Length))).First();
}
