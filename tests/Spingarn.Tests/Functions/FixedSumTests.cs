using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>The projection onto a simplex that is merged with a box.</summary>
public abstract class FixedSumTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void ProjectionIsRightFeasibleAndRepeatable(double fullness)
    {
        for (int n = 1; n <= 70; n++)
        {
            // Bounds in sixteenths sum exactly, so the total can sit on either end of its range.
            var draw = new Draw<T>(n);
            T[] lower = draw.Vector(j => j % 3 / 16.0), upper = draw.Vector(j => (j % 3 / 16.0) + ((j + 1) % 5 / 4.0));
            double total = double.Lerp(lower.Wide().Sum(), upper.Wide().Sum(), fullness);
            T[][] allSteps = draw.Steps();
            foreach ((int k, T[] v) in draw.Points(Draw<T>.Huge).Index())
            {
                T[] steps = allSteps[(k + n) % allSteps.Length];
                T[] Project(T[] point)
                {
                    T[] result = [.. point];
                    FixedSum<T>.Project(result, new(steps), new(lower), new(upper), total, result);
                    return result;
                }

                T[] x = Project(v);
                Assert.All(x, (entry, j) => Assert.InRange(entry, lower[j], upper[j]));
                AssertNear(total, x.Wide().Sum(), 32 * Epsilon<T>() * total, $"the sum at length {n}, point {k}");
                ProxAssert.Matches(Reference.FixedSum(lower.Wide(), upper.Wide(), total), v, steps, x);
                ProxAssert.IsRepeatable(Project, v, steps);
            }
        }
    }

    [Fact]
    public void ReturnsTheShift()
    {
        var result = new T[3];
        double shift = FixedSum<T>.Project(Narrow<T>(9, 2.5, 0), new(Narrow<T>(1, 2, 4)), new(T.Zero), new(T.One), 1.5, result);
        Assert.Equal(1, shift);
        Assert.Equal([1, 0.5, 0], result.Wide());
    }
}
