using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace Spingarn.Generators.Tests;

/// <summary>Each misuse gets one diagnostic, on the text between « and ».</summary>
public sealed class DiagnosticTests
{
    private const string Norm = "public L1Norm<double> Norm = new(1.0);";
    private const string Limits = "public Box<double> Limits = new(0, 1);";
    private const string Fit = "public SquaredDistance<double> Fit = new([1.0]);";
    private const string Value = "double F(ReadOnlySpan<double> x) => 0;";
    private const string Gradient = "void G(ReadOnlySpan<double> x, Span<double> g) { }";

    [Theory]
    [InlineData("SPG001", $"[Problem] class «P» {{ [Prox] {Norm} }}", "'P' must be declared partial")]
    [InlineData("SPG001", $"class «Outer» {{ [Problem] partial class P {{ [Prox] {Norm} }} }}", "'Outer' must be declared partial")]
    [InlineData("SPG002", $"[Problem] partial class «P» {{ {Norm} }}", "'P' has no term")]
    [InlineData("SPG009", $"[Problem(«Dimension = 0»)] partial class P {{ [Prox] {Norm} }}", "positive constant")]
    [InlineData("SPG009", $"[Problem(«Dimension = -3»)] partial class P {{ [Prox] {Norm} }}", "positive constant")]
    [InlineData("SPG009", $"[Problem(«Dimension = Environment.ProcessorCount»)] partial class P {{ [Prox] {Norm} }}", "positive constant")]
    [InlineData("SPG012", $"[Problem] static partial class «P» {{ [Prox] static {Norm} }}", "it is static")]
    [InlineData("SPG012", $"[Problem] file partial class «P» {{ [Prox] {Norm} }}", "file-local")]
    [InlineData("SPG012", $"file partial class «Outer» {{ [Problem] partial class P {{ [Prox] {Norm} }} }}", "file-local")]
    [InlineData("SPG012", $"[Problem] partial class «Describe» {{ [Prox] {Norm} }}", "name of a generated method")]
    [InlineData("SPG012", "class B { [Prox] L1Norm<double> «norm» = new(1.0); } [Problem] partial class P : B { }", "cannot refer to the term 'norm'")]
    [InlineData("SPG012", $"class B {{ [Prox] public L1Norm<double> «Norm» = new(2.0); }} [Problem] partial class P : B {{ [Prox] new {Norm} }}", "cannot refer to the term 'Norm'")]
    [InlineData("SPG007", $"class B {{ [Smooth(«Gradient = nameof(G)»)] public {Value} public {Gradient} }} [Problem] partial class P : B {{ public new {Gradient} }}", "Gradient of 'F'")]
    [InlineData("SPG007", $"class B {{ [Smooth(«LipschitzFrom = nameof(l)»)] {Fit} double l = 1; }} [Problem] partial class P : B {{ double l = 2; }}", "LipschitzFrom of 'Fit'")]
    public void AWrongClassIsReported(string id, string source, string words) => AssertError(id, source, words);

