using Spingarn.CompilerServices;
using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Tests.Differentiation;

/// <summary>Functions that are differentiable where their parts are not, against closed forms.</summary>
public sealed class KinkTests
{
    private const string Tail = "T.Log(1 + T.Exp(-T.Abs(x)))";

    private static readonly (string Formula, double Point, double Slope)[] Smooth =
    [
        .. new[]
        {
            "(x > 0 ? x : 0)", "(x >= 0 ? x : 0)", "(0 < x ? x : 0)", "(x < 0 ? 0 : x)", "(0 >= x ? 0 : x)", "(-x < 0 ? x : 0)", "T.Max(x, 0)", "T.Max(0, x)", "-T.Min(-x, 0)",
            "T.Max(T.Max(x, 0), 0)", "T.Clamp(x, 0, 99)", "-T.Clamp(-x, -99, 0)", "T.Clamp(0, x, 99)", "x * (1 + T.Sign(x)) / 2", "(x + T.CopySign(x, 1)) / 2", "x * (1 + T.CopySign(1, -x) * -1) / 2",
            "(x > 0 ? 1 : 0) * x", "(x * x * x > 0 ? x : 0)", "(x * T.Abs(x) >= 0 ? x : 0)", "(T.Exp(x) > 1 ? x : 0)", "(T.Max(x, 0) > 0 ? x : 0)", "(T.Min(x, 0) == 0 ? x : 0)",
            "(x > 0 && x < 9 ? x : 0)", "(T.Floor(x) + 1) * x", "T.Ceiling(x) * x", "T.Sqrt(T.Max(x, 0) * T.Max(x, 0))", "T.Sqrt(T.Max(x, 0)) * T.Sqrt(T.Max(x, 0))",
        }.Select(ramp => ($"{ramp} + {Tail}", 0.0, 0.5)),
        ("(x > 0 ? x : 0) + (x < 0 ? x : 0)", 0, 1),
        ("(x >= 2 ? x : 2) + (x <= 2 ? x : 2)", 2, 1),
        ("T.Sign(x) * T.Abs(x)", 0, 1),
        ("T.CopySign(T.Abs(x), x)", 0, 1),
        ("T.CopySign(x, -x)", 0, -1),
        ("T.Abs(T.Abs(x)) - T.Max(x, -x) + x", 0, 1),
        ("T.Clamp(x, 1, 1) + x", 1, 1),
        ("T.Abs(x) <= 1 ? x * x / 2 : T.Abs(x) - (T)0.5", -1, -1),
        ("x < 1 ? (1 - x) * (1 - x) + x : x", 1, 1),
        ("x / T.Max(x, 1) < 1 ? x * x : 2 * x - 1", 3, 2),
        ("x == 0 ? 0 : x", 0, 1),
        ("x * x > 0 ? 3 * x : 0", 0, 3),
        ("x != 0 ? T.Sin(x) / x : 1", 0, 0),
        ("x == 0 ? 1 : (T.Exp(x) - 1) / x", 0, 0.5),
        ("x == 0 ? 1 : T.Log(1 + x) / x", 0, -0.5),
        ("x + (x > 0 ? x * x * T.Log(x) : 0)", 0, 1),
        ("x + (x > 0 ? T.Exp(-1 / x) : 0)", 0, 1),
        ("x + x * T.Sqrt(T.Max(x, 0))", 0, 1),
        ("x + x * T.Sqrt(T.Max(-x, 0))", 0, 1),
        ("x + (x >= 0 ? x * T.Sqrt(x) : 0)", 0, 1),
        ("x + T.Pow(T.Sqrt(T.Max(x - 1, 0)), 3)", 1, 1),
        ("x + T.Abs(x) * T.Cbrt(T.Abs(x))", 0, 1),
        ("x + T.Pow(T.Abs(x), (T)1.5)", 0, 1),
        ("x + T.Sqrt(T.Max(x, 0))", -1, 1),
        ("T.Round(x) * (x - (T)0.5) - T.Max(x - (T)0.5, 0) + x", 0.5, 1),

        // At the end of the domain, the slope is that from inside.
        ("x < 0 || x > 1 ? T.PositiveInfinity : x * x + x", 1, 3),
        ("x < 0 || x > 1 ? T.PositiveInfinity : x * x + x", 0, 1),
    ];

    [Theory]
    [InlineData("double")]
    [InlineData("float")]
    public void EveryFormOfTheDerivativeIsRight(string scalar)
    {
        double[][] slopes = KinkProgram.Slopes(scalar, [.. Smooth.Select(row => (row.Formula, row.Point))]);
        Assert.All(Smooth.Zip(slopes), pair => Assert.True(pair.Second.All(slope => Math.Abs(slope - pair.First.Slope) < 1e-6), $"{pair.First}: {string.Join(", ", pair.Second)}"));
    }

