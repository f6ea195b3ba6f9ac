using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Spingarn.Generators.Tests.Documentation;

namespace Spingarn.Generators.Tests;

/// <summary>Terms whose meaning depends on their file or project. Each works as it does in C#, or gets one diagnostic.</summary>
public sealed class UsersCodeTests
{
    // With x², the minimizer is (1, 2).
    private const string Fit = "[Smooth] public SquaredDistance<double> Fit { get; } = new([3, 6]);";
    private const string Smooth = "[Smooth(Lipschitz = 2)]";

    private const string Library = """
        #pragma warning disable CS1591
        namespace Far;
        public static class Table { public static readonly double One = 1; public enum Kind { First } }
        public sealed class Pull : Spingarn.SeparableSmooth<double, Pull.Kernel>
        {
            protected override Kernel Formulas => default;
            public override double? Lipschitz => 2;
            public struct Kernel : Spingarn.IGradientKernel<double>, Spingarn.IValueKernel<double>
            {
                public L Gradient<L>(L x, nint j) where L : struct, Spingarn.ILanes<L, double> => x + x;
                public L Value<L>(L x, nint j) where L : struct, Spingarn.ILanes<L, double> => x * x;
            }
        }
        """;

    [Theory]
    [InlineData("", false)]
    [InlineData("#define CHECKS\n#undef CHECKS\n", false)]
    [InlineData("#define CHECKS\n", true)]
    public void AConditionalMethodIsCalledOnlyIfItsSymbolIsDefined(string directives, bool isCalled)
    {
        foreach (string term in new[] { "double F(double x) { Check(x); return x * x; }", "double F(ReadOnlySpan<double> x) { Check(x[0]); return x[0] * x[0] + x[1] * x[1]; }" })
        {
            LoadedProblem problem = Generation.Run(directives + Problem($$"""
                {{Smooth}} {{term}}
                [System.Diagnostics.Conditional("CHECKS")] static void Check(double v) { if (v > 0.5) throw new FormatException(); }
                """)).Load("P");
            Assert.Equal(isCalled ? typeof(FormatException) : null, Record.Exception(() => problem.AssertSolution(1, 2))?.GetType());
        }
    }

    [Fact]
    public void AnOmittedCallLosesItsArgumentsAndCostsNoVectors()
    {
        Generation run = Generation.Run(Problem($$"""
            {{Smooth}} double F(double x) { System.Diagnostics.Debug.Assert((x *= 2) > 0); Hook(x += 1); return x * x; }
            partial void Hook(double v);
            """));

        Assert.Empty(run.Diagnostics);
        run.Load("P").AssertSolution(1, 2);
    }

    [Theory]
    [InlineData("[System.Diagnostics.CodeAnalysis.Experimental(\"NEW1\")]")]
    [InlineData("[Obsolete(\"Old\", DiagnosticId = \"NEW1\")]")]
    public void ASuppressedMemberStaysSuppressed(string mark) => Generation.Run("#pragma warning disable NEW1\n" + Problem($$"""
        {{mark}} double Gain = 1;
        {{mark}} [Prox] Box<double> Limits { get; } = new(0, 9);
        {{mark}} {{Smooth}} double F(double x) => Gain * x * x;
        """)).AsShipped().Load("P").AssertSolution(1, 2);

    [Theory]
    [InlineData("class B { protected virtual double F(double x) => x * x / 2; }", $"{Smooth} protected override double F(double x) => 2 * base.F(x) * base.F(1) * 2;")]
    [InlineData($"abstract class B {{ {Smooth} protected double F(double x) => G(x); protected abstract double G(double v); }}", "protected override double G(double v) => v * v;")]
    [InlineData($"class B {{ {Smooth} protected virtual double F(double x) => x; }}", "protected override double F(double x) => x * x;")]
    [InlineData("class B { protected virtual double G(double v) => v * v; }", $"{Smooth} double F(double x) => G(x);")]
    public void ASealedClassSettlesItsVirtualCalls(string parent, string members)
    {
        Generation run = Generation.Run($"{UserProject.Usings}{parent} [Problem] sealed partial class P : B {{ {Fit} {members} }}");

        Assert.Empty(run.Diagnostics);
        run.Load("P").AssertSolution(1, 2);
    }

    [Fact]
    public void ABaseCallThatDoesNotDependOnXMayUsePrivateMembers() => Generation.Run($$"""
        {{UserProject.Usings}}
        class B { readonly double one = 1; protected virtual double Gain() => one; }
        [Problem] partial class P : B { {{Fit}} protected override double Gain() => 9; {{Smooth}} double F(double x) => base.Gain() * x * x; }
        """).Load("P").AssertSolution(1, 2);

    [Theory]
    [InlineData($"{Smooth} double F(double x) => x.Times(2.0.Times(0.5)).Times(x);")]
    [InlineData($"{Smooth} double F(double x) => Array.ConvertAll([1.0], one => one.Times(1))[0] * x * x;")]
    [InlineData("[Smooth] public far::Far.Pull Pull { get; } = new();")]
    [InlineData("[Smooth(Lipschitz = 2, Gradient = nameof(G))] double F(double x) => x * x; double G(double x) => 2 * x * far::Far.Table.One;")]
    [InlineData("[Smooth(Lipschitz = 2, Gradient = nameof(G))] double F(double x) => x * x; double G(double x) => 2 * x * Hidden.Ones[0];")]
    public void WhatCannotBeNamedIsLeftInTheUsersOwnCode(string members) => Generation.Run(Surrounded(members)).LoadWith(LibraryImage(), "P").AssertSolution(1, 2);

