using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Tests.Documentation;

/// <summary>Every C# block of the manual builds, and the tutorial prints what it shows. <see cref="Example"/> says how a block gets its context.</summary>
public sealed class ExampleTests
{
    // A type in the global namespace hides System.Console, which tests that run at the same time share.
    private const string Console = """
        static class Console
        {
            public static readonly System.Text.StringBuilder Output = new();

            public static void WriteLine(object line) => Output.Append(line).Append('\n');
        }
        """;

    public static TheoryData<string> Names => [.. Example.All.Select(example => example.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheExampleBuildsAsItsPageSays(string name)
    {
        Example example = Example.All.Single(example => example.Name == name);
        Compilation project = example.Project();
        Generation generation = Generation.Run(project);

        if (example.IsMistake)
        {
            Assert.Equal([example.Entry], generation.Diagnostics.Select(diagnostic => diagnostic.Id));
            Assert.DoesNotContain(project.GetDiagnostics(), diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);
            return;
        }

        Assert.NotEmpty(generation.Compile());
        if (example.Entry is not null)
        {
            Assert.Empty(generation.Diagnostics);
            Assert.Single(generation.Result.GeneratedSources);
        }
    }

    [Fact]
    public void EveryBlockNamesItsLanguageSoThatNoExampleIsMissed() =>
        Assert.Empty(Page.Manual.SelectMany(page => page.Blocks.Where(block => block.Language.Length == 0).Select(block => $"{page.Name}:{block.Line}")));

    [Fact]
    public void TheTutorialPrintsWhatItShows()
    {
        Page page = Page.Named("docs/tutorial.md");
        Example whole = Example.Of(page).Last();
        Assembly program = Assembly.Load(Generation.Run(whole.Project(Console)).Compile());

        CultureInfo culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            program.EntryPoint!.Invoke(null, [Array.Empty<string>()]);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }

        string shown = string.Concat(page.Blocks.Where(block => block.Language == "text").Select(block => block.Text));
        Assert.NotEmpty(shown);
        Assert.Equal(shown, program.GetType("Console")!.GetField("Output")!.GetValue(null)!.ToString());
    }
}
