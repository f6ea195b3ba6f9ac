using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.LinearAlgebra;

public class DenseFactorTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(37)]
    public void LuSolvesASystemThatNeedsPivoting(int n)
    {
        Matrix<double> a = CreateMatrix.DenseOfArray(LargeInputs.Dense(n, n));
        a[0, 0] = n == 1 ? 2 : 0;
        double[] x = LargeInputs.Wave(n), b = [.. a * CreateVector.Dense(x)];
        var lu = new DenseLu(n);
        a.ToRowMajorArray().CopyTo(lu.Matrix);
        lu.Factor();
        lu.Solve(b);
        Expect.Close(x, b, 1e-11);
    }

    [Theory]
    [InlineData(5, 1, 1)]
    [InlineData(40, 13, 13)]
    [InlineData(40, 13, 2)]
    [InlineData(6, 3, 0)]
    public void QrHasOrthonormalColumnsAtAnyRank(int rows, int columns, int rank)
    {
        double[,] source = LargeInputs.Dense(rows, columns);
        Matrix<double> a = CreateMatrix.Dense(rows, columns, (r, c) => rank == 0 ? 0 : source[r, c % rank]), identity = CreateMatrix.DenseIdentity<double>(columns);
        var qr = new HouseholderQr(a.ToColumnMajorArray(), rows, columns);
        Matrix<double> q = CreateMatrix.Dense(rows, columns, qr.Multiply(identity.ToColumnMajorArray()));
        Assert.InRange(((q.Transpose() * q) - identity).FrobeniusNorm(), 0, 1e-14);
        Expect.Close(a.ToColumnMajorArray(), qr.Multiply(qr.Triangle()), 1e-14);
    }
}
