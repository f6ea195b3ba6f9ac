using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Spingarn.Generators.Differentiation;

namespace Spingarn.Generators.Tests.Differentiation;

public sealed class FaultTests
{
    private const string Helpers = """
        int count;
        double Counted() => count++;
        double Logged() { Console.WriteLine(); return 1; }
        double Recursive(double v) => v > 1 ? Recursive(v / 2) : v;
        public virtual double Virtual(double v) => v;
        """;

    [Theory]
    [InlineData("return x.ToArray().Sum();", "x.ToArray().Sum()", "not in this project")]
    [InlineData("T c = x[0]; return B.Sum(b => b * c);", "b => b * c", "depends on x")]
    [InlineData("T[] y = [x[0]]; return B.Sum(b => b * y[0]);", "b => b * y[0]", "depends on x")]
    [InlineData("T c = 1; Func<T, T> f = t => t * c; c = 2; return f(3) * x[0];", "t => t * c", "can change")]
    [InlineData("return B.Sum(b => count++) * x[0];", "b => count++", "side effects")]
    [InlineData("var list = new List<T>(); list.Add(x[0]); return list[0];", "list.Add(x[0])", "not in this project")]
    [InlineData("var list = new List<T> { 1 }; list[0] = x[0]; return list[0];", "list[0] = x[0]", "in a list")]
    [InlineData("T[][] rows = [[x[0]]]; return rows[0][0];", "[[x[0]]]", "depends on x")]
    [InlineData("object boxed = x[0]; return (T)boxed;", "x[0]", "depends on x")]
    [InlineData("T? some = x[0]; return some.Value;", "x[0]", "depends on x")]
    [InlineData("return new Tuple<T>(x[0]).Item1;", "new Tuple<T>(x[0])", "depends on x")]
    [InlineData("return new Complex(x[0], 1).Real;", "new Complex(x[0], 1)", "depends on x")]
    [InlineData("return new { V = x[0] }.V;", "new { V = x[0] }", "depends on x")]
    [InlineData("return double.Parse($\"{x[0]}\");", "$\"{x[0]}\"", "depends on x")]
    [InlineData("return BitConverter.DoubleToInt64Bits(x[0]);", "BitConverter.DoubleToInt64Bits(x[0])", "not in this project")]
    [InlineData("return System.Runtime.InteropServices.MemoryMarshal.GetReference(x);", "System.Runtime.InteropServices.MemoryMarshal.GetReference(x)", "not in this project")]
    [InlineData("return x[0] % 2;", "x[0] % 2", "depends on x")]
    [InlineData("ref T cell = ref B[0]; cell = x[0]; return B[0];", "cell = x[0]", "assignment")]
    [InlineData("T[] y = B; y[0] = x[0]; return B[0];", "y[0] = x[0]", "assignment")]
    [InlineData("T[] y = count > 0 ? B : new T[1]; y[0] = x[0]; return y[0];", "y[0] = x[0]", "assignment")]
    [InlineData("try { return x[0]; } finally { }", "try { return x[0]; } finally { }", "statement")]
    [InlineData("return Opaque(x[0]);", "Opaque(x[0])", "delegate")]
    [InlineData("return IEEERemainder(x[0], 2);", "IEEERemainder(x[0], 2)", "no derivative rule")]
    [InlineData("return (T)(decimal)x[0];", "(decimal)x[0]", "depends on x")]
    [InlineData("B[0] = x[0]; return B[0];", "B[0] = x[0]", "assignment")]
    [InlineData("Hidden = x[0]; return Hidden;", "Hidden = x[0]", "assignment")]
    [InlineData("return Counted() * x[0];", "Counted()", "side effects")]
    [InlineData("return Random.Shared.NextDouble() * x[0];", "Random.Shared.NextDouble()", "side effects")]
    [InlineData("return Logged() * x[0];", "Logged()", "side effects")]
    [InlineData("x.CopyTo(B); return B[0];", "x.CopyTo(B)", "side effects")]
    [InlineData("return Recursive(x[0]);", "Recursive(v / 2)", "recursive")]
    [InlineData("return Virtual(x[0]);", "Virtual(x[0])", "overridden")]
    [InlineData("return Secretive(x[0]);", "secret", "not accessible")]
    [InlineData("return (x[0] > 0 ? x : B)[0];", "x[0] > 0 ? x : B", "span")]
    public void IsReportedAtTheExpression(string body, string expression, string phrase)
    {
        Derivation derivation = Derive(body)!;
        Assert.Null(derivation.Derivative);
        Assert.Contains(phrase, derivation.Fault, StringComparison.Ordinal);
        Assert.Equal(expression, Derived.FaultText(derivation));
    }

    [Theory]
    [InlineData("T s = 0; foreach (var v in x[1..]) { if (v is < 0) continue; for (int j = 0; j < 2; j++) { s += Max(v, A[j, 0]); break; } } return s > 0 ? Scaled(s) : -x[^1];")]
    [InlineData("Span<T> y = stackalloc T[2]; T[,] m = { { 1, x[0] } }; var (a, b) = (x[0], 2); do { y[--b] = a *= m[0, 1]; } while (b > 0); x[..2].CopyTo(y); return y[^1];")]
    [InlineData("T[] y = [.. x, 1]; switch ((y[0], count)) { case (> 0, var k) when k < 2: return B.Sum(b => b * k); default: G(ref y[1], out T z); return z; } void G(ref T p, out T q) => q = p;")]
    public void HalfTypedCodeGivesLinesOrAFault(string body)
    {
        IEnumerable<string> bodies = Enumerable.Range(0, body.Length).SelectMany(k => new[] { body[..k], body.Remove(k, 1) });
        Assert.All(bodies.Select(Derive).OfType<Derivation>(), derivation => Assert.NotEqual(derivation.Derivative is null, derivation.Fault is null));
    }

    private static Derivation? Derive(string body)
    {
        CSharpCompilation input = Derived.Project($"{Helpers} T F(ReadOnlySpan<T> x) {{ {body} }}");
        INamedTypeSymbol host = input.GetTypeByMetadataName("P")!;
        return host.GetMembers("F").FirstOrDefault() is IMethodSymbol method ? Differentiator.Derive(new(host, input, default), method, "D") : null;
    }
}