    [Theory]
    [InlineData($"{Smooth} double F(double x, int i) => Hidden.Ones[i] * x * x;", "SPG008", "Hidden.Ones")]
    [InlineData($"{Smooth} double F(double x) => far::Far.Table.One * x * x;", "SPG008", "far::Far.Table.One")]
    [InlineData("[Obsolete(\"Gone\", true)] [Prox] public Box<double> Limits = new(0, 1);", "SPG012", "Limits")]
    public void WhatMustBeNamedAndCannotGetsOneDiagnostic(string members, string id, string place)
    {
        Generation run = Generation.Run(Surrounded(members));

        Diagnostic error = Assert.Single(run.Diagnostics);
        Assert.Equal((id, place), (error.Id, error.Location.SourceTree!.GetText().ToString(error.Location.SourceSpan)));
        Assert.Empty(run.Result.GeneratedSources);
    }

    [Fact]
    public void SpingarnItselfBehindAnAliasIsReported()
    {
        CSharpCompilation input = UserProject.Create("extern alias solver; using solver::Spingarn; [Problem] partial class P { [Smooth] double F(double x) => x * x; }");
        Generation run = Generation.Run(input.WithReferences(input.References.Select(reference =>
            Path.GetFileName(reference.Display)!.StartsWith("Spingarn", StringComparison.Ordinal) ? reference.WithAliases(["solver"]) : reference)));

        Assert.Contains("extern alias", Assert.Single(run.Diagnostics).GetMessage(null), StringComparison.Ordinal);
        Assert.Empty(run.Result.GeneratedSources);
    }

    [Fact]
    public void ALanguageBeforeElevenIsReported()
    {
        Generation run = Generation.Run(UserProject.Create(new CSharpParseOptions(LanguageVersion.CSharp10), "using Spingarn; [Problem] partial class P { [Smooth] double F(double x) => x * x; }"));

        Assert.Equal("The solver of 'P' needs C# 11.0 or later, but the project's LangVersion is 10.0", Assert.Single(run.Diagnostics).GetMessage(null));
        Assert.Empty(run.Result.GeneratedSources);
    }

    [Theory]
    [MemberData(nameof(ShapeTests.Shapes), MemberType = typeof(ShapeTests))]
    public void GeneratedCodeNeedsNoLanguageAfterEleven(string shape)
    {
        // The shapes themselves may be newer, so only errors in the generated file count.
        CSharpCompilation input = UserProject.Create(new CSharpParseOptions(LanguageVersion.CSharp11), Checkout.ReadInput($"Shapes/{shape}.cs"));
        SyntaxTree solver = Assert.Single(Generation.Run(input).Result.GeneratedSources).SyntaxTree;

        Assert.DoesNotContain(input.AddSyntaxTrees(solver).GetSemanticModel(solver).GetDiagnostics(), fault => fault.Severity == DiagnosticSeverity.Error);
    }

    [Fact]
    public void AnOverflowThatCancelsIsSolved() => Generation.Run(UserProject.Usings + """
        [Problem] partial class P { [Smooth(Lipschitz = 2.1)] float F(float x) => x * x + 1 / (1 + MathF.Exp(-x)) + 200 * x; }
        """).Load("P").AssertSolution(-100);

    [Fact]
    public void TheManualsLossOnDataDoesNotOverflow()
    {
        const string Use = "class Far { public Far(double[] x) { new LogCoshFit { A = new double[,] { { 1 }, { 1 } }, B = [799, 801] }.CreateSolver(1).Solve(x); } }";
        double[] x = [0];

        Generation.Run(Example.Of(Page.Named("docs/formulas.md")).Last().Project(Use)).Load("Far", [x]);
        Assert.Equal(800, x[0], 1e-3);
    }

    [Theory]
    [InlineData("namespace A.B; [Problem] partial class P { @ }", "A.B.P.g.cs")]
    [InlineData("partial class Outer<T, U> { [Problem] partial class Задача { @ } }", "Outer{T,U}.Задача.g.cs")]
    public void AFileIsNamedAfterItsClass(string source, string name) =>
        Assert.Equal(name, Assert.Single(Generation.Run(UserProject.Usings + source.Replace("@", Fit, StringComparison.Ordinal)).Result.GeneratedSources).HintName);

    private static string Problem(string members) => $"{UserProject.Usings}[Problem] sealed partial class P {{ {Fit} {members} }}";

    private static byte[] LibraryImage() => Generation.Run(UserProject.Create(Library).WithAssemblyName("Library")).Compile();

    private static CSharpCompilation Surrounded(string members) => UserProject.Create(
        $"extern alias far;\nusing Elsewhere;\n{Problem(members)} file static class Hidden {{ public static readonly double[] Ones = [1, 1]; }}",
        "namespace Elsewhere; static class Extensions { public static double Times(this double a, double b) => a * b; }")
        .AddReferences(MetadataReference.CreateFromImage(LibraryImage(), new(aliases: ["far"])));
}
