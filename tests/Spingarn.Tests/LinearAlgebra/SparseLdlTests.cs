using MathNet.Numerics.LinearAlgebra;
using static Spingarn.Tests.LinearAlgebra.Graphs;

namespace Spingarn.Tests.LinearAlgebra;

public class SparseLdlTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(12)]
    public void ScatteredSystemsOfEveryOrderAgreeWithADenseSolve(int entriesInARow)
    {
        var random = new Random(entriesInARow);
        for (int order = 1; order <= 90; order++)
        {
            AssertSolves(order, Scattered(order, entriesInARow * order, random));
        }
    }

    [Fact]
    public void AGridAgreesWithADenseSolve() => AssertSolves(400, Grid(20));

    [Fact]
    public void ABandWithDenseRowsAgreesWithADenseSolve() =>
        AssertSolves(200, [.. Band(200, 3), .. Enumerable.Range(0, 200).SelectMany(i => new[] { (i, 7), (150, i) })]);

    [Fact]
    public void AFullMatrixAgreesWithADenseSolve() => AssertSolves(131, Band(131, 130));

    [Fact]
    public void AMatrixOfOrderZeroHasNothingToReplace()
    {
        var ldl = new SparseLdl(new SparsePattern(0, [], []));
        Assert.Equal(0, ldl.Factor([], 0, []));
        ldl.Solve([]);
    }

    [Fact]
    public void EmptyRowsGetTheirFloors()
    {
        var ldl = new SparseLdl(new SparsePattern(3, [1], [1]));
        Assert.Equal(2, ldl.Factor([8], 2, [0.5, 1, 0.25]));
        double[] b = [1, 1, 1];
        ldl.Solve(b);
        Assert.Equal([2, 0.125, -4], b);
    }

    [Theory]
    [InlineData(0.5, 1, 0, 0.5)]
    [InlineData(0.25, 1, 1, 1)]
    [InlineData(-0.25, 1, 1, 1)]
    [InlineData(-4, 1, 1, 4)]
    [InlineData(-4, 0, 0, -4)]
    [InlineData(4, 0, 1, -4)]
    [InlineData(double.NaN, 0, 1, -1)]
    [InlineData(double.NegativeInfinity, 1, 1, 1)]
    public void APivotIsReplacedOnlyIfExactArithmeticCouldNotGiveIt(double value, int positives, int replaced, double pivot)
    {
        var ldl = new SparseLdl(new SparsePattern(1, [0], [0]));
        Assert.Equal(replaced, ldl.Factor([value], positives, [1]));
        double[] b = [1];
        ldl.Solve(b);
        Assert.Equal(1 / pivot, b[0]);
    }

    [Fact]
    public void APivotLostToCancellationGetsTheSizeOfItsRounding()
    {
        // In either order the second pivot is 1 − 1, and the solution is ±2 over its replacement.
        var ldl = new SparseLdl(new SparsePattern(2, [0, 1, 1], [0, 0, 1]));
        Assert.Equal(1, ldl.Factor([1, 1, 1], 2, [1e-30, 1e-30]));
        double[] b = [1, -1];
        ldl.Solve(b);
        Assert.InRange(2 / b[0], 2e-16, 1e-14);
    }

    [Fact]
    public void FactorizationsOfOnePatternAreIndependent()
    {
        var pattern = new SparsePattern(2, [0, 0, 1], [0, 1, 1]);
        SparseLdl first = new(pattern), second = new(pattern);
        first.Factor([1, 1, -1], 1, [1, 1]);
        second.Factor([2, 0, -4], 1, [1, 1]);
        double[] a = [3, 1], b = [3, 1];
        first.Solve(a);
        second.Solve(b);
        Assert.Equal([2, 1, 1.5, -0.25], [.. a, .. b]);
    }

    [Fact]
    public void FactoringAndSolvingAllocateNothing()
    {
        var edges = Grid(20);
        var ldl = new SparseLdl(Pattern(400, edges));
        double[] values = [.. edges.Select(_ => 0.1)], floors = [.. Enumerable.Repeat(1.0, 400)], b = new double[400];
        Expect.NoAllocation(() =>
        {
            ldl.Factor(values, 200, floors);
            ldl.Solve(b);
        });
    }

    [Fact]
    public void SpansOfTheWrongLengthAreRefused()
    {
        var ldl = new SparseLdl(new SparsePattern(2, [0], [1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => ldl.Factor([1, 1], 1, [1, 1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => ldl.Factor([1], 1, [1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => ldl.Solve(new double[3]));
    }

    /// <summary>Each of the two diagonal blocks is dominant by 1, which makes the matrix quasi-definite with floors of 1.</summary>
    private static void AssertSolves(int order, (int Row, int Column)[] edges)
    {
        var random = new Random(order);
        (int Row, int Column)[] all = [.. edges, .. Enumerable.Range(0, order).Select(i => (i, i))];
        var ldl = new SparseLdl(Pattern(order, all));
        double[] floors = [.. Enumerable.Repeat(1.0, order)];

        // Nothing of an earlier factorization or solve may reach the next.
        ldl.Factor([.. all.Select(_ => double.NaN)], 0, floors);
        foreach (int positives in new[] { order / 2, order, 0 })
        {
            double[] values = [.. edges.Select(_ => (2 * random.NextDouble()) - 1), .. Enumerable.Range(0, order).Select(i => i < positives ? 1.0 : -1.0)];
            Matrix<double> dense = Matrix<double>.Build.Dense(order, order);
            for (int k = 0; k < all.Length; k++)
            {
                (int i, int j) = all[k];
                dense[j, i] = dense[i, j] += values[k];
                if (k < edges.Length && (i < positives) == (j < positives))
                {
                    values[edges.Length + i] += Math.CopySign(values[k], values[edges.Length + i]);
                    values[edges.Length + j] += Math.CopySign(values[k], values[edges.Length + j]);
                }
            }

            double[] b = [.. floors.Select(_ => random.NextDouble())];
            Vector<double> expected = dense.LU().Solve(Vector<double>.Build.DenseOfArray(b));
            Assert.Equal(0, ldl.Factor(values, positives, floors));
            ldl.Solve(b);
            Assert.InRange((expected - Vector<double>.Build.Dense(b)).L2Norm(), 0, 1e-12 * expected.L2Norm());
        }
    }
}