    [Theory]
    [InlineData("SPG003", "[Smooth] public L1Norm<double> «Norm» = new(1.0);", "ISmoothFunction<T>")]
    [InlineData("SPG003", "[Prox] public double[] «Numbers» = [];", "IProxFunction<T>")]
    [InlineData("SPG003", "[Prox] public Box<double> «Limits» { set { } }", "readable")]
    [InlineData("SPG004", "[Smooth] double «F»(double[] x) => 0;", "'double F(ReadOnlySpan<double> x)'")]
    [InlineData("SPG004", "[Prox] void «Clip»(ReadOnlySpan<float> v, double step, Span<float> x) { }", "'void Clip(ReadOnlySpan<float> v, float step, Span<float> result)'")]
    [InlineData("SPG004", $"[Smooth(Gradient = nameof(G))] {Value} void «G»(Span<double> g) {{ }}", "'void G(ReadOnlySpan<double> x, Span<double> gradient)'")]
    [InlineData("SPG005", $"[Smooth] {Fit} [Prox] public Box<float> «Limits» = new(0, 1);", "'Limits' computes in float, but 'Fit' computes in double")]
    [InlineData("SPG005", "[Prox] public Box<Half> «Limits» = new(0, 1);", "float or double")]
    [InlineData("SPG006", $"[Smooth(«Lipschitz = -1»)] {Fit}", "not negative")]
    [InlineData("SPG006", $"[Smooth(«Lipschitz = double.NaN»)] {Fit}", "finite")]
    [InlineData("SPG006", $"[Smooth(«Lipschitz = double.PositiveInfinity»)] {Fit}", "finite")]
    [InlineData("SPG006", $"[Smooth(«Lipschitz = Math.Sqrt(2)»)] {Fit}", "must be a constant")]
    [InlineData("SPG006", $"[Smooth(«Lipschitz = 1», LipschitzFrom = nameof(L))] {Fit} double L => 1;", "given twice")]
    [InlineData("SPG007", $"[Smooth(«Gradient = \"Missing\"»)] {Value}", "Gradient of 'F' must name a method")]
    [InlineData("SPG007", "[Prox(«Value = null»)] void Clip(ReadOnlySpan<double> v, double step, Span<double> x) { }", "Value of 'Clip'")]
    [InlineData("SPG007", $"[Smooth(«LipschitzFrom = nameof(L)»)] {Fit} string L => \"1\";", "numeric")]
    [InlineData("SPG008", "Func<double, double> g = Math.Exp; [Smooth] double F(ReadOnlySpan<double> x) => «g(x[0])»;", "'void FGradient(ReadOnlySpan<double> x, Span<double> gradient)'")]
    [InlineData("SPG010", $"[Prox(«Term = -1»)] {Norm}", "from 0 to")]
    [InlineData("SPG010", $"[Prox(«Term = int.MaxValue»)] {Norm}", "from 0 to")]
    [InlineData("SPG010", $"[Prox(Term = 1)] {Norm} [Prox(«Term = 1»)] {Limits}", "'Limits' is taken")]
    [InlineData("SPG011", $"[Prox(Primary = true)] {Norm} [Prox(«Primary = true»)] {Limits}", "'Norm' and 'Limits'")]
    [InlineData("SPG012", $"[Prox] {Norm} void «CreateSolver»(int n) {{ }}", "already has a member 'CreateSolver'")]
    [InlineData("SPG013", $"[Smooth(«Gradient = nameof(G)»)] {Fit} {Gradient}", "Gradient applies only to a method")]
    [InlineData("SPG013", $"[Prox(«Value = nameof(F)»)] {Norm} {Value}", "Value applies only to a method")]
    [InlineData("SPG004", "[Prox] double «Cap»(double v) => v;", "'double Cap(double v, double step[, int i])'")]
    [InlineData("SPG008", "Func<double, double> g = Math.Exp; [Smooth] double F(double x) => 1 + «g(x)»;", "supply Gradient")]
    [InlineData("SPG014", $"public float[,] A = new float[1, 1]; [Smooth(«Of = nameof(A)»)] {Fit}", "of the problem's scalar type")]
    [InlineData("SPG014", $"public double[][,] A = []; [Prox(«Of = nameof(A)»)] {Norm}", "for an array of functions a list")]
    [InlineData("SPG014", $"public double[,] A = new double[1, 1]; [Prox(Of = nameof(A), «Primary = true»)] {Norm}", "it is primary")]
    public void AWrongMemberIsReported(string id, string members, string words) => AssertError(id, $"[Problem] partial class P {{ {members} }}", words);

    [Theory]
    [InlineData("[Prox] public Simplex<double> «Budget» = new();", "Simplex works on the whole vector")]
    [InlineData("[Prox] public IProxFunction<double> «Any» = new Box<double>(0, 1);", "its declared type, IProxFunction,")]
    [InlineData($"[Smooth(Gradient = nameof(G))] double «F»(ReadOnlySpan<double> x) => 0; {Gradient}", "a method on the whole vector")]
    public void ACalledFunctionIsExplainedAndStillGetsCode(string members, string words)
    {
        Generation run = AssertOnly("SPG100", DiagnosticSeverity.Info, $"[Problem] partial class P {{ {members} }}", words);

        Assert.Single(run.Result.GeneratedSources);
        run.Compile();
    }

    [Fact]
    public void APragmaSilencesOnlyWhatItCovers()
    {
        const string Members = """
            #pragma warning disable SPG100
            [Prox] public Simplex<double> Budget = new();
            #pragma warning restore SPG100
            [Prox] public L2Ball<double> «Reach» = new(1.0);
            """;

        AssertOnly("SPG100", DiagnosticSeverity.Info, $"[Problem] partial class P {{\n{Members}\n}}", "'Reach'");
    }

    private static void AssertError(string id, string marked, string words) => Assert.Empty(AssertOnly(id, DiagnosticSeverity.Error, marked, words).Result.GeneratedSources);

    private static Generation AssertOnly(string id, DiagnosticSeverity severity, string marked, string words)
    {
        string[] parts = (UserProject.Usings + marked).Split('«', '»');
        Generation run = Generation.Run(string.Concat(parts));

        Diagnostic diagnostic = Assert.Single(run.Diagnostics);
        Assert.Equal((id, severity), (diagnostic.Id, diagnostic.Severity));
        Assert.Equal(parts[1], diagnostic.Location.SourceTree!.GetText().ToString(diagnostic.Location.SourceSpan));
        Assert.Equal(new TextSpan(parts[0].Length, parts[1].Length), diagnostic.Location.SourceSpan);
        Assert.Contains(words, diagnostic.GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
        return run;
    }
}
