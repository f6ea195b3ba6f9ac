using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Tests;

/// <summary>docs/diagnostics.md has a row and an entry for every rule, and its examples do what it says.</summary>
public sealed class DiagnosticDocumentationTests
{
    private static readonly DiagnosticDescriptor[] Rules = [.. typeof(ProblemGenerator).Assembly.GetType("Spingarn.Generators.Diagnostics.Rules", throwOnError: true)!
        .GetFields().Select(field => field.GetValue(null)).OfType<DiagnosticDescriptor>()];

    private static readonly string Page = Checkout.Read("docs/diagnostics.md");

    public static TheoryData<string> Ids => [.. Rules.Select(rule => rule.Id)];

    [Theory]
    [MemberData(nameof(Ids))]
    public void TheTableHasTheRule(string id)
    {
        DiagnosticDescriptor rule = Rules.Single(rule => rule.Id == id);

        Assert.Contains($"| [{id}](#{id.ToLowerInvariant()}) | {rule.DefaultSeverity} | {rule.Title} |", Page, StringComparison.Ordinal);
        Assert.EndsWith($"docs/diagnostics.md#{id.ToLowerInvariant()}", rule.HelpLinkUri, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Ids))]
    public void TheFirstExampleIsReportedAndTheSecondCompiles(string id)
    {
        string entry = Assert.Single(Page.Split("\n## "), section => section.StartsWith(id + "\n", StringComparison.Ordinal));
        Generation[] examples = [.. entry.Split("```csharp\n").Skip(1).Select(block => Generation.Run(UserProject.Usings + block.Split("```")[0]))];

        Assert.Equal(2, examples.Length);
        Assert.Equal(id, Assert.Single(examples[0].Diagnostics).Id);
        Assert.DoesNotContain(examples[1].Diagnostics, diagnostic => diagnostic.Id == id);
        Assert.Single(examples[1].Result.GeneratedSources);
        examples[1].Compile();
    }
}
