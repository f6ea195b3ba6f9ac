using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Spingarn.Mpi;

namespace Spingarn.Generators.Tests.Documentation;

/// <summary>
/// A C# block of the manual, as a project from <c>dotnet new console</c> that also has <c>using Spingarn;</c>. A block holds statements,
/// types or both, and gets what else it needs from HTML comments on the lines directly before it:
/// <c>&lt;!-- given: double[,] a; double[] b, c --&gt;</c> declares variables for its statements, and
/// <c>&lt;!-- continues --&gt;</c> puts the page's previous example in front of it.
/// </summary>
internal sealed class Example
{
    private const string Given = "given:";
    private const string Continues = "continues";

    private static readonly MetadataReference Mpi = MetadataReference.CreateFromFile(typeof(Cluster).Assembly.Location);

    private readonly Page page;
    private readonly Block block;
    private readonly Example? previous;

    private Example(Page page, Block block, Example? previous) => (this.page, this.block, this.previous) = (page, block, previous);

    public static IReadOnlyList<Example> All { get; } = [.. Page.Manual.SelectMany(Of)];

    /// <summary>The page and the line.</summary>
    public string Name => $"{page.Name}:{block.Line}";

    /// <summary>The diagnostic whose entry this example is in, if any.</summary>
    public string? Entry => page.Name == "docs/diagnostics.md" && block.Heading.StartsWith("SPG", StringComparison.Ordinal) ? block.Heading : null;

    /// <summary>Whether it is the first of a diagnostic's entry, which shows the mistake.</summary>
    public bool IsMistake => Entry is not null && previous?.Entry != Entry;

    private IEnumerable<Block> Chain => !block.Comments.Contains(Continues) ? [block]
        : previous?.Chain.Append(block) ?? throw new InvalidOperationException($"{Name} continues nothing.");

    public static IEnumerable<Example> Of(Page page)
    {
        Example? last = null;
        foreach (Block block in page.Blocks.Where(block => block.IsCSharp))
        {
            yield return last = new(page, block, last);
        }
    }

    /// <summary>The project, with these further files. Its errors point at the lines of the page.</summary>
    public CSharpCompilation Project(params string[] files)
    {
        // C# wants the usings first and the types last, so the blocks are taken apart.
        List<string> usings = [], statements = [], types = [];
        foreach (Block part in Chain)
        {
            CompilationUnitSyntax unit = SyntaxFactory.ParseCompilationUnit(part.Text, options: UserProject.Language);
            foreach (SyntaxNodeOrToken child in unit.ChildNodesAndTokens())
            {
                int line = part.Line + 1 + part.Text.AsSpan(0, child.FullSpan.Start).Count('\n');
                (child.AsNode() switch { UsingDirectiveSyntax => usings, GlobalStatementSyntax => statements, _ => types }).Add($"\n#line {line} \"{page.Name}\"\n{child.ToFullString()}");
            }

            // The block must be right as it stands too, and not only once it is sorted.
            Assert.Empty(unit.GetDiagnostics());
        }

        // Top-level statements see the static members of Program.
        string variables = string.Concat(Chain.SelectMany(part => part.Comments).Where(comment => comment.StartsWith(Given, StringComparison.Ordinal))
            .SelectMany(comment => comment[Given.Length..].Split(';')).Select(declaration => $"static {declaration};\n"));
        string context = UserProject.GlobalUsings(["Spingarn"])
            + (variables.Length == 0 ? "" : $"#pragma warning disable CS0649, CS8618 // They are never set.\npartial class Program\n{{\n{variables}}}\n");

        CSharpCompilation project = UserProject.Create([string.Concat([.. usings.DistinctBy(text => text.Split('\n', 3)[2].Trim()), .. statements, .. types]), context, .. files]).AddReferences(Mpi);
        return project.WithOptions(project.Options
            .WithOutputKind(statements.Count > 0 ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary)
            .WithAllowUnsafe(Chain.Any(part => part.Text.Contains("unsafe ", StringComparison.Ordinal)))
            .WithSpecificDiagnosticOptions([new("CS1591", ReportDiagnostic.Suppress)]));   // Such a project asks for no documentation comments.
    }
}