    // The quotient is defined apart at zero, and its slope there is half the second derivative of the function.
    [Fact]
    public void EveryFunctionIsExpandedToTheSecondOrder()
    {
        (string Function, double First, double Second)[] rows =
        [
            ("T.Sqrt(#)", Math.Sqrt(0.5), -Math.Sqrt(0.5)),
            ("T.Cbrt(#)", Math.Cbrt(4) / 3, -4 * Math.Cbrt(4) / 9),
            ("T.Pow(#, 3)", 0.75, 3),
            ("T.Pow(4, #)", 2 * Math.Log(4), 2 * Math.Log(4) * Math.Log(4)),
            ("T.Exp(#)", Math.Exp(0.5), Math.Exp(0.5)),
            ("T.Log(#)", 2, -4),
            ("T.Sin(#)", Math.Cos(0.5), -Math.Sin(0.5)),
            ("T.Log2(#)", 2 / Math.Log(2), -4 / Math.Log(2)),
            ("T.Log10(#)", 2 / Math.Log(10), -4 / Math.Log(10)),
            ("T.Log(#, 3)", 2 / Math.Log(3), -4 / Math.Log(3)),
            ("T.Cos(#)", -Math.Sin(0.5), -Math.Cos(0.5)),
            ("T.Tan(#)", Math.Pow(Math.Cos(0.5), -2), 2 * Math.Sin(0.5) * Math.Pow(Math.Cos(0.5), -3)),
            ("T.Sinh(#)", Math.Cosh(0.5), Math.Sinh(0.5)),
            ("T.Cosh(#)", Math.Sinh(0.5), Math.Cosh(0.5)),
            ("T.Tanh(#)", Math.Pow(Math.Cosh(0.5), -2), -2 * Math.Sinh(0.5) * Math.Pow(Math.Cosh(0.5), -3)),
            ("T.Asin(#)", Math.Pow(0.75, -0.5), 0.5 * Math.Pow(0.75, -1.5)),
            ("T.Acos(#)", -Math.Pow(0.75, -0.5), -0.5 * Math.Pow(0.75, -1.5)),
            ("T.Atan(#)", 0.8, -0.64),
            ("T.Atan2(1, #)", -0.8, 0.64),
            ("T.Asinh(#)", Math.Pow(1.25, -0.5), -0.5 * Math.Pow(1.25, -1.5)),
            ("T.Acosh(# + 1)", Math.Pow(1.25, -0.5), -1.5 * Math.Pow(1.25, -1.5)),
            ("T.Atanh(#)", 4.0 / 3, 16.0 / 9),
            ("T.LogP1(#)", 2.0 / 3, -4.0 / 9),
            ("T.ExpM1(#)", Math.Exp(0.5), Math.Exp(0.5)),
            ("T.Exp2(#)", Math.Sqrt(2) * Math.Log(2), Math.Sqrt(2) * Math.Log(2) * Math.Log(2)),
            ("T.Exp10(#)", Math.Sqrt(10) * Math.Log(10), Math.Sqrt(10) * Math.Log(10) * Math.Log(10)),
            ("T.Hypot(#, 1)", 0.5 / Math.Sqrt(1.25), Math.Pow(1.25, -1.5)),
            ("T.Lerp(1, #, #)", 0, 2),
            ("T.FusedMultiplyAdd(#, #, #)", 2, 2),
        ];
        string At(int k, string point) => rows[k].Function.Replace("#", point, StringComparison.Ordinal);
        var derived = new Derived(string.Concat(rows.Select((row, k) => FormattableString.Invariant(
            $"T F{k}(T x) => x == 0 ? {row.First:R} : ({At(k, "(x + 0.5)")} - {At(k, "0.5")}) / x;\n"))));
        Assert.All(rows, (row, k) => Assert.Equal(row.Second / 2, derived.Method<Func<double, int, double>>($"D{k}")(0, 0), 1e-12));
    }

    // Generated code calls them by name, so a missing one would be an error in the user's build.
    [Fact]
    public void TheSeriesTypeHasEveryFunctionThatHasARule()
    {
        static IEnumerable<(string Name, int Arity)> Functions(Type owner, Type result) =>
            owner.GetMethods().Where(method => method.IsStatic && method.ReturnType == result).Select(method => (method.Name, method.GetParameters().Length));
        (string Name, int Arity)[] wanted = [.. Functions(typeof(Math), typeof(double)).Concat(Functions(typeof(double), typeof(double)))
            .Where(function => CodeAlgebra.HasRule(function.Name, function.Arity))];
        Assert.Contains(("Atan2", 2), wanted);
        Assert.Empty(wanted.Except(Functions(typeof(Germ), typeof(Germ))));
    }

