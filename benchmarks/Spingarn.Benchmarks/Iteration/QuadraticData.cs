using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Benchmarks.Iteration;

/// <summary>A seeded instance whose solution has zeros, active bounds and free coordinates.</summary>
internal sealed class QuadraticData
{
    public const double Weight = 0.2;
    public const double Bound = 0.5;
    public const double Sigma = 0.99;

    public QuadraticData(int n)
    {
        var random = new Random(n);
        Matrix<double> root = CreateMatrix.Dense(n, n, (_, _) => (2 * random.NextDouble()) - 1);
        P = ((root.TransposeThisAndMultiply(root) / n) + (CreateMatrix.DenseIdentity<double>(n) / 10)).ToArray();
        Q = [.. Enumerable.Range(0, n).Select(_ => (2 * random.NextDouble()) - 1)];
        Step = Sigma * Sigma / new Quadratic<double>(P, Q).Lipschitz!.Value;
    }

    public double[,] P { get; }

    public double[] Q { get; }

    public double Step { get; }
}
