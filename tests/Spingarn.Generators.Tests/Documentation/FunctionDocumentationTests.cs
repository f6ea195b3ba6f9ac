using System.Reflection;
using System.Text.RegularExpressions;

namespace Spingarn.Generators.Tests.Documentation;

/// <summary>The catalogue has a row for every function, and the manual's examples of functions work.</summary>
public sealed partial class FunctionDocumentationTests
{
    [Fact]
    public void EveryFunctionHasARowWhoseExampleBuildsIt()
    {
        IList<Match> rows = Row().Matches(Checkout.Read("docs/functions.md").ReplaceLineEndings("\n"));
        byte[] image = Generation.Run(UserProject.Usings + $$"""
            static class Examples
            {
                public static object[] All() => [{{string.Join(",\n", rows.Select(row => row.Groups["example"].Value))}}];
            }
            """).Compile();
        var made = (object[])Assembly.Load(image).GetType("Examples")!.GetMethod("All")!.Invoke(null, null)!;

        Assert.Equal(rows.Select(row => row.Groups["name"].Value), made.Select(function => NameOf(function.GetType())));

        // The two that wrap a user's methods are on the page for those.
        IEnumerable<Type> functions = typeof(IFunction<>).Assembly.GetExportedTypes().Where(type => type is { IsAbstract: false, Namespace: "Spingarn" } && type.GetInterface("IFunction`1") is not null);
        Assert.Equal(["ProxFunction", "SmoothFunction"], functions.Select(NameOf).Except(rows.Select(row => row.Groups["name"].Value)).Order());
    }

    [Fact]
    public void AUsersSeparableClassIsInlined()
    {
        IEnumerable<string> examples = Page.Named("docs/own-functions.md").Blocks.Where(block => block.IsCSharp).Select(block => block.Text);
        Generation generation = Generation.Run(UserProject.Usings + string.Concat(examples));

        Assert.Empty(generation.Diagnostics);
        Assert.Contains("ProxOf(work.Terms.Prox<global::Overtime>", generation.Code, StringComparison.Ordinal);

        // What is above zero falls by the price, or to zero.
        generation.Load("Plan").AssertSolution(2, 0, -2);
    }

    private static string NameOf(Type type) => type.Name.Split('`')[0];

    [GeneratedRegex(@"^\| `(?<name>\w+)<T>.* \| `(?<example>new .*)` \|$", RegexOptions.Multiline)]
    private static partial Regex Row();
}
