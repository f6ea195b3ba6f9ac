using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.Problems;

/// <summary>An input that is too large is refused before any memory is taken, with the limit and the alternative.</summary>
public partial class SizeLimitTests
{
    private const int Order = 50_000;

    private readonly Matrix<double> sparse = CreateMatrix.SparseIdentity<double>(Order);
    private readonly double[] zeros = new double[Order];

    [Theory]
    [InlineData(2_000_000_000)]
    [InlineData(int.MaxValue)]
    public void AVectorThatIsTooLong(int n)
    {
        Func<object>[] mistakes =
        [
            () => new Problem<double>(n),
            () => new Problem<float>(n),
            () => new AnySize().CreateSolver(n),
            () => new AnySize().Describe(n),
            () => LinearMap.Sparse<double>(n, 2, []),
            () => LinearMap.Sparse<double>(2, n, []),
            () => LinearMap.Slice<double>(n, 0, n),
            () => LinearMap.Differences<double>(n),
            () => LinearMap.Create<double>(n, 2, (_, _) => { }, (_, _) => { }),
            () => new Problem<double>(2).AddProx(new NonNegative<double>(), new Tall(n)).CreateSolver().Solve([0, 0]),
            () => new GroupLasso<double>([n / 2, n / 4], 1),
            () => MonotoneOperator.Subdifferential(n, prox: new L1Norm<double>(1)),
            () => Subspace.Whole<double>(n),
            () => Subspace.Consensus<double>(n, 3),
        ];
        Assert.All(mistakes, mistake => AssertRefused(mistake, "the limit is 250,000,000", "Split the problem"));
    }

    [Fact]
    public void AVectorThatDoesNotFitTheMemory() =>
        AssertRefused(() => SizeLimits.Length<double>(200_000_000, "Problem", vectors: 1_000_000), "the limit of this process is", "more memory");

    [Fact]
    public void ASparseMatrixThatWouldBeMadeDense()
    {
        const string Limit = "50,000 × 50,000 and would be stored densely; the limit for that is 100,000,000 entries";
        AssertRefused(() => new AffineSet<double>(sparse, zeros), Limit, "Point on the map");
        AssertRefused(() => MonotoneOperator.Affine(sparse, zeros), Limit, "IterativeAffine");
        AssertRefused(() => Subspace.Range(sparse), Limit, "FromProjector");
        AssertRefused(() => Subspace.NullSpace(sparse), Limit, "FromProjector");
        AssertRefused(() => new OrthogonalPrecomposition<double>(new L1Norm<double>(1), sparse), Limit, "as a map");
    }

    [Fact]
    public void TheAlternativesWorkAtThatSize()
    {
        double[] b = LargeInputs.Wave(Order), x = new double[Order];
        Problem<double> problem = new Problem<double>(Order).AddSmooth(new SquaredL2Norm<double>(1)).AddProx(new Point<double>(b), LinearMap.From(sparse));
        Assert.Equal(SolveStatus.Converged, problem.CreateSolver().Solve(x).Status);
        Expect.Close(b, x, 1e-6);

        Array.Clear(x);
        Assert.Equal(SolveStatus.Converged, new HybridProximalExtragradient<double>(MonotoneOperator.IterativeAffine(sparse, b), 100).Solve(x).Status);
        Expect.Close(b.Select(entry => -entry), x, 1e-6);
    }

    private static void AssertRefused(Func<object> mistake, string limit, string alternative)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        string message = Assert.ThrowsAny<ArgumentException>(mistake).Message;
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        Assert.Contains(limit, message);
        Assert.Contains(alternative, message);
    }

    [Problem]
    private sealed partial class AnySize
    {
        [Prox] public L1Norm<double> Sparsity { get; } = new(1);
    }

    private sealed class Tall(int rows) : ILinearMap<double>
    {
        public int Rows => rows;

        public int Columns => 2;

        public void Apply(ReadOnlySpan<double> x, Span<double> result) => result.Clear();

        public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result) => result.Clear();
    }
}
