namespace Spingarn.Generators.Tests.Differentiation;

public sealed class GradientTests
{
    private const string LogSumExp = "double m = double.NegativeInfinity, s = 0; foreach (T v in x) m = Max(m, v); foreach (T v in x) s += Exp(v - m); return (T)(m + Log(s));";

    private const string Helpers = """
        static double Huber(double r, double delta = 0.5) { if (Abs(r) <= delta) return r * r / 2; return delta * (Abs(r) - delta / 2); }
        static double Dot(double[] a, ReadOnlySpan<T> b) { double s = 0; for (int j = 0; j < b.Length; j++) s += a[j] * b[j]; return s; }
        """;

    private static readonly double[][] Points = [[0.3, -0.7, 1.1, 0.45], [1.3, 0.25, -0.4, 0.9], [0.6, 0.8, 0.15, 1.7]];

    [Theory]
    [InlineData(LogSumExp)]
    [InlineData("double s = 0; for (int i = 0; i < A.GetLength(0); i++) { double r = -B[i]; for (int j = 0; j < x.Length; j++) r += A[i, j] * x[j]; s += r * r; } return (T)(s / 2);")]
    [InlineData("double s = 0; foreach (var row in Rows) s += Log(1 + Exp(-Dot(row, x))); return (T)s;")]
    [InlineData("double s = 0; for (int j = 0; j + 1 < x.Length; j++) s += Huber(delta: 0.9, r: x[j + 1] - x[j]) + Huber(x[j]); return (T)s;")]
    [InlineData("double a = x[0], b = 1; foreach (double v in x) { a -= v; b = v * v + b; } a *= a; return (T)(a / Sqrt(b));")]
    [InlineData("double m = x[0]; for (int j = 1; j < x.Length; j++) if (x[j] > m) m = x[j]; return (T)(m * m);")]
    [InlineData("double m = 0.1; foreach (var row in Rows) for (int j = 0; j < 4; j++) m = Min(row[j] * x[j], m); return (T)Exp(m);")]
    [InlineData("double s = 0, r; int i, j; for (i = 0; i < 3; i++) { r = 0; for (j = 0; j < 4; j++) r += A[i, j] * x[j]; s += r * r; } return (T)(s * i);")]
    [InlineData("double s = 0; foreach (T v in x) { if (v < 0) continue; if (s > 1) break; s += v * v * v; } return (T)s;")]
    [InlineData("double s = 0; foreach (T v in x) { if (v <= 0) return T.PositiveInfinity > 0 ? 7 : 0; s -= Log(v); } return (T)s;")]
    [InlineData("for (int i = 0; i < 2; i++) foreach (T v in x) if (v < -0.5 + i * 0.3) return v * x[0]; return x[1] * x[2];")]
    [InlineData("double s = 0, w = 1; int j = 0; while (j < x.Length) { s += w * (j / 2) * x[j] + (j > 0 && x[j - 1] > 0 ? x[j - 1] * x[j] : 0); w *= 0.5; j++; } return (T)s;")]
    [InlineData("var tail = x[1..]; return (T)(Dot(B, tail.Slice(1, 2)) * tail[^1] + x[..^1][0]);")]
    [InlineData("double Math = scale * x[0], i = gradient * x[1], @class = Product; return (T)(Math * i * @class + Scaled(x[2]) + Hidden * x[3] + Opaque(2));")]
    [InlineData("double c = x[0]; double G(double v) => Sin(v * c); return (T)(G(x[1]) + G(2) + double.Pow(x[2], 2) + T.Tanh(x[3]) * M.Sqrt(2f));")]
    [InlineData("if (x.Length is not (> 0 and < 9)) throw new ArgumentException($\"{x.Length}\"); return (T)(Missing is null ? x[0] * x[1] : Missing[0]);")]
    [InlineData("double r = Sqrt(x[1]); return (T)(x[1] > 0 ? r : x[1] * 2);")]
    [InlineData("return (T)((Missing?[0] ?? 2) * x[0] + (B?[1] ?? x[2]) * x[1] + (Missing ?? B)![3] * x[3]);")]
    [InlineData("double s = 0; foreach (T v in x) s += v switch { < 0 => v * v, > 1 when B[0] > 0 => Log(v), 0 => 0, _ => -v }; return (T)s;")]
    [InlineData("ArgumentOutOfRangeException.ThrowIfZero(x.Length); x = x[1..]; return x[0] * x[1];")]
    [InlineData("return 3;")]
    public void AgreesWithCentralDifferencesInBothPrecisions(string body)
    {
        string members = $"T F(ReadOnlySpan<T> x) {{ {body} }} {Helpers}";
        Derived wide = new(members), narrow = new(members, "float");
        foreach (double[] x in Points)
        {
            double[] expected = wide.Differences(x);
            Assert.Equal(expected, wide.GradientAt(x), Within(1e-7));
            Assert.Equal(expected, narrow.GradientAt([.. x.Select(value => (float)value)]).Select(value => (double)value), Within(1e-4));
        }
    }

