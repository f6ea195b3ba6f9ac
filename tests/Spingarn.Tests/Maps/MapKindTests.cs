using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.Maps;

public partial class MapKindTests
{
    // Denoising by a norm of differences has the exact prox of total variation as an independent answer.
    [Theory]
    [InlineData("array", 40)]
    [InlineData("dense", 40)]
    [InlineData("sparse", 40)]
    [InlineData("sparse", 6000)]
    [InlineData("differences", 40)]
    [InlineData("differences", 6000)]
    [InlineData("own", 40)]
    [InlineData("own", 600)]
    public void EveryKindOfMapGivesTheSameAnswer(string kind, int n)
    {
        double[] signal = [.. new Random(n).Vector(n).Select((noise, j) => noise + (j / 10 % 3))], expected = new double[n], x = new double[n];
        new TotalVariation<double>(0.7).Prox(signal, 1, expected);
        Matrix<double> matrix = CreateMatrix.SparseOfIndexed(n - 1, n, Enumerable.Range(0, n - 1).SelectMany(i => new[] { (i, i, -1.0), (i, i + 1, 1.0) }));
        Solver<double> solver = kind switch
        {
            "array" => new WithArray { G = matrix.ToArray(), Fit = new(signal) }.CreateSolver(n),
            "dense" or "sparse" => new WithMatrix { G = kind == "dense" ? CreateMatrix.DenseOfMatrix(matrix) : matrix, Fit = new(signal) }.CreateSolver(n),
            _ => new WithMap { G = kind == "own" ? Slopes(n) : LinearMap.Differences<double>(n), Fit = new(signal) }.CreateSolver(n),
        };

        SolveResult result = solver.Solve(x);
        Assert.True(result.Status == SolveStatus.Converged, result.ToString());
        Expect.Close(expected, x, 1e-6);
        Expect.Valid(kind == "own" ? new WithMap { G = Slopes(n), Fit = new(signal) }.Describe(n) : new WithMatrix { G = matrix, Fit = new(signal) }.Describe(n), solver);
    }

    [Fact]
    public void ALargeOwnMapServesSmoothTermsAndConstraintsWithoutAllocating()
    {
        // With slopes of at most 1, the nearest to slopes of 2 are slopes of 1, and the mean stays at zero.
        const int N = 400;
        Problem<double> problem = new Problem<double>(N).AddSmooth(new SquaredDistance<double>(new double[N], 1e-9), "Ridge")
            .AddSmooth(new SquaredDistance<double>([.. Enumerable.Repeat(2.0, N - 1)]), Slopes(N), "Fit").AddProx(new Box<double>(-1, 1), Slopes(N), "Limits");
        Solver<double> solver = problem.CreateSolver();
        var x = new double[N];
        var options = new SolveOptions { Tolerance = 1e-6, WarmStart = true };

        Assert.Equal(SolveStatus.Converged, solver.Solve(x, options).Status);
        Expect.Close(Enumerable.Repeat(1.0, N - 1), x.Zip(x.Skip(1), (a, b) => b - a), 1e-4);
        Expect.Valid(problem, solver);
        Expect.NoAllocation(() => solver.Solve(x, options));
    }

    [Fact]
    public void ALargeOwnMapGetsAWitness() => Expect.Status(
        SolveStatus.Infeasible, new Problem<double>(300).AddProx(new Box<double>(1, 2), Slopes(300), "Rise").AddProx(new Box<double>(-1, 1)), new double[300]);

