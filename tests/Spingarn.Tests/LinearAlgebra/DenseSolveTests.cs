using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.LinearAlgebra;

public class DenseSolveTests
{
    [Fact]
    public void CholeskySolvesAndInvertsAtEveryOrder()
    {
        for (int n = 1; n <= 40; n++)
        {
            var random = new Random(n);
            Matrix<double> matrix = Definite(random, n);
            var cholesky = new DenseCholesky(n);
            Fill(cholesky, matrix);
            Assert.InRange(cholesky.Factor(), 1e-6, 1);

            double[] b = random.Vector(n), x = Padded.New(n);
            b.CopyTo(x, 0);
            cholesky.Solve(x);
            Expect.Close(matrix.Solve(CreateVector.Dense(b)), x[..n], 1e-10);

            var inverse = new ColumnMatrix<double>(n, n);
            cholesky.Invert(inverse, x);
            Expect.Close(matrix.Inverse().Column(n / 2), inverse.Column(n / 2).ToArray(), 1e-10);
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.5, -1)]
    [InlineData(2, 0.5)]
    public void CholeskyReportsItsLeastPivot(double corner, double share)
    {
        var cholesky = new DenseCholesky(2);
        Fill(cholesky, CreateMatrix.DenseOfArray(new[,] { { 1, 1 }, { 1, corner } }));
        Assert.Equal(share, cholesky.Factor(), 1e-15);
    }

    [Fact]
    public void AGrowingFactorFollowsRowsThatComeAndGo()
    {
        const int N = 12;
        var random = new Random(4);
        Matrix<double> matrix = Definite(random, N);
        var factor = new GrowingFactor(N);
        List<int> held = [];
        for (int change = 0; change < 300; change++)
        {
            int row = random.Next(N);
            if (held.Contains(row))
            {
                factor.Remove(held.IndexOf(row));
                held.Remove(row);
            }
            else
            {
                factor.Append(factor.Prepare([.. held.Select(other => matrix[row, other])], matrix[row, row]));
                held.Add(row);
            }

            double[] b = random.Vector(held.Count), x = [.. b];
            factor.Solve(x);
            Expect.Close(b, held.Select(i => held.Select(j => matrix[i, j]).Dot(x)), 1e-9);
        }
    }

    private static Matrix<double> Definite(Random random, int n) => CreateMatrix.DenseOfRowArrays(random.Rows(n + 5, n).Gram());

    private static void Fill(DenseCholesky cholesky, Matrix<double> matrix)
    {
        foreach ((int row, int column, double value) in matrix.EnumerateIndexed())
        {
            cholesky.Matrix[(column * cholesky.Stride) + row] = value;
        }
    }
}