    // The delegate counts forward sweeps: a tie costs one more for each side.
    [Theory]
    [InlineData("m = Max(m, v);")]
    [InlineData("if (v > m) m = v;")]
    public void ARunningMaximumDoesNotTieWithItsOwnStart(string update)
    {
        var derived = new Derived($"T F(ReadOnlySpan<T> x) {{ T m = x[0]; foreach (T v in x) {{ {update} }} return Opaque(1) * m; }}");
        int calls = 0;
        derived.Set("Opaque", (Func<double, double>)(_ => ++calls > 0 ? 1 : 0));
        Assert.Equal([1, 0], derived.GradientAt([3.0, 2]));
        Assert.Equal(1, calls);
        Assert.Equal(1, derived.GradientAt([3.0, 3]).Sum());
        Assert.Equal(4, calls);
    }

    // A part overflows, or is infinitely steep, and a later one flattens it.
    [Theory]
    [InlineData("float", "x * x + 1 / (1 + T.Exp(-x))", -100, -200)]
    [InlineData("double", "x + 1 / (1 + T.Exp(-x))", -800, 1)]
    [InlineData("double", "x + 1 / T.Cosh(x)", 800, 1)]
    [InlineData("double", "x + T.Tanh(T.Exp(x))", 800, 1)]
    [InlineData("double", "x + T.Exp(-T.Exp(x))", 800, 1)]
    [InlineData("float", "T.Log(T.Exp(x * x))", 9.375, 18.75)]
    [InlineData("float", "x + 1 / (1 + x * x * x * x)", 1e13, 1)]
    [InlineData("double", "x + T.Exp(-1 / (x * x))", 0, 1)]
    [InlineData("double", "x + T.Abs(0.0) * T.Sqrt(x)", 0, 1)]
    public void WhatTheScalarDerivativeGetsRightTheLanesDo(string scalar, string formula, double point, double slope) =>
        Assert.All(KinkProgram.Slopes(scalar, [(formula, point)])[0], actual => Assert.Equal(slope, actual, 1e-4));

    [Fact]
    public void AnInfiniteSlopeNeverBecomesFinite()
    {
        string[] formulas = ["T.Sqrt(T.Max(x, 0))", "T.Sqrt(T.Max(-x, 0))", "T.Sqrt(T.Abs(x))", "x > 0 ? T.Sqrt(x) : T.Abs(x)", "T.Pow(T.Max(x, 0) * T.Max(x, 0), 0.25)", "x == 0 ? 0 : x * T.Log(T.Abs(x))"];
        Assert.All(KinkProgram.Slopes("double", [.. formulas.Select(formula => (formula, 0.0))]), slopes => Assert.DoesNotContain(slopes, double.IsFinite));
    }

    [Theory]
    [InlineData("T d = x[0] - x[1]; return (d > 0 ? x[0] : x[1]) + Log(1 + Exp(-Abs(d)));", 0.5, 0.5, 0)]
    [InlineData("T d = x[0] - 2 * x[1] + x[2]; return (d >= 0 ? d : 0) - Abs(d) / 2;", 0.5, -1, 0.5)]
    [InlineData("var y = x[1..]; return (x[1] > x[^1] ? y[0] : y[1]) + Min(y[^2], x[2]);", 0, 1, 1)]
    [InlineData("T m = x[0]; foreach (T v in x) m = Max(m, v); T s = 0; foreach (T v in x) s += v < m ? Exp(v - m) : 1; return m + Log(s);", 1.0 / 3, 1.0 / 3, 1.0 / 3)]
    [InlineData("T m = x[0]; foreach (T v in x) if (v > m) m = v; return m - Max(x[0], Max(x[1], x[2])) + x[1];", 0, 1, 0)]
    [InlineData("T m = x[0]; foreach (T v in x) m = Min(v, m); return m - Min(x[0], Min(x[1], x[2])) + x[1];", 0, 1, 0)]
    [InlineData("T s = 0; foreach (T v in x) s += v * v; T r = Sqrt(s); return x[0] + (r > 0 ? r * s : 0);", 1, 0, 0)]
    [InlineData("T s = 0; foreach (T v in x) s += v * v; if (s == 0) return 0; return s + x[2];", 0, 0, 1)]
    [InlineData("T s = 0; foreach (T v in x) s += v switch { 0 => 0, < 0 => v, _ => Abs(v) }; return s;", 1, 1, 1)]
    [InlineData("return (double.IsNegative(x[0]) ? 0 : x[0]) + Min(x[0], 0) + (int)(x[1] + 1) * x[1] + Min(x[1], 0);", 1, 1, 0)]
    [InlineData("T s = 0; foreach (T v in x) s += v * v; return Pow(Sqrt(s), 3) + Pow(Cbrt(x[1]), 3);", 0, 1, 0)]
    [InlineData("if (x[0] > 0) throw new FormatException(); return 2 * x[0];", 2, 0, 0)]
    [InlineData("T p = 0; foreach (T v in x) p = (p > 0 ? p : 0) + Min(p, 0) + p + v; return p;", 4, 2, 1)]
    [InlineData("T[] y = [x[0], Sqrt(x[1] * x[1]), Cbrt(x[2])]; return Abs(y[0]) - Max(y[0], 0) * 2 + y[1] * y[1] + y[2] * y[2] * y[2];", -1, 0, 1)]
    [InlineData("int k = (int)Floor(x[0]); return B[k] * x[0];", 1, 0, 0)]
    public void TiesBetweenCoordinatesAreResolvedTogether(string body, double first, double second, double third) =>
        Assert.Equal([first, second, third], new Derived($"T F(ReadOnlySpan<T> x) {{ {body} }}").GradientAt([0.0, 0, 0]), GradientTests.Within(1e-14));