    [Fact]
    public void LogSumExpGivesSoftmaxWhereTheMaximumIsTied() =>
        Assert.Equal([0.5, 0, 0.5], new Derived($"T F(ReadOnlySpan<T> x) {{ {LogSumExp} }}").GradientAt([900.0, 0, 900]), Within(1e-14));

    [Fact]
    public void AnOverwrittenVariableDependsOnItsLastValueOnly() =>
        Assert.Equal([0, 0, 4], new Derived("T F(ReadOnlySpan<T> x) { T last = 0; foreach (T v in x) last = v; return last * last; }").GradientAt([2.0, 2, 2]));

    [Fact]
    public void PerCoordinateMethodsMatchTheirClosedForms()
    {
        const string Members = "T F(T x, int i) => (T)Sqrt(1 + (x - B[i]) * (x - B[i])); static T F1(T x) => T.Max(x, 0) + T.Log(1 + T.Exp(-T.Abs(x)));";
        Derived wide = new(Members), narrow = new(Members, "float");
        Assert.Equal(3 / Math.Sqrt(10), wide.Method<Func<double, int, double>>("D")(2, 1), 1e-14);
        Assert.Equal(3 / Math.Sqrt(10), narrow.Method<Func<float, int, float>>("D")(2, 1), 1e-6);
        Assert.Equal(0.5, wide.Method<Func<double, int, double>>("D1")(0, 0));
        Assert.Equal(1 / (1 + Math.Exp(-2)), narrow.Method<Func<float, int, float>>("D1")(2, 0), 1e-6);
    }

    [Fact]
    public void AMethodOfABaseClassUsesThatClassesMembers() =>
        Assert.Equal(12, new Derived("").Method<Func<double, int, double>>("DInherited")(2, 0));

    [Fact]
    public void ThrowsWhatTheFunctionThrows() =>
        Assert.Throws<FormatException>(() => new Derived("T F(ReadOnlySpan<T> x) => x[0] > 0 ? x[0] : throw new FormatException();").GradientAt([-1.0]));

    [Theory]
    [InlineData(10)]
    [InlineData(1000)]
    public void RunsAnInnerSumTwiceAndAllocatesNothing(int n)
    {
        var derived = new Derived("T F(ReadOnlySpan<T> x) { T s = 0; for (int i = 0; i < 5; i++) { T r = 0; foreach (T v in x) r += Opaque(i) * v; s += r * r; } return s; }");
        int calls = 0;
        derived.Set("Opaque", (Func<double, double>)(_ => ++calls > 0 ? 1 : 0));
        Derived.Gradient<double> gradient = derived.Method<Derived.Gradient<double>>("D");
        double[] x = new double[n], result = new double[n];
        gradient(x, result);
        Assert.Equal(2 * 5 * n, calls);
        Assert.False(derived.UsesTape);

        long before = GC.GetAllocatedBytesForCurrentThread();
        gradient(x, result);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    internal static Func<double, double, bool> Within(double tolerance) => (a, b) => Math.Abs(a - b) <= tolerance * (1 + Math.Abs(a));
}
