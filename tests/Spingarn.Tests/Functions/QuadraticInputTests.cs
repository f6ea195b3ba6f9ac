using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.Functions;

/// <summary>P as users bring it: rounded, as one triangle, or large and sparse.</summary>
public class QuadraticInputTests
{
    private static readonly double[,] Upper = { { 4, 1 }, { 0, 2 } };

    [Fact]
    public void ARoundedCovarianceIsRepaired()
    {
        var risk = new Quadratic<double>(new[,] { { 1, 0.666667 }, { 0.666667, 0.444444 } }, [0, 0]);
        double defect = (0.666667 / Math.Sqrt(0.444444)) - 1;
        Assert.InRange(risk.Defect!.Value, defect, 1.01 * defect);
        Expect.Solution([0, 1], new Problem<double>(2).AddSmooth(risk).AddProx(new Simplex<double>()), Method.Accelerated);
        Expect.Solution([0, 1], new Problem<double>(2).AddSmooth(risk).AddProx(new Simplex<double>(), LinearMap.Slice<double>(2, 0, 2)), Method.Accelerated);

        float[] x = [0, 0];
        var narrow = new Quadratic<float>(new[,] { { 1, 0.666667f }, { 0.666667f, 0.444444f } }, [0, 0]);
        Expect.Status(SolveStatus.Converged, new Problem<float>(2).AddSmooth(narrow).AddProx(new Simplex<float>()), x);
        Assert.Equal([0, 1], x);
    }

    [Theory]
    [InlineData(2, 3e-9)]
    [InlineData(2, 9.99e-6)]
    [InlineData(40, 2e-6)]
    [InlineData(400, 2e-6)]
    [InlineData(5000, 7e-6)]
    public void ADefectIsMeasuredInAnyUnitsAndLeavesNoNegativeCurvature(int n, double defect)
    {
        var f = new Quadratic<double>(Pairs(n, defect), new double[n]);
        Assert.InRange(f.Defect!.Value, defect * (1 - 1e-6), Math.Min(1e-5, (n <= 512 ? 1.01 : 2) * defect));

        // Each pair adds −defect along this direction before the repair.
        double[] worst = [.. Enumerable.Range(0, n).Select(j => (j % 2 == 0 ? 1 : -1) / Unit(j))];
        Assert.InRange(f.Value(worst), 0, n / 2 * defect);
    }

    [Fact]
    public void ADefectIsRepairedInFloatToo()
    {
        var f = new Quadratic<float>(new[,] { { 1, 1.000008f }, { 1.000008f, 1 } }, [0, 0]);
        Assert.InRange(f.Defect!.Value, 7.9e-6, 8.2e-6);
        Assert.True(f.Value([1, -1]) >= 0);
    }

    [Fact]
    public void ASemidefiniteMatrixIsLeftAlone()
    {
        var f = new Quadratic<double>(new double[,] { { 1, -1 }, { -1, 1 } }, [0, 0]);
        Assert.Equal((0, 0), (f.Defect, f.Value([5, 5])));
    }

    [Theory]
    [InlineData(2, 1.2e-5, "-1.2e-05")]
    [InlineData(40, 0.003, "-0.003")]
    [InlineData(400, 20, "-20")]
    public void ALargerDefectIsRefusedWithItsSizeAndARemedy(int n, double defect, string size)
    {
        string message = Assert.Throws<ArgumentException>("p", () => new Quadratic<double>(Pairs(n, defect), new double[n])).Message;
        Assert.Contains($"an eigenvalue of about {size},", message);
        Assert.Contains("more digits", message);
    }

    [Fact]
    public void AFaultOfTheDiagonalIsNamed()
    {
        Assert.Contains("p[1, 1] is -2", Assert.Throws<ArgumentException>(() => new Quadratic<double>(new double[,] { { 1, 0 }, { 0, -2 } }, [0, 0])).Message);
        Assert.Contains("diagonal entry is zero", Assert.Throws<ArgumentException>(() => new Quadratic<double>(new double[,] { { 1, 1 }, { 1, 0 } }, [0, 0])).Message);
    }

    [Fact]
    public void ADenseMatrixThatIsTooLargeToRepairIsNotRefused()
    {
        const int N = 2050;
        var f = new Quadratic<double>(Matrix(Pairs(N, 2e-6)), [.. Enumerable.Repeat(1.0, N)]);
        Assert.Null(f.Defect);
        Assert.Null(Record.Exception(() => f.RequireConvex("Risk")));
    }

    [Fact]
    public void ATriangleGivesTheMatrixThatItIsPartOf()
    {
        Matrix<double> upper = CreateMatrix.SparseOfArray(Upper);
        Quadratic<double>[] costs =
        [
            Quadratic<double>.FromTriangle(Upper, [1, 1]),
            Quadratic<double>.FromTriangle(upper.Transpose().ToArray(), [1, 1]),
            Quadratic<double>.FromTriangle(upper, [1, 1]),
            Quadratic<double>.FromTriangle(CreateMatrix.DenseOfArray(Upper), [1, 1]),
            Quadratic<double>.FromTriangle(LinearMap.From(upper.Transpose()), [1, 1]),
            new(LinearMap.Sparse<double>(2, 2, [(0, 0, 4), (0, 1, 1), (1, 0, 1), (1, 1, 2)]), [1, 1]),
        ];
        foreach (Quadratic<double> cost in costs)
        {
            Problem<double> problem = new Problem<double>(2).AddSmooth(cost);
            Expect.Solution([-1.0 / 7, -3.0 / 7], problem, Method.Accelerated);
            Assert.True(problem.Validate().IsValid);
        }

        Assert.Contains("both above and below", Assert.Throws<ArgumentException>("p", () => Quadratic<double>.FromTriangle(upper + upper.Transpose(), [1, 1])).Message);
    }

