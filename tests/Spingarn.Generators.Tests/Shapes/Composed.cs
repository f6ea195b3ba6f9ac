using System;
using MathNet.Numerics.LinearAlgebra;
using Spingarn;

// A·x matches the targets at (1, 2), where B·x is 3 and the derived gradient of the last term vanishes too.
[Problem(Dimension = 2)]
internal sealed partial class Composed
{
    private readonly double[] targets = [1, 4, -1];

    private double[,] A { get; } = { { 1, 0 }, { 0, 2 }, { 1, -1 } };

    private Matrix<double> B { get; } = CreateMatrix.SparseOfArray(new double[,] { { 1, 1 } });

    [Smooth(Of = nameof(B))] private SquaredDistance<double> Total { get; } = new([3]);

    [Smooth(Of = nameof(A), Lipschitz = 1.0)]
    private double Loss(double z, int i) => Math.Log(Math.Cosh(z - targets[i]));

    [Smooth(Lipschitz = 2.0)]
    private static double Ramp(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            sum += (x[j] - j - 1) * (x[j] - j - 1);
        }

        return sum;
    }
}