    [Fact]
    public void ArraysOfFunctionsShareAMapOrHaveOneEach()
    {
        // x₀ ≤ 1 and x₁ ≤ 2 hold the point back from (5, 5), and the shared row x₀ + x₁ ≤ 2.5 takes the rest from x₁.
        var problem = new WithArrays();
        Solver<double> solver = problem.CreateSolver();
        double[] x = [0, 0], multiplier = [0];
        Assert.Equal(SolveStatus.Converged, solver.Solve(x).Status);
        solver.GetMultipliers(nameof(problem.Totals), multiplier, element: 1);

        Expect.Close([1, 1.5, 3.5], [.. x, .. multiplier], 1e-9);
        Expect.Valid(problem.Describe(), solver);
        problem.Picks = [problem.Picks[0]];
        Assert.Contains("Pulls has 2 functions, but Picks has 1 maps", Assert.Throws<ArgumentException>(() => solver.Solve(x)).Message);
    }

    [Fact]
    public void FactoriesMakeTheMatricesTheyDescribe()
    {
        double[] Apply(ILinearMap<double> map, bool isAdjoint, params double[] x)
        {
            var result = new double[isAdjoint ? map.Columns : map.Rows];
            (isAdjoint ? map.ApplyAdjoint : (MapMethod<double>)map.Apply)(x, result);
            return result;
        }

        Assert.Equal([2, 2, 2], Apply(LinearMap.Differences<double>(5, order: 2), false, 0, 1, 4, 9, 16));
        Assert.Equal([4, 8, 12], Apply(LinearMap.Differences<double>(5, lag: 2), false, 0, 1, 4, 9, 16));
        Assert.Equal([1, 9], Apply(LinearMap.Slice<double>(5, 1, 2, stride: 2), false, 0, 1, 4, 9, 16));
        Assert.Equal([0, 7, 0, 8, 0], Apply(LinearMap.Slice<double>(5, 1, 2, stride: 2), true, 7, 8));
        Assert.Equal([50, 1], Apply(LinearMap.Sparse(2, 2, [(1, 0, 1.0), (0, 1, 2.0), (0, 1, 3.0)]), false, 1, 10));
        Assert.Equal([2, 30], Apply(LinearMap.From(CreateMatrix.DiagonalOfDiagonalArray([2.0, 3])), true, 1, 10));
        Assert.InRange(LinearMap.Differences<double>(1000).NormBound!.Value, 2 * Math.Cos(Math.PI / 2000), 2.001);
    }

    [Fact]
    public void BadMapsAreNamedAndLeaveXAlone()
    {
        double[] x = [1, 2, 3];
        string Solve(Solver<double> solver) => Assert.Throws<ArgumentException>(() => solver.Solve(x)).Message;
        string Own(MapMethod<double> adjoint) => Solve(new WithMap { G = LinearMap.Create<double>(2, 3, Slopes(3).Apply, adjoint), Fit = new(x) }.CreateSolver(3));

        Assert.Contains("G is null", Solve(new WithArray { G = null!, Fit = new(x) }.CreateSolver(3)));
        Assert.Contains("Variation applies to G, which has 2 columns", Solve(new WithArray { G = new double[1, 2], Fit = new(x) }.CreateSolver(3)));
        Assert.Contains("G[1, 2] is NaN", Solve(new WithArray { G = new double[,] { { 0, 0, 0 }, { 0, 0, double.NaN } }, Fit = new(x) }.CreateSolver(3)));
        Assert.Contains("G[0, 1] is NaN", Solve(new WithMatrix { G = CreateMatrix.SparseOfArray(new[,] { { 0, double.NaN, 0 } }), Fit = new(x) }.CreateSolver(3)));
        Assert.Contains("Variation has dimension 1, but G has 2 rows", Solve(new WithArray { G = new double[2, 3], Fit = new(x), Variation = new([1.0]) }.CreateSolver(3)));
        Assert.Contains("G: ApplyAdjoint is not the adjoint", Own((y, result) => (result[0], result[1], result[2]) = (-y[0], y[0] - y[1], -y[1])));
        Assert.Contains("ApplyAdjoint leaves entry 2", Own((y, result) => (result[0], result[1]) = (-y[0], y[0] - y[1])));
        Assert.Equal([1, 2, 3], x);
        Assert.Contains("entries[2, 0] lies outside", Assert.Throws<ArgumentException>(() => LinearMap.Sparse(2, 2, [(2, 0, 1.0)])).Message);
        Assert.Contains("x[5]", Assert.Throws<ArgumentException>(() => LinearMap.Slice<double>(5, 1, 3, 2)).Message);
        Assert.Contains("above 2", Assert.Throws<ArgumentException>(() => LinearMap.Differences<double>(2, 2)).Message);
    }