    [Fact]
    public void ATieAllocatesNothing()
    {
        Derived.Gradient<double> gradient = new Derived("T F(ReadOnlySpan<T> x) => (x[0] > 0 ? x[0] : 0) - Abs(x[0]) / 2 + Floor(x[0] + 0.5);").Method<Derived.Gradient<double>>("D");
        double[] x = [0], result = [0];
        gradient(x, result);
        long before = GC.GetAllocatedBytesForCurrentThread();
        gradient(x, result);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(0.5, result[0]);
    }

    [Fact]
    public void TheHostsOwnNamesAreLeftAlone() => Generation.Run("""
        static class Math { }
        [Spingarn.Problem] sealed partial class P<Germ, Approach>(double tied, double gap)
        {
            public double DerivedFGradientBeside = 1;
            readonly double[] problem = [1, 2];
            [Spingarn.Smooth(Lipschitz = 1)] double F(double x, int i) => x * x / 2 - (x > 0 ? x : 0) * problem[i] * tied - double.Min(x, 0) * problem[i] * gap;
        }
        """).Load("P`2", 1.0, 1.0).AssertSolution(1, 2);

    // With the slope of the branch taken, zero would pass for the minimizer.
    [Theory]
    [InlineData("T F(T x, int i) => G(x, i);")]
    [InlineData("T F(T x, int i) { T s = 0; for (int k = 0; k < 1; k++) s += G(x, i); return s; }")]
    [InlineData("T F(ReadOnlySpan<T> x) { T s = 0; for (int i = 0; i < x.Length; i++) s += G(x[i], i); return s; }")]
    public void ASolveLeavesAKinkThatItStartsAt(string method) => Generation.Run(UserProject.Usings + $$"""
        using T = double;
        [Problem] sealed partial class P
        {
            // The slope of G is 1/(1 + exp(−x)) + w·x, which is zero at −log 3 and −log 4 for these weights.
            // It does not need the offsets, which the scalar code reads all the same, and must not read for the padding.
            readonly T[] w = [1 / (4 * T.Log(3)), 1 / (5 * T.Log(4)), 1 / (4 * T.Log(3)), 1, 1, 1, 1, 1], offset = [1, 2, 3];
            T G(T x, int i) => (x > 0 ? x : 0) + {{Tail}} + w[i] * x * x / 2 + offset[i];
            [Smooth(Lipschitz = 0.5)] {{method}}
        }
        """).Load("P").AssertSolution(-Math.Log(3), -Math.Log(4), -Math.Log(3));

    [Theory]
    [InlineData("T.Max(x, 0) + " + Tail)]
    [InlineData("x < 1 ? (1 - x) * (1 - x) : 0")]
    [InlineData("T.Pow(T.Clamp(x, 0, 1), 3)")]
    [InlineData("T.Sqrt(1 + x * x)")]
    public void LanesNeedNoScalarCodeWhereTiesCannotDisagree(string formula)
    {
        Generation generation = Generation.Run(UserProject.Usings + $"using T = double; [Problem] partial class P {{ [Smooth] T F(T x) => {formula}; }}");
        Assert.Empty(generation.Diagnostics);
        Assert.DoesNotContain(".Repair(", generation.Code, StringComparison.Ordinal);
    }
}
