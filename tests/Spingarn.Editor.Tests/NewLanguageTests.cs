using Microsoft.CodeAnalysis;

namespace Spingarn.Editor.Tests;

/// <summary>What C# 13 and 14 added. Each term is minimized together with ‖x − (3, 6)‖²/2.</summary>
public sealed class NewLanguageTests
{
    private const string Library = """
        using System;
        namespace Elsewhere;
        static class Members
        {
            extension(ReadOnlySpan<double> x)
            {
                public double SquaredNorm { get { double s = 0; foreach (double v in x) s += v * v; return s; } }
                public double Scaled(double gain) => gain * x.SquaredNorm;
                public int Size => x.Length;
            }
            extension(double v) { public double Squared => v * v; }
            extension<T>(T[] items) { public T Head => items[0]; public T At(int k) => items[k]; }
            extension(Math) { public static double Square(double v) => v * v; public static double Unit => 1; }
            extension(Pair) { public static Pair operator *(Pair a, Pair b) => new(a.A * b.A, a.B * b.B); }
        }
        record struct Pair(double A, double B) { public void operator +=(double v) => A += v; }
        """;

    [Theory]
    [InlineData("double F(ReadOnlySpan<double> x) => x.SquaredNorm;")]
    [InlineData("double F(ReadOnlySpan<double> x) => x.Scaled(0.5) * x.Size;")]
    [InlineData("double F(double x) => x.Squared;")]
    [InlineData("double F(double x) => Math.Square(x) * Math.Unit * Math.Square(1);")]
    [InlineData("double F(double x, int i) => Ones.Head * Ones.At(i) * Ones[i].Squared * x * x;")]
    [InlineData("double F(double x) => Ones.Sum(one => Math.Square(one.Squared)) * x * x / 2;")]
    [InlineData("double F(ReadOnlySpan<double> x) { var p = new Pair(x[0], x[1]) * new Pair(x[0], x[1]); p += p.B; return p.A; }")]
    [InlineData("double F(double x) => Gain * x * x; static double Gain { get => field / 2; set; } = 2;")]
    [InlineData("double F(double x) => Gain * x * x; double Gain { get => field / 2; set; } = 2;")]
    [InlineData("double F(double x) => Gain * x * x; double Gain { get; set => field = Math.Abs(value); } = 1;")]
    [InlineData("double F(ReadOnlySpan<double> x) => Norm(x[0], x[1]); static double Norm(params ReadOnlySpan<double> parts) => parts.SquaredNorm;")]
    [InlineData("double F(ReadOnlySpan<double> x) { double[] y = [.. x]; return y.SquaredNorm; }")]
    public void TheTermIsTheSquaredNorm(string term) => Generate(term).Load("P").AssertSolution(1, 2);

    [Theory]
    [InlineData("double F(ReadOnlySpan<double> x) => x.Opaque;", "x.Opaque")]
    [InlineData("double F(double x) => x.Opaque;", "x.Opaque")]
    public void APropertyWithoutSourceIsNeverTakenForAConstant(string term, string expression)
    {
        byte[] image = Generation.Run(UserProject.Create("""
            public static class Opaques
            {
                extension(System.ReadOnlySpan<double> x) { public double Opaque => x[0]; }
                extension(double x) { public double Opaque => x; }
            }
            """).WithAssemblyName("Library").WithOptions(new(OutputKind.DynamicallyLinkedLibrary, specificDiagnosticOptions: [new("CS1591", ReportDiagnostic.Suppress)]))).Compile();
        Generation run = Generation.Run(UserProject.Create(Source(term), Library).AddReferences(MetadataReference.CreateFromImage(image)));

        Diagnostic error = Assert.Single(run.Diagnostics);
        Assert.Equal(("SPG008", expression), (error.Id, error.Location.SourceTree!.GetText().ToString(error.Location.SourceSpan)));
        Assert.Empty(run.Result.GeneratedSources);
    }

    private static Generation Generate(string term) => Generation.Run(Source(term), Library);

    private static string Source(string term) => $$"""
        using System;
        using System.Linq;
        using Elsewhere;
        using Spingarn;
        [Problem] sealed partial class P
        {
            public double[] Ones = [1, 1];
            [Smooth] public SquaredDistance<double> Fit { get; } = new([3, 6]);
            [Smooth(Lipschitz = 2)] {{term}}
        }
        """;
}
