using Microsoft.CodeAnalysis;

namespace Spingarn.Editor.Tests;

/// <summary>An editor has the source of a referenced project, and a build has only its assembly. Both must give the same.</summary>
public sealed class ProjectReferenceTests
{
    private const string Unrelated = "[Problem] partial class Unrelated { [Prox] L1Norm<double> Norm { get; } = new(1.0); }";

    [Theory]
    [InlineData("[Prox] public Simplex<double> Budget { get; } = new(); [Smooth] public SquaredDistance<double> Fit = new([1.0]);", "", "SPG100")]
    [InlineData("[Prox] public L1Norm<double> A { get; } = new(1); [Prox] public Box<double> B = new(0, 1); [Prox] protected double C(double v, double t) => v;", "", "SPG100")]
    [InlineData("[Smooth(Gradient = nameof(G), Lipschitz = 2)] protected double F(double x) => x * x; protected double G(double x) => 2 * x;", "", "SPG100")]
    [InlineData("[Smooth] protected double F(double x) => x * x;", "", "SPG008")]
    [InlineData("[Smooth(Lipschitz = -1)] public SquaredDistance<double> Fit = new([1.0]);", "", "SPG006")]
    [InlineData("[Prox] Box<double> Secret { get; } = new(0, 1); [Prox] public L1Norm<double> Norm = new(1); int PKernel => 0;", "", null)]
    [InlineData("public double Gain { get; set; } = 2;", "[Smooth] double F(double x) => Gain * x * x;", "SPG100")]
    [InlineData("protected double Square(double v) => v * v;", "[Smooth] double F(double x) => Square(x);", "SPG008")]
    public async Task TheEditorAndTheBuildAgree(string inherited, string own, string? id)
    {
        using var workspace = new AdhocWorkspace();
        Project library = workspace.CurrentSolution.Add("Library", $"using Spingarn; public class Base {{ {inherited} }}");
        Project user = library.Solution.Add("User", $"using Spingarn; [Problem] partial class P : Base {{ {own} }} {Unrelated}");
        Project edited = user.AddProjectReference(new(library.Id));
        Project built = user.AddMetadataReference(MetadataReference.CreateFromImage(await library.Build()));

        Assert.Equal(await built.Solvers(), await edited.Solvers());
        Assert.Equal(await built.Findings(), await edited.Findings());
        Assert.Equal(id, (await edited.Findings()).SingleOrDefault()?[..6]);
        Assert.Equal(id is null or "SPG100" ? ["P.g.cs", "Unrelated.g.cs"] : ["Unrelated.g.cs"], (await edited.Solvers()).Keys.Order());
        await edited.Build();
    }

    [Fact]
    public async Task AnEditOfTheReferencedProjectIsSeen()
    {
        const string Source = "using Spingarn; public class Base { [Prox] public L1Norm<double> Norm = new(1); }";
        using var workspace = new AdhocWorkspace();
        Project library = workspace.CurrentSolution.Add("Library", Source);
        Project user = library.Solution.Add("User", "[Spingarn.Problem] partial class P : Base { }").AddProjectReference(new(library.Id));
        Assert.Contains("problem.Norm", (await user.Solvers())["P.g.cs"], StringComparison.Ordinal);
        Assert.Empty(await user.Findings());

        var text = Microsoft.CodeAnalysis.Text.SourceText.From(Source.Replace("L1Norm<double> Norm", "L2Ball<double> Reach", StringComparison.Ordinal));
        user = user.Solution.WithDocumentText(library.DocumentIds[0], text).GetProject(user.Id)!;

        Assert.Contains("problem.Reach", (await user.Solvers())["P.g.cs"], StringComparison.Ordinal);
        Assert.StartsWith("SPG100", Assert.Single(await user.Findings()), StringComparison.Ordinal);
    }
}
