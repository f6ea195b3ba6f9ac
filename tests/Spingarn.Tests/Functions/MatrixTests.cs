using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>The matrices that functions take and refuse.</summary>
public abstract class MatrixTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MathNetMatrixGivesTheSameFunctionAsAnArray(bool sparse)
    {
        var draw = new Draw<T>(9);
        Matrix<T> Convert(T[,] a) => sparse ? CreateMatrix.SparseOfArray(a) : CreateMatrix.DenseOfArray(a);
        void AssertSame(string name, IFunction<T> function)
        {
            Specimen<T> expected = Catalog<T>.Make(name, draw);
            Assert.Equal(expected.Fingerprint(draw.Weights), (expected with { Function = function }).Fingerprint(draw.Weights));
        }

        AssertSame("LeastSquares, tall", new LeastSquares<T>(Convert(draw.Tall.A), draw.Tall.B, draw.Size));
        AssertSame("Logistic, wide", new Logistic<T>(Convert(draw.Flat.A), draw.Flat.Labels, draw.Size));
        AssertSame("Quadratic", new Quadratic<T>(Convert(draw.Semidefinite), draw.Center));
    }

    [Theory]
    [InlineData(1, 2, 1)]
    [InlineData(1, 1.001, 1)]
    [InlineData(1, 0, -1e-12)]
    [InlineData(0, 1e-6, 1)]
    [InlineData(1e12, 2, 1e-12)]
    public void NonConvexQuadraticIsRefused(double first, double off, double second)
    {
        ArgumentException error = Assert.Throws<ArgumentException>("p", () => new Quadratic<T>(Symmetric(first, off, second), new T[2]));
        Assert.Contains("not positive semidefinite", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(1, 0, 0)]
    [InlineData(1, -1, 1)]
    [InlineData(0.01, 0.03, 0.09)]
    [InlineData(1e12, 1, 1e-12)]
    public void SingularQuadraticIsAccepted(double first, double off, double second)
    {
        double trace = first + second;
        AssertNear(trace, new Quadratic<T>(Symmetric(first, off, second), new T[2]).Lipschitz!.Value, 64 * Epsilon<T>() * trace, "the eigenvalue");
    }

    [Fact]
    public void OnlyTheSymmetricPartOfAQuadraticCounts()
    {
        var gradient = new T[2];
        new Quadratic<T>(Table<T>(2, 2, (r, c) => r <= c ? 2 : 0), new T[2]).Gradient(Narrow<T>(1, 10), gradient);
        Assert.Equal([12, 21], gradient.Wide());
    }

    private static T[,] Symmetric(double first, double off, double second) => Table<T>(2, 2, (r, c) => r != c ? off : r == 0 ? first : second);
}