    [Theory]
    [InlineData("array")]
    [InlineData("dense")]
    [InlineData("sparse")]
    [InlineData("own")]
    public void AMapThatChangesInPlaceIsSeen(string kind)
    {
        // (x − 3)²/2 + 0.7·|g·x| is least at 3 − 0.7g.
        double[,] array = { { 1 } };
        Matrix<double> matrix = kind == "dense" ? CreateMatrix.DenseOfArray(array) : CreateMatrix.SparseOfArray(array);
        MapMethod<double> scale = (x, result) => result[0] = array[0, 0] * x[0];
        Solver<double> solver = kind switch
        {
            "array" => new WithArray { G = array, Fit = new([3.0]) }.CreateSolver(1),
            "own" => new WithMap { G = LinearMap.Create(1, 1, scale, scale), Fit = new([3.0]) }.CreateSolver(1),
            _ => new WithMatrix { G = matrix, Fit = new([3.0]) }.CreateSolver(1),
        };

        double[] x = [0];
        var warm = new SolveOptions { WarmStart = true };
        foreach (double g in new[] { 1.0, 2, 0, 1 })
        {
            array[0, 0] = matrix[0, 0] = g;
            Assert.Equal(SolveStatus.Converged, solver.Solve(x, warm).Status);
            Assert.Equal(3 - (0.7 * g), x[0], 1e-7);
            Expect.NoAllocation(() => solver.Solve(x, warm));
        }
    }

    private static ILinearMap<double> Slopes(int n) => LinearMap.Create<double>(
        n - 1,
        n,
        (x, result) => System.Numerics.Tensors.TensorPrimitives.Subtract(x[1..], x[..^1], result),
        (y, result) =>
        {
            (result[0], result[^1]) = (-y[0], y[^1]);
            System.Numerics.Tensors.TensorPrimitives.Subtract(y[..^1], y[1..], result[1..^1]);
        });

    [Problem]
    private sealed partial class WithArray
    {
        public required double[,] G { get; init; }

        [Smooth] public required SquaredDistance<double> Fit { get; init; }

        [Prox(Of = nameof(G))] public L1Norm<double> Variation { get; init; } = new(0.7);
    }

    [Problem]
    private sealed partial class WithMatrix
    {
        public required Matrix<double> G { get; init; }

        [Smooth] public required SquaredDistance<double> Fit { get; init; }

        [Prox(Of = nameof(G))] public L1Norm<double> Variation { get; } = new(0.7);
    }

    [Problem]
    private sealed partial class WithMap
    {
        public required ILinearMap<double> G { get; init; }

        [Smooth] public required SquaredDistance<double> Fit { get; init; }

        [Prox(Of = nameof(G))] public L1Norm<double> Variation { get; } = new(0.7);
    }

    [Problem(Dimension = 2)]
    private sealed partial class WithArrays
    {
        public double[][,] Picks { get; set; } = [new double[,] { { 1, 0 } }, new double[,] { { 0, 1 } }];

        public double[,] Sum { get; } = { { 1, 1 } };

        [Smooth(Of = nameof(Picks))] public SquaredDistance<double>[] Pulls { get; } = [new([5.0]), new([5.0])];

        [Prox(Of = nameof(Picks))] public Box<double>[] Caps { get; } = [new(0, 1), new(0, 2)];

        [Prox(Of = nameof(Sum))] public List<Box<double>> Totals { get; } = [new(0, 9), new(1, 2.5)];
    }
}
