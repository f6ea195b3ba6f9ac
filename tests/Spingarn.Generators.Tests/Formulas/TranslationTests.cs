using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Tests.Formulas;

/// <summary>Each body returns the center of a parabola, so the minimizer shows what the body meant.</summary>
public sealed class TranslationTests
{
    [Theory]
    [InlineData("1.0 / 2.0 + 1 / 2 + 1e-6 * 1e6 - -0.0", "", 1.5, 1.5, 1.5)]
    [InlineData("Math.Min(double.PositiveInfinity, Count / 2) + i / 2", "int Count = 7;", 3, 3, 4)]
    [InlineData("this.x + this.i[i] + step + j + n + t1 + @base", "double x = 1, step = 2, j = 3, n = 4, t1 = 5, @base = -15; double[] i = [1, 2, 3];", 1, 2, 3)]
    [InlineData("Shadow(2, i)", "static double Shadow(double i, int x) { double step = i * x; return step; }", 0, 2, 4)]
    [InlineData("Sqrt(W[i]) + Alias.Abs(-W[i]) + Twice", "double[] W = [1, 4, 9]; double Twice => 2 * W[0];", 4, 8, 14)]
    [InlineData("i < Short.Length ? Short[i] : -1", "double[] Short = [5];", 5, -1, -1)]
    [InlineData("W != null ? W[i] : 2", "double[]? W = null;", 2, 2, 2)]
    [InlineData("W[i] > 0 ? Math.Log(W[i]) : 3", "double[] W = [1, -1, 0];", 0, 3, 3)]
    [InlineData("Options.Level + Other.Shift(i)", "Other Options = new();", 2, 3, 4)]
    [InlineData("i switch { 0 => 4, < 2 when Gain > 1 => 5, _ => 6 }", "double Gain = 2;", 4, 5, 6)]
    [InlineData("W[i] switch { < 0 or double.NaN => 1, >= 2 and not 3 => 2, var w => w }", "double[] W = [double.NaN, 2, 3];", 1, 2, 3)]
    [InlineData("Day switch { DayOfWeek.Monday => 1.0, _ => 2 } + (i is > 0 and <= 1 ? 1 : 0)", "DayOfWeek Day = DayOfWeek.Monday;", 1, 2, 1)]
    [InlineData("(Unset ?? 2) + (Set ?? 9) + (None ?? W)[i]", "double? Unset = null, Set = 1; double[]? None = null; double[] W = [1, 2, 3];", 4, 5, 6)]
    [InlineData("(W?[i] ?? 7) + (None?[i] ?? 1)", "double[]? W = [1, 2, 3], None = null;", 2, 3, 4)]
    [InlineData("(W?[i] ?? 7) + (Some?.Level ?? 9) + (None?.Level ?? 1)", "double[]? W = [1, 2, 3]; Other? Some = new(), None = null;", 4, 5, 6)]
    [InlineData("List.Count + (Keep[i] ? List[i] - 3 : 0)", "bool[] Keep = [true, false, true]; System.Collections.Generic.List<double> List = [7, 8, 9];", 7, 3, 9)]
    [InlineData("Math.FusedMultiplyAdd(W[i], i, 1) + double.Lerp(0, W[i], 0.5)", "double[] W = [2, 4, 6];", 2, 7, 16)]
    [InlineData("double.Hypot(3 * W[i], 4 * W[i]) + double.Exp2(i) + double.LogP1(double.ExpM1(W[i]))", "double[] W = [0, 1, 2];", 1, 8, 16)]
    [InlineData("Scale(in Gain, W[i])", "double Gain = 2; double[] W = [1, 2, 3]; static double Scale(in double a, in double b) => a * b;", 2, 4, 6)]
    public void TheBodyIsVectorizedAndKeepsItsMeaning(string center, string members, double x0, double x1, double x2)
    {
        foreach (string dimension in new[] { "", "(Dimension = 3)" })
        {
            Generation generation = Generate(center, members, dimension);
            Assert.Empty(generation.Diagnostics);
            generation.Load("P").AssertSolution(x0, x1, x2);
        }
    }

