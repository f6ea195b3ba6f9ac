using MathNet.Numerics.LinearAlgebra;
using Spingarn.Tests.Support;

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
        Matrix<double> root = CreateMatrix.Dense(n, n, (_, _) => random.Uniform());
        P = ((root.TransposeThisAndMultiply(root) / n) + (CreateMatrix.DenseIdentity<double>(n) / 10)).ToArray();
        Q = random.Vector(n);
        Cost = new(P, Q);
        Step = Sigma * Sigma / Cost.Lipschitz!.Value;
    }

    public double[,] P { get; }

    public double[] Q { get; }

    /// <summary>Both solvers share it, because where a large matrix lies in memory changes the time by more than they differ.</summary>
    public Quadratic<double> Cost { get; }

    public double Step { get; }

    /// <summary>I − λP, which with <see cref="Offset"/> makes the gradient step one product.</summary>
    public double[] Forward => [.. P.Cast<double>().Select((entry, k) => (k % (Q.Length + 1) == 0 ? 1 : 0) - (Step * entry))];

    /// <summary>−λq.</summary>
    public double[] Offset => [.. Q.Select(entry => -Step * entry)];
}