    [Fact]
    public void ALargeSparseTriangleStaysSparse()
    {
        const int N = 50_000;
        var f = Quadratic<double>.FromTriangle(LinearMap.Sparse(N, N, LargeInputs.Tridiagonal(N).Where(entry => entry.Row <= entry.Column)), new double[N]);
        var gradient = new double[N];
        f.Gradient([.. Enumerable.Repeat(1.0, N)], gradient);
        Assert.Equal([2, .. Enumerable.Repeat(1.0, N - 2), 2], gradient);
    }

    [Fact]
    public void TheConstructorTakesTheSymmetricPartOfATriangleAndValidateSaysSo()
    {
        var halved = new Quadratic<double>(Upper, [1, 1]);
        Expect.Solution([-6.0 / 31, -14.0 / 31], new Problem<double>(2).AddSmooth(halved), Method.Accelerated);

        Problem<double>[] problems =
        [
            new Problem<double>(2).AddSmooth(halved, "Cost"),
            new Problem<double>(2).AddSmooth(new Quadratic<double>(LinearMap.From(Upper), [1, 1]), "Cost"),
            new Problem<double>(3).AddSmooth(halved, LinearMap.Slice<double>(3, 1, 2), "Cost"),
            new Problem<double>(2).AddSmooth(new ScaledSmooth<double>(new TranslatedSmooth<double>(halved, [1, 2]), 3), "Cost"),
        ];
        foreach (Problem<double> problem in problems)
        {
            ValidationFinding finding = Assert.Single(problem.Validate().Findings);
            Assert.Equal(("Cost", ValidationFindingKind.TriangularMatrix), (finding.Member, finding.Kind));
            Assert.Contains("FromTriangle", finding.Message);
        }
    }

    [Fact]
    public void AMapGivenAsCodeIsRefused()
    {
        ILinearMap<double> code = LinearMap.Create<double>(2, 2, (x, result) => x.CopyTo(result), (y, result) => y.CopyTo(result));
        Assert.Contains("LinearMap.Sparse", Assert.Throws<ArgumentException>("p", () => new Quadratic<double>(code, [1, 1])).Message);
    }

    [Theory]
    [InlineData(30_000)]
    [InlineData(200_000)]
    public void AMatrixThatFillsInTakesWorkAndMemoryInProportionToItsEntries(int n)
    {
        (int Row, int Column, double Value)[] entries = LargeInputs.RandomGram(n);
        ILinearMap<double> p = LinearMap.Sparse(n, n, entries);
        long work = InterruptionScope.Work, bytes = GC.GetAllocatedBytesForCurrentThread();
        var f = new Quadratic<double>(p, new double[n]);

        // Its factor would take 300,000 multiply-adds for each entry at the smaller size.
        Assert.InRange(InterruptionScope.Work - work, entries.Length, 1000L * entries.Length);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - bytes, 0, 300L * entries.Length);
        Assert.Null(f.Defect);
        Assert.Equal(1, 2 * f.Value([.. Enumerable.Repeat(1.0, n)]) / entries.Sum(entry => entry.Value), 1e-9);
    }

    [Fact]
    public void AMatrixThatFillsInIsStillRefusedIfProductsShowItsDefect()
    {
        // B′B is singular, so lowering its diagonal by a share gives it just that defect.
        const int N = 30_000;
        ILinearMap<double> p = LinearMap.Sparse(N, N, LargeInputs.RandomGram(N).Select(entry => entry.Row == entry.Column ? entry with { Value = 0.99 * entry.Value } : entry));
        Assert.Contains("an eigenvalue of about -0.0", Assert.Throws<ArgumentException>(() => new Quadratic<double>(p, new double[N])).Message);
    }

    private static double Unit(int j) => Math.Pow(10, (j % 7) - 3);

    // Pairs of coordinates whose correlation is 1 + defect, so the lowest eigenvalue with a unit diagonal is −defect.
    private static ILinearMap<double> Pairs(int n, double defect) => LinearMap.Sparse(
        n, n, Enumerable.Range(0, n).SelectMany(j => new[] { (j, j, Unit(j) * Unit(j)), (j, j ^ 1, (1 + defect) * Unit(j) * Unit(j ^ 1)) }));

    private static double[,] Matrix(ILinearMap<double> map)
    {
        var dense = new double[map.Rows, map.Columns];
        foreach ((int row, int column, double value) in ((IStoredMap)map).Entries.Entries)
        {
            dense[row, column] = value;
        }

        return dense;
    }
}
