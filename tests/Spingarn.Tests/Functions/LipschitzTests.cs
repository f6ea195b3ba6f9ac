using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>A Lipschitz constant is never below the true one, and not far above it.</summary>
public abstract class LipschitzTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static TheoryData<string> Names => Catalog<T>.Names<ISmoothFunction<T>>();

    [Theory]
    [MemberData(nameof(Names))]
    public void BoundIsTrueAndTight(string name)
    {
        foreach (int n in (int[])[1, 2, 3, 8, 17, 40, 101])
        {
            Specimen<T> f = Catalog<T>.Make(name, Catalog<T>.Draw(name, n));
            Assert.Equal(f.Reference.Lipschitz is null, f.Smooth.Lipschitz is null);
            if (f.Reference.Lipschitz is not null)
            {
                AssertBound(f.Reference.Lipschitz(), f.Smooth, f.Reference.LipschitzSlack + (n > 100 ? 0.01 : 4096 * Epsilon<T>()));
            }
        }
    }

    [Theory]
    [InlineData(104, 130)]
    [InlineData(130, 104)]
    public void IteratedBoundIsTrueAndTight(int rows, int columns)
    {
        var random = new Random(rows);
        T[,] a = Table<T>(rows, columns, (_, _) => random.NextDouble() - 0.5);
        AssertBound(Math.Pow(SpectralNorm(a.Wide()), 2), new LeastSquares<T>(a, new T[rows]), slack: 0.01);
    }

    [Theory]
    [InlineData(1.0005)]
    [InlineData(1.02)]
    [InlineData(3)]
    public void TopEigenvectorMayBeOrthogonalToSimpleStarts(double top)
    {
        const int n = 120;
        List<double[]> basis = [];
        foreach (double[] start in (double[][])[Each(n, _ => 1), Each(n, j => j == 0 ? 1 : 0), Each(n, j => j % 2), Each(n, j => Math.Sin(j + 1)), Each(n, j => Math.Cos(j * j))])
        {
            double[] rest = basis.Aggregate(start, (v, unit) => Minus(v, Each(n, j => Dot(v, unit) * unit[j])));
            basis.Add(Each(n, j => rest[j] / Norm(rest)));
        }

        double[] u = basis[^1];
        T[,] p = Table<T>(n, n, (r, c) => (r == c ? 1 : 0) + ((top - 1) * u[r] * u[c]));
        AssertBound(Dot(u, Times(p.Wide(), u)) / Dot(u, u), new Quadratic<T>(p, new T[n]), slack: top < 2 ? 0.1 : 0.5);
    }

    [Fact]
    public void BoundIsTrueBeyondTheOrderThatIsFactored()
    {
        const int n = Spectrum.LargestFactored + 1;
        T[,] a = Table<T>(n, n, (r, c) => (r + c) % 2 == 0 ? 1 : -1);
        AssertBound((double)n * n, new LeastSquares<T>(a, new T[n]), slack: 0.01);
    }

    [Theory]
    [InlineData(1e-25)]
    [InlineData(1e25)]
    public void BoundIsTrueWhereSquaresLeaveTheRangeOfFloat(double scale)
    {
        T[,] a = Table<T>(3, 2, (r, c) => scale * (r - c + 0.5));
        AssertBound(Math.Pow(SpectralNorm(a.Wide()), 2) / 4, new Logistic<T>(a, Narrow<T>(1, -1, 1)), slack: 1);
    }

    private static void AssertBound(double exact, ISmoothFunction<T> f, double slack) =>
        Assert.InRange(f.Lipschitz!.Value, exact * (1 - 1e-14), exact * (1 + slack));
}
