using static Spingarn.Tests.LinearAlgebra.Graphs;

namespace Spingarn.Tests.LinearAlgebra;

public class SparsePatternTests
{
    [Theory]
    [InlineData(20)]
    [InlineData(100_000)]
    public void AnArrowHasNoFill(int order) =>
        Assert.Equal(order - 1, Pattern(order, [.. Enumerable.Range(1, order - 1).Select(i => (0, i))]).FactorEntries);

    [Fact]
    public void ATreeHasNoFill()
    {
        var random = new Random(2);
        Assert.Equal(4999, Pattern(5000, [.. Enumerable.Range(1, 4999).Select(i => (i, random.Next(i)))]).FactorEntries);
    }

    [Theory]
    [InlineData(200_000, 1)]
    [InlineData(500, 2)]
    [InlineData(500, 7)]
    [InlineData(150, 149)]
    public void AShuffledBandHasNoFill(int order, int width)
    {
        var edges = Shuffled(order, Band(order, width));
        Assert.Equal(edges.Length, Pattern(order, edges).FactorEntries);
    }

    [Fact]
    public void AGridFillsFarLessThanInItsNaturalOrder()
    {
        // The natural order fills the band, which has about side³ entries.
        const int Side = 100;
        Assert.InRange(Pattern(Side * Side, Grid(Side)).FactorEntries, 2 * Side * (Side - 1), Side * Side * Side / 4);
    }

    [Fact]
    public void TheCountsAreThoseOfEliminatingRowByRow()
    {
        var random = new Random(3);
        for (int order = 1; order <= 150; order++)
        {
            var edges = Scattered(order, random.Next(5 * order), random);
            SparsePattern pattern = Pattern(order, edges);
            Assert.Equal(Enumerable.Range(0, order), pattern.Structure.Originals.Order());
            HashSet<int>[] neighbours = [.. Enumerable.Range(0, order).Select(i => edges.Where(e => e.Row == i || e.Column == i).Select(e => e.Row + e.Column - i).ToHashSet())];
            long entries = 0, cost = 0;
            foreach (int pivot in pattern.Structure.Originals)
            {
                int[] clique = [.. neighbours[pivot].Where(i => i != pivot)];
                foreach (int i in clique)
                {
                    neighbours[i].UnionWith(clique);
                    neighbours[i].Remove(pivot);
                    (entries, cost) = (entries + 1, cost + clique.Count(other => other <= i));
                }
            }

            Assert.Equal((entries, cost), (pattern.FactorEntries, pattern.FactorCost));
        }
    }

    [Fact]
    public void ALargeFactorIsCountedWithoutMemoryForIt()
    {
        var edges = Scattered(20_000, 100_000, new Random(4));
        long before = GC.GetAllocatedBytesForCurrentThread();
        SparsePattern pattern = Pattern(20_000, edges);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 12_000_000);
        Assert.InRange(pattern.FactorEntries, 12_000_000, long.MaxValue);
    }

    [Fact]
    public void AnEntryOutsideTheMatrixIsRefused()
    {
        Assert.Throws<ArgumentException>("rows", () => new SparsePattern(2, [2], [0]));
        Assert.Throws<ArgumentException>("columns", () => new SparsePattern(2, [0], [-1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new SparsePattern(2, [0, 1], [0]));
    }
}
