namespace Spingarn.Generators.Tests;

/// <summary>Each input in Shapes has its generated code beside it, and a comment that derives its minimizer.</summary>
public sealed class ShapeTests
{
    private static readonly Dictionary<string, double[]> Minimizers = new()
    {
        ["FixedSmall"] = [1.5, -1],
        ["FixedLarge"] = [.. Enumerable.Range(0, 203).Select(j => (j / 50.0) - 2).Select(c => c - Math.Clamp(c, -1, 1))],
        ["RunTimeDimension"] = [2, 1],
        ["SinglePrecision"] = [2, 0, -1],
        ["ThreeTerms"] = [2, 0, -1.25],
        ["OnlySmooth"] = [-1, 2.5],
        ["OnlyProx"] = [1, -2, 0],
        ["CalledSmooth"] = [Math.Log(2), -0.5],
        ["CalledProx"] = [0.7, 0.3, 0],
        ["Arrays"] = [1.5, 2],
        ["Methods"] = [2, 0],
        ["TermAndPrimary"] = [2, 0, -1],
        ["Inherited"] = [2, 0, -1],
        ["Formulas"] = [2.25, 0, -1.25],
        ["Composed"] = [1, 2],
        ["Rollout"] = [0.8, 0.4],
        ["Mapped"] = [1, 0],
    };

    public static TheoryData<string> Shapes => [.. Minimizers.Keys];

    [Theory]
    [MemberData(nameof(Shapes))]
    public Task GeneratedCodeMatchesItsSnapshot(string shape) =>
        Verify(Generate(shape).Code, extension: "cs").UseDirectory("Shapes").UseFileName(shape).DisableDiff();

    [Theory]
    [MemberData(nameof(Shapes))]
    public void GeneratedCodeFindsTheMinimizer(string shape) => Generate(shape).Load(shape).AssertSolution(Minimizers[shape]);

    // Several vectors, and products that loop over columns, would make snapshots too long to read.
    [Theory]
    [InlineData("double", 11)]
    [InlineData("double", 50)]
    [InlineData("float", 37)]
    public void LongerUnrolledCodeFindsTheMinimizer(string scalar, int n)
    {
        // With P = I + 11′/n and q = −Pt − 1, the gradient at t is −1, which the norm cancels where t is positive.
        double[] t = [.. Enumerable.Range(0, n).Select(j => 1 + (j / 16.0))];
        string p = string.Join(", ", t.Select((_, i) => $"{{ {string.Join(", ", t.Select((_, j) => $"{(i == j ? n + 1 : 1)} / ({scalar}){n}"))} }}"));
        string q = string.Join(", ", t.Select(entry => FormattableString.Invariant($"({scalar})({-entry - t.Average() - 1})")));

        Generation.Run($$"""
            using Spingarn;
            [Problem(Dimension = {{n}})] partial class P
            {
                [Smooth] public Quadratic<{{scalar}}> Cost = new(new {{scalar}}[,] { {{p}} }, [{{q}}]);
                [Prox] public L1Norm<{{scalar}}> Sparsity = new(1.0);
                [Prox] public Box<{{scalar}}> Limits = new(0.5, 9);
            }
            """).Load("P").AssertSolution(t);
    }

    [Theory]
    [InlineData("FixedSmall", "Dimension = 2")]
    [InlineData("FixedLarge", "Dimension = 203")]
    public void CodeSizeIsLevelInTheDimension(string shape, string dimension)
    {
        Generation At(string n) => Generation.Run(Source(shape).Replace(dimension, "Dimension = " + n, StringComparison.Ordinal));
        (Generation small, Generation large) = (At("100"), At("100000"));

        Assert.Contains("100000", large.Code, StringComparison.Ordinal);
        Assert.Equal(small.Code, large.Code.Replace("100000", "100", StringComparison.Ordinal));
        Assert.InRange(large.Compile().Length - small.Compile().Length, -512, 512);
    }

    [Theory]
    [InlineData("partial class P { public int CreateBatchSolver = 1;")]
    [InlineData("class Base { public int CreateBatchSolver { get; } } partial class P : Base {")]
    public void AMemberNamedLikeTheBatchEntryPointIsLeftAlone(string opening)
    {
        Generation generation = Generation.Run($$"""
            using Spingarn;
            {{opening}} [Smooth] public SquaredDistance<double> Fit = new([3.0]); }
            [Problem(Dimension = 1)] partial class P { }
            """);

        Assert.DoesNotContain("CreateBatchSolver", generation.Code, StringComparison.Ordinal);
        generation.Load("P").AssertSolution([3]);
    }

    private static string Source(string shape) => Checkout.ReadInput($"Shapes/{shape}.cs");

    private static Generation Generate(string shape) => Generation.Run(Source(shape));
}
