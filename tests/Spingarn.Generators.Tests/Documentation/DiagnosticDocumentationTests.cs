using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Tests.Documentation;

/// <summary>docs/diagnostics.md has a row and an entry for every rule. <see cref="ExampleTests"/> builds the entries' examples.</summary>
public sealed class DiagnosticDocumentationTests
{
    private static readonly DiagnosticDescriptor[] Rules = [.. typeof(ProblemGenerator).Assembly.GetType("Spingarn.Generators.Diagnostics.Rules", throwOnError: true)!
        .GetFields().Select(field => field.GetValue(null)).OfType<DiagnosticDescriptor>()];

    private static readonly string Text = Checkout.Read("docs/diagnostics.md");

    public static TheoryData<string> Ids => [.. Rules.Select(rule => rule.Id)];

    [Theory]
    [MemberData(nameof(Ids))]
    public void TheTableHasTheRule(string id)
    {
        DiagnosticDescriptor rule = Rules.Single(rule => rule.Id == id);

        Assert.Contains($"| [{id}](#{id.ToLowerInvariant()}) | {rule.DefaultSeverity} | {rule.Title} |", Text, StringComparison.Ordinal);
        Assert.EndsWith($"docs/diagnostics.md#{id.ToLowerInvariant()}", rule.HelpLinkUri, StringComparison.Ordinal);
    }

    // The language version is a mistake in the project, which no C# block can show.
    [Theory]
    [MemberData(nameof(Ids))]
    public void TheEntryHasAMistakeAndItsFix(string id) =>
        Assert.Equal(id == "SPG016" ? [] : [true, false], Example.All.Where(example => example.Entry == id).Select(example => example.IsMistake));
}
