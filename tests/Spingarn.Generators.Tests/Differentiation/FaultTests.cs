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
    [InlineData("T p = 1; foreach (T v in x) p *= v; return p;", "p *= v", "carries")]
    [InlineData("T s = 0; foreach (T v in x) s = v - s; return s;", "v - s", "carries")]
    [InlineData("T s = 0; foreach (T v in x) s += s + v; return s;", "s += s + v", "carries")]
    [InlineData("T s = 0, t = 0; foreach (T v in x) { s += v; t += s * s; } return t;", "s * s", "carries")]
    [InlineData("T last = 0, s = 0; foreach (T v in x) { s += v - last; last = v; } return s;", "v - last", "carries")]
    [InlineData("T s = 0; foreach (T v in x) s = Max(0, s + v); return s;", "s + v", "carries")]
    [InlineData("return x.ToArray()[0];", "x.ToArray()", "not in this project")]
    [InlineData("return Opaque(x[0]);", "Opaque(x[0])", "delegate")]
    [InlineData("return IEEERemainder(x[0], 2);", "IEEERemainder(x[0], 2)", "no derivative rule")]
    [InlineData("return (T)(decimal)x[0];", "(decimal)x[0]", "depends on x")]
    [InlineData("B[0] = x[0]; return B[0];", "B[0] = x[0]", "assignment")]
    [InlineData("Hidden = x[0]; return Hidden;", "Hidden = x[0]", "assignment")]
    [InlineData("T s = 0; void Add(T v) { s += v; } Add(x[0]); return s;", "s += v", "assignment")]
    [InlineData("int k = 0; return x[k++];", "k++", "assignment")]
    [InlineData("return Counted() * x[0];", "Counted()", "side effects")]
    [InlineData("return Random.Shared.NextDouble() * x[0];", "Random.Shared.NextDouble()", "side effects")]
    [InlineData("return Logged() * x[0];", "Logged()", "side effects")]
    [InlineData("x.CopyTo(B); return B[0];", "x.CopyTo(B)", "side effects")]
    [InlineData("return Recursive(x[0]);", "Recursive(v / 2)", "recursive")]
    [InlineData("return Virtual(x[0]);", "Virtual(x[0])", "overridden")]
    [InlineData("return Secretive(x[0]);", "secret", "not accessible")]
    [InlineData("return (x[0] > 0 ? x : x[1..])[0];", "x[0] > 0 ? x : x[1..]", "span")]
    public void IsReportedAtTheExpression(string body, string expression, string phrase)
    {
        Derivation derivation = Derive(body)!;
        Assert.Null(derivation.Lines);
        Assert.Contains(phrase, derivation.Fault, StringComparison.Ordinal);
        Assert.Equal(expression, derivation.FaultLocation!.SourceTree!.GetText().ToString(derivation.FaultLocation.SourceSpan));
    }

    [Fact]
    public void HalfTypedCodeGivesLinesOrAFault()
    {
        const string Body = "T s = 0; foreach (var v in x[1..]) { if (v is < 0) continue; for (int j = 0; j < 2; j++) { s += Max(v, A[j, 0]); break; } } return s > 0 ? Scaled(s) : -x[^1];";
        IEnumerable<string> bodies = Enumerable.Range(0, Body.Length).SelectMany(k => new[] { Body[..k], Body.Remove(k, 1) });
        Assert.All(bodies.Select(Derive).OfType<Derivation>(), derivation => Assert.NotEqual(derivation.Lines is null, derivation.Fault is null));
    }

    private static Derivation? Derive(string body)
    {
        CSharpCompilation input = Derived.Project($"{Helpers} T F(ReadOnlySpan<T> x) {{ {body} }}");
        INamedTypeSymbol host = input.GetTypeByMetadataName("P")!;
        return host.GetMembers("F").FirstOrDefault() is IMethodSymbol method ? Differentiator.Derive(new(host, input, default), method, "D") : null;
    }
}
