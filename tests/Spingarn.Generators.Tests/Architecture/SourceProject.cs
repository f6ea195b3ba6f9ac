using System.Runtime.InteropServices;
using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Spingarn.Generators.Tests.Architecture;

/// <summary>One file's use of a type or member that another declares. The paths start at the project's folder, where linked files count as lying too.</summary>
internal sealed record Use(string From, string To, string Symbol)
{
    public override string ToString() => $"{From} uses {Symbol} of {To}";
}

/// <summary>Compiles a project under src, to see what each of its names means.</summary>
internal static class SourceProject
{
    private static readonly CSharpParseOptions Language = new(LanguageVersion.Preview, preprocessorSymbols: ["NET9_0_OR_GREATER", "NET10_0_OR_GREATER"]);

    /// <param name="name">The project's folder.</param>
    /// <param name="packages">A type from each assembly that it references beyond the framework.</param>
    public static Use[] Uses(string name, params Type[] packages)
    {
        string root = Path.Combine(Checkout.Root, "src", name);
        var project = XDocument.Load(Directory.GetFiles(root, "*.csproj").Single());
        IEnumerable<string> Items(string kind) => project.Descendants(kind).Select(item => item.Attribute("Include")?.Value).OfType<string>();
        IEnumerable<(string Path, string Text)> files = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(file => (Path: Path.GetRelativePath(root, file).Replace('\\', '/'), File: file))
            .Where(file => file.Path.Split('/')[0] is not ("bin" or "obj"))
            .Concat(Items("Compile").Select(linked => (Path: Path.GetFileName(linked), File: Path.Combine(root, linked))))
            .Select(file => (file.Path, File.ReadAllText(file.File)))
            .Append(("Usings.cs", UserProject.GlobalUsings(Items("Using"))));
        return Uses(files, packages);
    }

    public static Use[] Uses(IEnumerable<(string Path, string Text)> files, params Type[] packages)
    {
        IEnumerable<string> references = Directory.GetFiles(RuntimeEnvironment.GetRuntimeDirectory(), "System.*.dll")
            .Where(path => !path.Contains(".Native.", StringComparison.Ordinal)).Concat(packages.Select(type => type.Assembly.Location));
        var compilation = CSharpCompilation.Create(
            "Source",
            files.Select(file => CSharpSyntaxTree.ParseText(file.Text, Language, file.Path)),
            references.Select(path => MetadataReference.CreateFromFile(path)),
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true, nullableContextOptions: NullableContextOptions.Annotations));
        return [.. compilation.SyntaxTrees.SelectMany(tree => UsesIn(compilation.GetSemanticModel(tree))).Distinct()];
    }

    private static IEnumerable<Use> UsesIn(SemanticModel model)
    {
        string from = model.SyntaxTree.FilePath;
        foreach (SyntaxNode node in model.SyntaxTree.GetRoot().DescendantNodes().Where(node => node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax))
        {
            SymbolInfo meaning = model.GetSymbolInfo(node);
            ISymbol? symbol = (meaning.Symbol ?? meaning.CandidateSymbols.FirstOrDefault() ?? model.GetTypeInfo(node).Type)?.OriginalDefinition;

            // A name that does not bind could hide a use. This compiler is older than the keyword "field".
            bool mustBind = node is SimpleNameSyntax { Identifier.Text: not ("nameof" or "unmanaged" or "field"), Parent: not NameEqualsSyntax };
            Assert.True(symbol is not (null or IErrorTypeSymbol) || !mustBind, $"'{node}' in {from} has no meaning.");
            if (symbol is not (null or INamespaceSymbol))
            {
                // A partial type belongs to the file that has its name, and each of its members to the file that declares it.
                string? to = symbol.Locations.Where(place => place.IsInSource).Select(place => place.SourceTree!.FilePath)
                    .OrderBy(path => Path.GetFileNameWithoutExtension(path) != symbol.Name).FirstOrDefault();
                if (to is not null && to != from)
                {
                    yield return new(from, to, symbol.Name);
                }
            }
        }
    }
}
