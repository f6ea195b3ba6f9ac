using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>Inputs with known answers that implementations tend to get wrong.</summary>
public abstract class EdgeCaseTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Fact]
    public void SimplexSharesAmongTies() => AssertProjects(new Simplex<T>(), [2, 2, 2, -1], [1 / 3.0, 1 / 3.0, 1 / 3.0, 0]);

    [Fact]
    public void SimplexSharesAmongHugeTies() => AssertProjects(new Simplex<T>(), [Draw<T>.Huge, 0, Draw<T>.Huge], [0.5, 0, 0.5]);

    [Fact]
    public void SimplexOfTotalZeroIsTheOrigin() => AssertProjects(new Simplex<T>(0), [3, -1, 0.5], [0, 0, 0]);

    [Fact]
    public void BallAcceptsItsOwnProjection() => AssertProjects(new L2Ball<T>(1), [5, 12], [5 / 13.0, 12 / 13.0]);

    [Fact]
    public void BallOfRadiusZeroIsItsCenter()
    {
        AssertProjects(new L2Ball<T>(0), [0, 0], [0, 0]);
        AssertProjects(new L2Ball<T>(0, Narrow<T>(1, 2)), [5, 12], [1, 2]);
    }

    [Fact]
    public void BallProjectsAPointWhoseNormOverflows()
    {
        double largest = double.CreateChecked(T.BitDecrement(T.PositiveInfinity));
        AssertProjects(new L2Ball<T>(1), [largest, -largest, largest, largest], [0.5, -0.5, 0.5, 0.5]);
    }

    [Fact]
    public void WeightOrStepOfZeroChangesNothing()
    {
        foreach ((double weight, T step) in ((double, T)[])[(0, T.One), (1, T.Zero)])
        {
            foreach (IProxFunction<T> f in (IProxFunction<T>[])[new L1Norm<T>(weight), new TotalVariation<T>(weight), new SquaredDistance<T>(Narrow<T>(1, 2, 3), weight)])
            {
                T[] v = Narrow<T>(0, -0.1, 7), result = new T[3];
                f.Prox(v, step, result);
                Assert.Equal(v, result);
            }
        }
    }

    [Fact]
    public void PenaltiesGiveExactZerosAndExactlyFlatPieces()
    {
        var result = new T[4];
        new L1Norm<T>(0.7).Prox(Narrow<T>(0.1, -0.7, 0.7, 0), T.One, result);
        Assert.Equal(new T[4], result);
        new TotalVariation<T>(Draw<T>.Huge).Prox(Narrow<T>(1, 7, -2, 4), T.One, result);
        Assert.Equal([2.5, 2.5, 2.5, 2.5], result.Wide());
    }

    [Fact]
    public void LogisticKeepsTheLossOfAGoodFit()
    {
        var f = new Logistic<T>(Table<T>(1, 1, (_, _) => 1), [T.One]);
        AssertNear(Math.Exp(-50), f.Value(Narrow<T>(50)), 8 * Epsilon<T>() * Math.Exp(-50), "the loss");
    }

    private static void AssertProjects(IProxFunction<T> set, double[] v, double[] expected)
    {
        var result = new T[v.Length];
        set.Prox(Narrow<T>(v), T.One, result);
        AssertNear(expected, result.Wide(), 4 * Epsilon<T>() * expected.Max(), "the projection");
        Assert.Equal(0, set.Value(result));
    }
}
