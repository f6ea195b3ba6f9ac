using System.Numerics.Tensors;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Spingarn.Generators.Tests.Architecture;

/// <summary>The rules of docs/architecture.md on what may use what.</summary>
public sealed class DependencyTests
{
    private static readonly string[] RuntimeFolders =
        ["Lanes", "Threading", "LinearAlgebra", "Series", "Functions", "Maps", "Problems", "Certificates", "Solvers", "Batches", "Operators"];

    private static readonly string[] GeneratorFolders =
        ["Writing", "Model", "Planning", "Emit", "Diagnostics", "Semantics", "Routines", "Lowering", "Differentiation", "Formulas", "Parsing"];

    private static readonly Lazy<Use[]> Runtime = new(() => SourceProject.Uses("Runtime", typeof(MathNet.Numerics.Control), typeof(TensorPrimitives)));

    private static readonly Lazy<Use[]> Generator = new(() => SourceProject.Uses("Generators", typeof(Compilation), typeof(CSharpCompilation)));

    [Fact]
    public void AFolderOfTheRuntimeUsesOnlyThoseToItsLeft() => AssertOneWay(Runtime.Value, RuntimeFolders);

    [Fact]
    public void AFolderOfTheGeneratorUsesOnlyThoseToItsLeft() => AssertOneWay(Generator.Value, GeneratorFolders);

    [Fact]
    public void TheGeneratorsTwoHalvesMeetOnlyInTheModel() =>
        AssertNone(Generator.Value.Where(use => Folder(use.To) is "Planning" or "Emit" && Folder(use.From) is not (null or "Planning" or "Emit")));

    [Fact]
    public void TheCheckerReachesNoSolverCode()
    {
        // The checker calls the ready operators through their base class, which no name shows.
        HashSet<string> reached = [.. Runtime.Value.Select(use => use.From).Where(file => IsIn(file, "Certificates", "Operators/Checks", "Operators/Monotone"))];
        Assert.Contains("Certificates/CertificateChecker.cs", reached);
        Assert.Contains("Operators/Checks/CertificateChecker.Operators.cs", reached);
        for (int before = 0; before < reached.Count;)
        {
            before = reached.Count;
            reached.UnionWith([.. Runtime.Value.Where(use => reached.Contains(use.From)).Select(use => use.To)]);
        }

        AssertNone(Runtime.Value.Where(use => reached.Contains(use.From) && IsIn(use.To, "Solvers", "Batches", "Operators/Algorithms")));
    }

    [Theory]
    [InlineData("object M() => new Late();")]
    [InlineData("int M() => 1.Twice();")]
    [InlineData("int M() => Added;")]
    public void AUseAgainstTheOrderIsSeen(string member)
    {
        Use[] uses = SourceProject.Uses(
        [
            ("Left/Early.cs", $"partial class Early {{ {member} }}"),
            ("Right/Late.cs", "class Late : Early { } partial class Early { int Added = 1; } static class More { public static int Twice(this int k) => 2 * k; }"),
        ]);

        Assert.NotEmpty(Backward(uses, ["Left", "Right"]));
    }

    private static string? Folder(string path) => path.Split('/') is [var folder, _, ..] ? folder : null;

    private static bool IsIn(string path, params string[] folders) => folders.Any(folder => path.StartsWith(folder + "/", StringComparison.Ordinal));

    // A file outside the folders is an entry point, or shared with another project.
    private static IEnumerable<Use> Backward(Use[] uses, string[] order) =>
        uses.Where(use => Folder(use.From) is string from && Folder(use.To) is string to && Array.IndexOf(order, to) > Array.IndexOf(order, from));

    private static void AssertOneWay(Use[] uses, string[] order)
    {
        Assert.Equal(order.Order(), uses.SelectMany(use => new[] { Folder(use.From), Folder(use.To) }).OfType<string>().Distinct().Order());
        Assert.Contains(string.Join(" → ", order.Select(folder => $"`{folder}`")), Checkout.Read("docs/architecture.md"), StringComparison.Ordinal);
        AssertNone(Backward(uses, order));
    }

    private static void AssertNone(IEnumerable<Use> uses) => Assert.True(!uses.Any(), string.Join('\n', uses));
}
