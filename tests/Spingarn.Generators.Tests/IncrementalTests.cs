using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Tests;

/// <summary>What an edit makes the generator do again.</summary>
public sealed class IncrementalTests
{
    // Between them, a diagnostic with a location and every kind of member.
    private static readonly string Methods = Checkout.ReadInput("Shapes/Methods.cs");
    private static readonly string Arrays = Checkout.ReadInput("Shapes/Arrays.cs");

    private static readonly string[] Derivable =
    [
        "[Spingarn.Problem] partial class P { [Spingarn.Smooth] double F(double x) => Loss.Of(x); }",
        "static class Loss { public static double Of(double v) => Tuning.Gain * v * v; }",
        "static class Tuning { public const double Gain = 2; }",
        "class Other { }",
    ];

    private readonly Generation first = Generation.Run(Methods, Arrays, "class Other { }");

    [Fact]
    public void AnEditOfAnotherFileLeavesEveryOutputCached()
    {
        Generation second = first.Edit(2, "class Other { int count; }");

        AssertCached(second);
        Assert.All(second.Result.TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs), output => Assert.Equal(IncrementalStepRunReason.Cached, output.Reason));
    }

    [Theory]
    [InlineData("static class Loss { public static double Of(double v) => Tuning.Gain * v * v * v; }", 1)]
    [InlineData("static class Tuning { public const double Gain = 3; }", 2)]
    [InlineData("class Other { } partial class P { double Twice(double v) => v; }", 3)]
    [InlineData("static class Other { public static double Twice(this double v) => v; }", 3)]
    [InlineData("global using Loss = Cubic; static class Cubic { public static double Of(double v) => v * v * v; }", 3)]
    public void AnEditOfAFileThatMattersIsDifferentiatedAgain(string edited, int file)
    {
        Generation before = Generation.Run(Derivable);
        Generation after = before.Edit(file, edited);

        Assert.NotEqual(IncrementalStepRunReason.Cached, ParseReason(after));
        Assert.Equal(Generation.Run([.. Derivable.Select((source, k) => k == file ? edited : source)]).Result.GeneratedSources.Select(Text), after.Result.GeneratedSources.Select(Text));
    }

    [Theory]
    [InlineData("class Other { int count; }")]
    [InlineData("class Other { double Use() => Loss.Of(2) + new P().GetHashCode(); } class Another { }")]
    public void AnEditOfAnUnrelatedFileDifferentiatesNothing(string edited) =>
        Assert.Equal(IncrementalStepRunReason.Cached, ParseReason(Generation.Run(Derivable).Edit(3, edited)));

    [Fact]
    public void AnEditAboveTheClassMovesItsDiagnosticsAndKeepsItsCode()
    {
        const string Inserted = "class Above { }\n";
        Generation second = first.Edit(0, Methods.Replace("[Problem", Inserted + "[Problem", StringComparison.Ordinal));

        AssertCached(second);
        Assert.Equal(first.Diagnostics[0].Location.SourceSpan.Start + Inserted.Length, second.Diagnostics[0].Location.SourceSpan.Start);
    }

    [Fact]
    public void AnEditOfAnInitializerKeepsTheCode() => AssertCached(first.Edit(0, Methods.Replace("[6, -3]", "[60, -30]", StringComparison.Ordinal)));

    [Fact]
    public void AnEditOfOneProblemWritesOnlyThatOneAgain()
    {
        Generation second = first.Edit(0, Methods.Replace("Lipschitz = 2.0", "Lipschitz = 2.5", StringComparison.Ordinal));

        Assert.Equal([IncrementalStepRunReason.Modified, IncrementalStepRunReason.Cached], CodeReasons(second));
        Assert.Contains("lipschitz: 2.5", second.Result.GeneratedSources[0].SourceText.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void EditingOneFormulaAmongAHundredProblemsWritesOnlyThatOneAgain()
    {
        static string Source(int k, int power) => UserProject.Usings + $"[Problem] partial class P{k} {{ double[] t = [1]; [Smooth] double F(double x, int i) => Math.Pow(x - t[i], {power}); }}";

        Generation edited = Generation.Run([.. Enumerable.Range(0, 100).Select(k => Source(k, 2))]).Edit(41, Source(41, 4));
        IncrementalStepRunReason[] reasons = CodeReasons(edited);
        Assert.Equal(99, edited.Result.TrackedSteps["Parse"].Count(step => step.Outputs[0].Reason == IncrementalStepRunReason.Cached));
        Assert.Equal((100, 99), (reasons.Length, reasons.Count(reason => reason == IncrementalStepRunReason.Cached)));
    }

    private static string Text(GeneratedSourceResult file) => file.SourceText.ToString();

    private static IncrementalStepRunReason ParseReason(Generation run) => Assert.Single(Assert.Single(run.Result.TrackedSteps["Parse"]).Outputs).Reason;

    private static void AssertCached(Generation run)
    {
        Assert.All(run.Result.TrackedSteps["Model"].SelectMany(step => step.Outputs), output => Assert.True(output.Reason is IncrementalStepRunReason.Cached or IncrementalStepRunReason.Unchanged));
        Assert.Equal([IncrementalStepRunReason.Cached, IncrementalStepRunReason.Cached], CodeReasons(run));
    }

    private static IncrementalStepRunReason[] CodeReasons(Generation run) => [.. run.Result.TrackedOutputSteps.SelectMany(steps => steps.Value)
        .Where(step => step.Inputs.Any(input => input.Source.Name == "Model")).SelectMany(step => step.Outputs).Select(output => output.Reason)];
}
