using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Tests;

/// <summary>What an edit makes the generator do again.</summary>
public sealed class IncrementalTests
{
    // Between them, a diagnostic with a location and every kind of member.
    private static readonly string Methods = Checkout.ReadInput("Shapes/Methods.cs");
    private static readonly string Arrays = Checkout.ReadInput("Shapes/Arrays.cs");

    private readonly Generation first = Generation.Run(Methods, Arrays, "class Other { }");

    [Fact]
    public void AnEditOfAnotherFileLeavesEveryOutputCached()
    {
        Generation second = first.Edit(2, "class Other { int count; }");

        AssertCached(second);
        Assert.All(second.Result.TrackedOutputSteps.SelectMany(steps => steps.Value).SelectMany(step => step.Outputs), output => Assert.Equal(IncrementalStepRunReason.Cached, output.Reason));
    }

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
        IncrementalStepRunReason[] reasons = [.. edited.Result.TrackedOutputSteps.SelectMany(pair => pair.Value).SelectMany(step => step.Outputs).Select(result => result.Reason)];
        Assert.Equal((100, 99), (reasons.Length, reasons.Count(reason => reason == IncrementalStepRunReason.Cached)));
    }

    private static void AssertCached(Generation run)
    {
        Assert.All(run.Result.TrackedSteps["Model"].SelectMany(step => step.Outputs), output => Assert.True(output.Reason is IncrementalStepRunReason.Cached or IncrementalStepRunReason.Unchanged));
        Assert.Equal([IncrementalStepRunReason.Cached, IncrementalStepRunReason.Cached], CodeReasons(run));
    }

    private static IncrementalStepRunReason[] CodeReasons(Generation run) => [.. run.Result.TrackedOutputSteps.SelectMany(steps => steps.Value)
        .Where(step => step.Inputs.Any(input => input.Source.Name == "Model")).SelectMany(step => step.Outputs).Select(output => output.Reason)];
}
