namespace Spingarn.Generators.Tests;

/// <summary>An editor runs the generator on code that does not compile. The harness fails any run that throws.</summary>
public sealed class HalfTypedTests
{
    private const string Source = """
        using System;
        using Spingarn;
        namespace A.B;
        partial struct Outer<T>
        {
            [Problem(Dimension = 3)]
            partial class P : Base
            {
                [Prox(Term = 1, Primary = true)] Box<double> Limits { get; } = new(0, 1);
                [Smooth(LipschitzFrom = nameof(L))] Quadratic<double>[] costs = [];
                [Smooth(Lipschitz = 2.5e-1, Gradient = nameof(G))] double F(ReadOnlySpan<double> x) => 0;
                void G(ReadOnlySpan<double> x, Span<double> g) { }
                [Prox(Value = "F")] void H(ReadOnlySpan<double> v, double t, Span<double> x) { }
            }
        }
        class Base { protected double L => 1; }
        """;

    [Fact]
    public void EveryPrefixOfAFileIsSurvived() => AssertRecovers(Enumerable.Range(0, Source.Length).Select(length => Source[..length]));

    [Fact]
    public void EveryMissingCharacterIsSurvived() => AssertRecovers(Enumerable.Range(0, Source.Length).Select(at => Source.Remove(at, 1)));

    [Theory]
    [InlineData("[Problem] partial class P { [Prox] Missing<double> norm; }")]
    [InlineData("[Problem] partial class P { [Prox] Missing[] norms; }")]
    [InlineData("[Problem] partial class P { [Prox] L1Norm<Missing> norm; }")]
    [InlineData("[Problem] partial struct P { [Prox] L1Norm<double> norm; }")]
    public void WhatTheCompilerReportsIsNotReportedAgain(string source)
    {
        Generation run = Generation.Run(UserProject.Usings + source);

        Assert.Empty(run.Diagnostics);
        Assert.Empty(run.Result.GeneratedSources);
    }

    [Theory]
    [InlineData("[Problem] partial class P { [Prox] L1Norm<double> a; } [Problem] partial class P { }")]
    [InlineData("[Problem] partial class P { [Prox] L1Norm<double> a; } [Problem] partial record P { [Prox] L1Norm<double> b; }")]
    public void AClassThatIsDeclaredTwiceGetsOneFile(string source) => Assert.Single(Generation.Run(UserProject.Usings + source).Result.GeneratedSources);

    private static void AssertRecovers(IEnumerable<string> drafts)
    {
        Generation whole = Generation.Run(Source);
        whole.Compile();

        Assert.Equal(whole.Code, drafts.Aggregate(whole, (run, draft) => run.Edit(0, draft)).Edit(0, Source).Code);
    }
}
