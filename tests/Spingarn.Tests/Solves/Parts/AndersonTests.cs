using MathNet.Numerics.LinearAlgebra;
using Spingarn.CompilerServices;

namespace Spingarn.Tests.Solves.Parts;

/// <summary>Anderson extrapolation of x ↦ Mx + c. Within its memory it is GMRES, and ends after n + 1 steps.</summary>
public class AndersonTests
{
    [Theory]
    [InlineData(1, 3)]
    [InlineData(4, 7)]
    [InlineData(8, 14)]
    [InlineData(30, 120)]
    public void ItFindsTheFixedPointOfASlowLinearMap(int n, int steps)
    {
        var random = new Random(n);
        Matrix<double> basis = CreateMatrix.DenseOfRowArrays(random.Rows(n, n)).QR().Q;
        Matrix<double> m = basis * CreateMatrix.DenseOfDiagonalArray([0.99, .. random.Vector(n - 1, -0.9, 0.9)]) * basis.Transpose();
        Vector<double> c = CreateVector.Dense(random.Vector(n)), x = CreateVector.Dense<double>(n);
        int stride = Padded.New(n).Length;
        IExtrapolation<double> anderson = Extrapolation.Widest();
        anderson.Shape(stride, stride, 2 * stride);
        double[]? last = null;
        for (int step = 0; step < steps; step++)
        {
            Vector<double> target = (m * x) + c, residual = target - x;
            double[] sample = [.. residual, .. new double[stride - n], .. target, .. new double[stride - n]], next = sample[stride..];
            if (last is not null)
            {
                anderson.Add(ref last[0], ref sample[0], residual * residual);
                anderson.Extrapolate(ref sample[0], ref next[0]);
            }

            last = sample;
            x = CreateVector.Dense(next[..n]);
        }

        Assert.Equal(Math.Min(steps - 1, Anderson<double, Lanes1<double>>.Memory), anderson.Count);
        Expect.Close((CreateMatrix.DenseIdentity<double>(n) - m).Solve(c), x, 1e-5);
    }

    [Fact]
    public void ARepeatedSampleLeavesTheTargetAlone()
    {
        double[] sample = [1, 2, .. new double[6], 3, 4, .. new double[6]], next = new double[8];
        IExtrapolation<double> anderson = Extrapolation.Widest();
        anderson.Shape(8, 8, 16);
        anderson.Add(ref sample[0], ref sample[0], 5);
        anderson.Extrapolate(ref sample[0], ref next[0]);
        Assert.Equal(sample[8..], next);
    }
}
