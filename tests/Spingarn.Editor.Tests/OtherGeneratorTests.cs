using System.Reflection;
using CommunityToolkit.Mvvm.ComponentModel;
using Microsoft.CodeAnalysis;

namespace Spingarn.Editor.Tests;

/// <summary>A problem that is also a view model of CommunityToolkit.Mvvm, with (x − 5)²/2 as one of its terms.</summary>
public sealed class OtherGeneratorTests
{
    [Theory]
    [InlineData("[ObservableProperty] [Prox] public partial Box<double> Limits { get; set; } = new(0, 1);", 1)]
    [InlineData("[ObservableProperty] [Prox] Box<double> limits = new(0, 1);", 1)]
    [InlineData("[ObservableProperty] public partial double Gain { get; set; } = 2; [Smooth(Lipschitz = 4)] double F(double x) => Gain * x * x;", 1)]
    [InlineData("[ObservableProperty] double cap = 2; [Prox] double Clip(double v, double step) => System.Math.Min(v, Cap);", 2)]
    [InlineData("[ObservableProperty] double gain = 1; [Smooth(Lipschitz = 4)] double F(double x) => Twice * x * x; double Twice => 2 * Gain;", 1)]
    public async Task WhatTheGeneratorCanSeeIsSolved(string members, double minimizer)
    {
        using var workspace = new AdhocWorkspace();
        Project project = ViewModel(workspace, members);

        Assert.All(await project.Findings(), finding => Assert.StartsWith("SPG100", finding, StringComparison.Ordinal));
        new LoadedProblem(Assembly.Load(await project.Build()).CreateInstance("P")!).AssertSolution(minimizer);
    }

    [Theory]
    [InlineData("[ObservableProperty] [property: Prox] Box<double> limits = new(0, 1);", "Prox")]
    [InlineData("[ObservableProperty] double gain = 2; [Smooth] double F(double x) => G(x) * x; double G(double v) => Gain * v;", "Gain")]
    [InlineData("[ObservableProperty] double bound = 2; [Smooth(LipschitzFrom = \"Bound\")] double F(double x) => x * x;", "LipschitzFrom = \"Bound\"")]
    public async Task WhatItCannotSeeIsAnError(string members, string place)
    {
        using var workspace = new AdhocWorkspace();
        Project project = ViewModel(workspace, members);

        Assert.StartsWith($"SPG015 {place}:", Assert.Single(await project.Findings()), StringComparison.Ordinal);
        Assert.Empty(await project.Solvers());
    }

    [Fact]
    public void ATermThatAnyGeneratorAddsIsAnError()
    {
        Generation run = Generation.Run(
            UserProject.Create("using Spingarn; [Problem] partial class P { [Smooth] SquaredDistance<double> Fit { get; } = new([5.0]); }"), new Limiter().AsSourceGenerator());

        Diagnostic error = Assert.Single(run.Diagnostics);
        Assert.Equal(("SPG015", "File0.cs"), (error.Id, error.Location.SourceTree!.FilePath));
        Assert.Contains("'Limits'", error.GetMessage(null), StringComparison.Ordinal);
    }

    private static Project ViewModel(Workspace workspace, string members) => workspace.CurrentSolution.Add(
        "User",
        $$"""
        using CommunityToolkit.Mvvm.ComponentModel;
        using Spingarn;
        [Problem] partial class P : ObservableObject { [Smooth] SquaredDistance<double> Fit { get; } = new([5.0]); {{members}} }
        """,
        Checkout.Metadata("MvvmGenerator")).AddMetadataReference(MetadataReference.CreateFromFile(typeof(ObservableObject).Assembly.Location));

    private sealed class Limiter : IIncrementalGenerator
    {
        public void Initialize(IncrementalGeneratorInitializationContext context) => context.RegisterSourceOutput(
            context.CompilationProvider,
            (output, _) => output.AddSource("Limits.g.cs", "partial class P { [Spingarn.Prox] Spingarn.Box<double> Limits { get; } = new(0, 1); }"));
    }
}
