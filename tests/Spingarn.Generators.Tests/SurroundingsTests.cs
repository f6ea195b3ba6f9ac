using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Spingarn.Generators.Tests;

/// <summary>One problem in many kinds of types, namespaces and projects, and under awkward names.</summary>
public sealed class SurroundingsTests
{
    private const string Fit = "[Smooth] public SquaredDistance<double> Fit { get; } = new([4, -0.5, -2]);";
    private const string Penalties = "[Prox] public L1Norm<double> Norm { get; } = new(1.0); [Prox] public Box<double> Limits { get; } = new(-2, 2);";
    private const string Body = $"{{ {Fit} {Penalties} }}";
    private const string Marked = "[Problem(Dimension = 3)]";
    private const string P = $"{Marked} partial class P {Body}";

    private static readonly double[] Minimizer = [2, 0, -1];

    [Theory]
    [InlineData("S+P", $"readonly partial struct S {{ {P} }}")]
    [InlineData("S+P", $"ref partial struct S {{ {P} }}")]
    [InlineData("I+P", $"partial interface I {{ {P} }}")]
    [InlineData("G`1+P", $"partial class G<T> where T : class, new() {{ {P} }}")]
    [InlineData("A+B+P", $"static partial class A {{ partial record struct B {{ {P} }} }}")]
    [InlineData("P", $"{Marked} partial record P {Body}")]
    [InlineData("P`2", $"{Marked} partial class P<TLanes, TGradient> where TLanes : notnull {Body}")]
    [InlineData("P`2", $"{Marked} partial class P<TLanes, TGradient> {{ [Smooth] public SquaredDistance<double>[] Fits = [new([4, -0.5, -2])]; {Penalties} }}")]
    [InlineData("A.B.P", $"namespace A.B; {P}")]
    [InlineData("A.B.P", $"namespace A {{ namespace B {{ {P} }} }}")]
    [InlineData("namespace.class", $"namespace @namespace; {Marked} partial class @class {Body}")]
    [InlineData("A.P", $"namespace A; class System {{ }} class Spingarn {{ }} class Math {{ }} class Vector {{ }} class Solver<T> {{ }} class Workspace<T> {{ }} class Hot {{ }} {P}")]
    [InlineData("Problem", $"[Spingarn.Problem] partial class Problem {Body}")]
    [InlineData("Задача", $"{Marked} partial class Задача {Body}")]
    [InlineData("P", $"{P} partial class P {{ public class PKernel {{ }} }}")]
    [InlineData("P", $"{Marked} partial class B {{ {Fit} }} {Marked} partial class P : B {{ {Penalties} }}")]
    [InlineData("P", $"[Problem] partial class B {{ {Fit} }} {Marked} partial class P : B {{ {Penalties} }}")]
    [InlineData("P", $"class B {{ public virtual string Describe() => \"\"; }} {Marked} partial class P : B {Body}")]
    [InlineData("P", $"class B {{ public int CreateSolver => 0; string Describe() => \"\"; }} {Marked} partial class P : B {Body}")]
    [InlineData("P", $"abstract class A {{ public abstract Solver<double> CreateSolver(); }} {Marked} partial class B : A {{ {Fit} }} {Marked} partial class P : B {{ {Penalties} }}")]
    [InlineData("P", $"class B<T> {{ {Fit} }} {Marked} partial class P : B<int> {{ {Penalties} }}")]
    [InlineData("P", $"interface IModel {{ Solver<double> CreateSolver(); }} {Marked} partial class P : IModel {Body}")]
    [InlineData("P", $"class B {{ [Smooth] public virtual SquaredDistance<double> Fit => new([0, 0, 0]); }} {Marked} partial class P : B {{ {Penalties} [Smooth] public override SquaredDistance<double> Fit {{ get; }} = new([4, -0.5, -2]); }}")]
    [InlineData("P", $"{Marked} partial class P {{ [Obsolete(\"Old\")] {Fit} {Penalties} }}")]
    [InlineData("P", $"{Marked} partial class P {{ [field: Smooth] SquaredDistance<double>? Fit {{ get; }} = new([4, -0.5, -2]); {Penalties} }}")]
    [InlineData("P", $"using Center = Spingarn.SquaredDistance<double>; {Marked} partial class P {{ [Smooth] static readonly Center Fit = new([4, -0.5, -2]); {Penalties} }}")]
    public void TheClassMayBeAnywhere(string type, string source) => Generation.Run(UserProject.Usings + source).Load(type).AssertSolution(Minimizer);

