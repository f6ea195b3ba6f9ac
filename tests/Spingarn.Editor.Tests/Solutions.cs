using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Spingarn.Generators;

namespace Spingarn.Editor.Tests;

/// <summary>Projects in a workspace, which runs their generators and passes references as compilations, as an editor does.</summary>
internal static class Solutions
{
    private static readonly Loader Assemblies = new();

    /// <summary>Adds a project that uses Spingarn, and other generators by their paths.</summary>
    public static Project Add(this Solution solution, string name, string source, params string[] generators)
    {
        CSharpCompilation settings = UserProject.Create("");
        IEnumerable<string> paths = generators.Append(typeof(ProblemGenerator).Assembly.Location);
        return solution.AddProject(name, name, LanguageNames.CSharp)
            .WithParseOptions(UserProject.Language.WithDocumentationMode(DocumentationMode.None))
            .WithCompilationOptions(settings.Options.WithSpecificDiagnosticOptions([new("CS1701", ReportDiagnostic.Suppress)])) // As the SDK does.
            .WithMetadataReferences(settings.References)
            .WithAnalyzerReferences(paths.Select(path => new AnalyzerFileReference(path, Assemblies)))
            .AddDocument(name + ".cs", source, filePath: name + ".cs").Project;
    }

    /// <summary>The text of each solver, by its file name.</summary>
    public static async Task<Dictionary<string, string>> Solvers(this Project project)
    {
        Dictionary<string, string> solvers = [];
        foreach (SourceGeneratedDocument document in await project.GetSourceGeneratedDocumentsAsync())
        {
            if (document.FilePath!.Contains(nameof(ProblemGenerator), StringComparison.Ordinal))
            {
                solvers[document.HintName] = (await document.GetTextAsync()).ToString();
            }
        }

        return solvers;
    }

    /// <summary>The analyzer's diagnostics, each as its id, the text that it is on, and its message.</summary>
    public static async Task<string[]> Findings(this Project project) =>
    [
        .. Generation.Analyze((await project.GetCompilationAsync())!)
            .Select(found => $"{found.Id} {found.Location.SourceTree!.GetText().ToString(found.Location.SourceSpan)}: {found.GetMessage(null)}"),
    ];

    /// <summary>The project's assembly, which must compile without a warning.</summary>
    public static async Task<byte[]> Build(this Project project)
    {
        using var image = new MemoryStream();
        Assert.DoesNotContain((await project.GetCompilationAsync())!.Emit(image).Diagnostics, fault => fault.Severity >= DiagnosticSeverity.Warning);
        return image.ToArray();
    }

    private sealed class Loader : IAnalyzerAssemblyLoader
    {
        public void AddDependencyLocation(string fullPath)
        {
        }

        public Assembly LoadFromPath(string fullPath) => Assembly.LoadFrom(fullPath);
    }
}
