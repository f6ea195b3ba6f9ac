using Microsoft.CodeAnalysis;
using Spingarn.CodeFixes;

namespace Spingarn.Generators.Tests.CodeFixes;

/// <summary>Each fix writes the expected text, which compiles.</summary>
public sealed class CodeFixTests
{
    private const string Throws = " => throw new NotImplementedException();";
    private const string Opaque = "private static readonly Func<double, double> Opaque = Math.Cosh;";

    [Theory]
    [InlineData("[Problem]\n$class P { @ }")]
    [InlineData("[Problem] internal sealed $record class P { @ }")]
    [InlineData("// Outer\n$struct A\n{\n    internal static partial class B\n    {\n        [Problem]\n        $class P { @ }\n    }\n}")]
    [InlineData("static $class A { [Problem] partial class P { @ } }")]
    public async Task PartialIsAddedWhereItIsMissing(string shape)
    {
        string Source(string modifier) => "using Spingarn;\n" + shape.Replace("$", modifier).Replace("@", "[Prox] public L1Norm<double> Term { get; } = new(1.0);");

        string result = Assert.Single((await Editor.Apply(new AddPartialFix(), [Source("")]))!);

        Assert.Equal(Source("partial "), result);
        Generation.Run(result).Compile();
    }

    [Theory]
    [InlineData("[Smooth(Gradient = nameof(G))] private double F(ReadOnlySpan<double> x) => x[0];", "private void G(ReadOnlySpan<double> x, Span<double> gradient)")]
    [InlineData("[Smooth(Gradient = \"G\")] protected static float F(ReadOnlySpan<float> x) => x[0];", "protected static void G(ReadOnlySpan<float> x, Span<float> gradient)")]
    [InlineData("[Prox(Value = nameof(V))] void F(ReadOnlySpan<float> v, float step, Span<float> result) { }", "private float V(ReadOnlySpan<float> x)")]
    [InlineData("[Prox(Value = \"checked\")] void F(ReadOnlySpan<double> v, double step, Span<double> result) { }", "private double @checked(ReadOnlySpan<double> x)")]
    public async Task ANamedMethodIsWritten(string marked, string signature)
    {
        string result = Assert.Single((await Editor.Apply(new WriteNamedMethodFix(), [Problem(marked)]))!);

        Assert.Equal(Problem(marked, signature + Throws), result);
        Generation.Run(result).Compile();
    }

    [Theory]
    [InlineData("[Smooth(Gradient = nameof(G))] double F(double x) => x;", "private double G(double x)")]
    [InlineData("[Smooth(Gradient = nameof(G))] float F(float x, int j) => x;", "private float G(float x, int i)")]
    [InlineData("[Prox(Value = nameof(G))] double F(double v, double step) => v;", "private double G(double x)")]
    [InlineData("[Prox(Value = nameof(G))] double F(double v, double step, int i) => v;", "private double G(double x, int i)")]
    public async Task ANamedMethodOfOneCoordinateIsWritten(string marked, string signature)
    {
        string[]? result = await Editor.Apply(new WriteNamedMethodFix(), [Problem(marked)], compilation => Editor.At("SPG007", compilation.Find("nameof(G)")));

        Assert.Equal([Problem(marked, signature + Throws)], result!);
        AssertCompiles(result!);
    }

    [Theory]
    [InlineData("[Smooth(LipschitzFrom = \"L\")] public Linear<double> F { get; } = new([1.0]);")]
    [InlineData("[Smooth(Gradient = \"no name\")] double F(ReadOnlySpan<double> x) => x[0];")]
    [InlineData("[Smooth(Gradient = nameof(G))] double F(ReadOnlySpan<double> x) => x[0]; public int G;")]
    public async Task NothingIsOfferedWhereAMethodWouldNotHelp(string marked) => Assert.Null(await Editor.Apply(new WriteNamedMethodFix(), [Problem(marked)]));

    [Theory]
    [InlineData("Smooth", "Smooth(Gradient = nameof(FGradient))", "FGradient", "")]
    [InlineData("Smooth(Lipschitz = 2)", "Smooth(Lipschitz = 2, Gradient = nameof(FGradient))", "FGradient", "")]
    [InlineData("Smooth()", "Smooth(Gradient = nameof(FGradient2))", "FGradient2", " public int FGradient => 0;")]
    public async Task AGradientIsSupplied(string before, string after, string name, string rival)
    {
        const string Method = "private double F(ReadOnlySpan<double> x) => Opaque(x[0]);";

        string result = Assert.Single((await Editor.Apply(new SupplyGradientFix(), [Problem(Opaque + rival, $"[{before}] {Method}")]))!);

        Assert.Equal(Problem(Opaque + rival, $"[{after}] {Method}", $"private void {name}(ReadOnlySpan<double> x, Span<double> gradient){Throws}"), result);
        Generation.Run(result).Compile();
    }

    [Fact]
    public async Task AGradientGoesToTheMarkedMethodWhenTheFaultIsInAnotherFile()
    {
        const string Other = "using System;\nstatic class Other { " + Opaque + " public static double Loss(double x) => Opaque(x); }";
        const string Method = "double Fit(double x, int i) => Other.Loss(x);";

        string[]? result = await Editor.Apply(
            new SupplyGradientFix(), [Other, Problem("[Smooth] " + Method)], compilation => Editor.At("SPG008", compilation.Find("Opaque(x)"), compilation.Find("Fit")));

        Assert.Equal([Other, Problem("[Smooth(Gradient = nameof(FitGradient))] " + Method, "private double FitGradient(double x, int i)" + Throws)], result!);
        AssertCompiles(result!);
    }

    [Fact]
    public async Task AGradientGoesToTheEnclosingMethodAndKeepsTheLineEndings()
    {
        const string Method = "double F(double x) => Opaque(x);";

        string[]? result = await Editor.Apply(
            new SupplyGradientFix(), [Problem(Opaque, "[Smooth] " + Method).ReplaceLineEndings("\r\n")], compilation => Editor.At("SPG008", compilation.Find("Opaque(x)")));

        Assert.Equal([Problem(Opaque, "[Smooth(Gradient = nameof(FGradient))] " + Method, "private double FGradient(double x)" + Throws).ReplaceLineEndings("\r\n")], result!);
        AssertCompiles(result!);
    }

    private static string Problem(params string[] members) => $"{UserProject.Usings}[Problem]\npartial class P\n{{\n    {string.Join("\n\n    ", members)}\n}}\n";

    private static void AssertCompiles(string[] sources) =>
        Assert.DoesNotContain(UserProject.Create(sources).GetDiagnostics(), diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);
}