    [Theory]
    [InlineData("«W[i + 1]»", "double[] W = [0, 1, 2, 3];", "the array access", 1, 2, 3)]
    [InlineData("Zero > 0 ? «6 / Zero» : 1", "int Zero = 0;", "could throw", 1, 1, 1)]
    [InlineData("«Opaque(i)»", "Func<int, double> Opaque = i => i;", "the call", 0, 1, 2)]
    [InlineData("«Level»", "protected virtual double Level => 2;", "the property", 2, 2, 2)]
    [InlineData("Sum(i)", "static double Sum(int i) { double s = 0; «for (int k = 0; k <= i; k++) { s += k; }» return s; }", "the loop", 0, 1, 3)]
    [InlineData("«i * i»", "", "could be large", 0, 1, 4)]
    public void AnythingElseIsCalledAsWrittenAndNamed(string center, string members, string words, double x0, double x1, double x2)
    {
        static string Plain(string text) => text.Replace("«", "", StringComparison.Ordinal).Replace("»", "", StringComparison.Ordinal);

        Generation generation = Generate(Plain(center), Plain(members), "");
        Diagnostic diagnostic = Assert.Single(generation.Diagnostics);
        Assert.Equal(("SPG100", DiagnosticSeverity.Info), (diagnostic.Id, diagnostic.Severity));
        Assert.Contains(words, diagnostic.GetMessage(null), StringComparison.Ordinal);
        Assert.Equal((center + members).Split('«', '»')[1], diagnostic.Location.SourceTree!.GetText().ToString(diagnostic.Location.SourceSpan));
        generation.Load("P").AssertSolution(x0, x1, x2);
    }

    [Fact]
    public void AnArrayThatIsTooShortThrowsAsTheMethodWould() =>
        Assert.Throws<IndexOutOfRangeException>(() => Generate("W[i]", "double[] W = [1, 2];", "").Load("P").Iterate(3, 5));

    [Fact]
    public void AGuardedRootHasADerivativeOnBothSidesOfItsGuard() => Generation.Run(UserProject.Usings + """
        [Problem] partial class P
        {
            // The slope is 1.5√(x − 1) + x − t where x > 1, and x − t elsewhere.
            double[] t = [-2, 8];
            [Smooth(Lipschitz = 20)] double F(double x, int i) => Math.Pow(Math.Sqrt(Math.Max(x - 1, 0)), 3) + (x - t[i]) * (x - t[i]) / 2;
        }
        """).Load("P").AssertSolution(-2, 5);

    [Theory]
    [InlineData("")]
    [InlineData("(Dimension = 1)")]
    public void AFormulaOfAMapHasItsSlopeAtABorderInEveryRow(string dimension) => Generation.Run(UserProject.Usings + $$"""
        [Problem{{dimension}}] partial class P
        {
            // Logistic regression on a constant: the minimizer is the log-odds of the mean of t. The start is on the border in both rows.
            double[,] A = { { 1 }, { 1 } };
            double[] t = [0.5, 0.75];
            [Smooth(Of = nameof(A), Lipschitz = 0.25)] double F(double z, int i) => (z > 0 ? z : 0) + Math.Log(1 + Math.Exp(-Math.Abs(z))) - t[i] * z;
        }
        """).Load("P").AssertSolution(Math.Log(0.625 / 0.375));

    [Fact]
    public void PrimaryConstructorsGlobalUsingsAndTheUsersOwnMathAreFollowedBySymbol()
    {
        Generation generation = Generation.Run(
            "global using static System.Math; global using Spingarn;",
            """
            static class Math { public static float Max(float a, float b) => a + b; }
            [Problem] sealed partial class P(float λ)
            {
                [Smooth(Lipschitz = 1)] float Fit(float x, int i) => (x - Math.Max(i, λ)) * (x - Math.Max(i, λ)) / 2;
                [Prox] float Cap(float v, float step) => Min(v, 2 * λ);
            }
            """);
        Assert.Empty(generation.Diagnostics);
        generation.Load("P", 1.5f).AssertSolution(1.5, 2.5, 3);
    }

    [Theory]
    [InlineData("sv-SE")]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void TheCompilersCultureChangesNothing(string culture)
    {
        string Code() => Generate("-1.5e-7 * Index[i] + (Offset + -3) / 2 - 0.25", "int Offset = 1; double[] Index = [1];", "").Code;

        string expected = Code();
        System.Globalization.CultureInfo.CurrentCulture = new(culture);
        Assert.Equal(expected, Code());
    }

    [Fact]
    public void EveryPrefixOfAFileOfFormulasLeavesTheGeneratorStanding()
    {
        string source = Checkout.ReadInput("Shapes/Formulas.cs");
        int generated = Enumerable.Range(0, source.Length + 1).Count(length => Generation.Run(source[..length]).Result.GeneratedSources.Length > 0);
        Assert.InRange(generated, 1, source.Length - 1);
    }

    private static Generation Generate(string center, string members, string dimension) => Generation.Run($$"""
        using System;
        using Spingarn;
        using static System.Math;
        using Alias = System.Math;
        class Other { public double Level = 2; public static double Shift(int i) => i; }
        [Problem{{dimension}}] partial class P
        {
            {{members}}
            [Smooth(Lipschitz = 1)] double Fit(double x, int i) { double r = x - ({{center}}); return r * r / 2; }
        }
        """);
}