    [Fact]
    public void APrimaryConstructorMaySupplyATerm() => Generation.Run(
        $"{UserProject.Usings}{Marked} partial class P(double weight) {{ {Fit} [Prox] L1Norm<double> Norm => new(weight); }}").Load("P", 1.5).AssertSolution(2.5, 0, -0.5);

    [Theory]
    [InlineData("@base", "@this", "@ref")]
    [InlineData("x", "i", "step")]
    [InlineData("X0", "Y0", "Xj")]
    [InlineData("problem", "work", "terms")]
    [InlineData("Lambda", "Share", "Count")]
    [InlineData("Steps", "V", "G")]
    [InlineData("C", "J", "K")]
    [InlineData("fit", "Fit", "_fit")]
    [InlineData("A", "AMatrix", "APoint0")]
    [InlineData("Var", "Double", "Nint")]
    [InlineData("_", "__", "_1")]
    [InlineData("λ", "Λ", "値")]
    [InlineData("TLanes", "Hot", "Dimension")]
    public void MembersMayHaveAnyName(string fit, string norm, string limits) => Generation.Run($$"""
        using Spingarn;
        {{Marked}} partial class P
        {
            [Smooth] public LeastSquares<double> {{fit}} = new(new double[,] { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } }, [4, -0.5, -2]);
            [Prox] public L1Norm<double> {{norm}} = new(1.0);
            [Prox] public Box<double> {{limits}} = new(-2, 2);
        }
        """).Load("P").AssertSolution(Minimizer);

    [Fact]
    public void ClassesWithLikeNamesGetFilesOfTheirOwn()
    {
        string[] names = ["Lasso", "LASSO", "Lasso<T>", "Λ", "Φ"];
        Generation run = Generation.Run([
            .. names.Select(name => $"using Spingarn; [Problem] partial class {name} {Body}"), $"using Spingarn; namespace A; {P}", $"using Spingarn; namespace B; {P}"]);

        Assert.Equal(7, run.Result.GeneratedSources.Select(source => source.HintName).Distinct(StringComparer.OrdinalIgnoreCase).Count());
        run.Load("LASSO").AssertSolution(Minimizer);
    }

    [Fact]
    public void OneClassMayBeInTwoFiles() =>
        Generation.Run("global using Spingarn;", $"{Marked} partial class P {{ {Fit} }}", $"partial class P {{ {Penalties} }}").Load("P").AssertSolution(Minimizer);

    [Theory]
    [InlineData(NullableContextOptions.Enable, Marked)]
    [InlineData(NullableContextOptions.Disable, Marked)]
    [InlineData(NullableContextOptions.Enable, "[Problem]")]
    public void ADocumentedPublicClassRaisesNoWarning(NullableContextOptions nullable, string attribute)
    {
        CSharpCompilation input = UserProject.Create($"using Spingarn;\n/// <summary>A problem.</summary>\n{attribute} public partial class P {Body.Replace("public", "private", StringComparison.Ordinal)}");

        Generation.Run(input.WithOptions(input.Options.WithNullableContextOptions(nullable))).Load("P").AssertSolution(Minimizer);
    }

    [Fact]
    public void TwoUsersOfThePackageMayShareTheirInternals()
    {
        byte[] library = Generation.Run(UserProject.Create(
            $"using Spingarn; [assembly: System.Runtime.CompilerServices.InternalsVisibleTo(\"User\")] {Marked} partial class B {{ {Fit} }}").WithAssemblyName("Library")).Compile();
        Generation run = Generation.Run(UserProject.Create($"using Spingarn; {Marked} partial class P : B {{ {Penalties} }}").AddReferences(MetadataReference.CreateFromImage(library)));

        run.Compile();
        Assert.Contains("terms.AddSmooth(problem.Fit", run.Code, StringComparison.Ordinal);
    }
}
