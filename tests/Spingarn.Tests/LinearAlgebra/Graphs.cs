namespace Spingarn.Tests.LinearAlgebra;

/// <summary>The positions of the entries of symmetric matrices.</summary>
internal static class Graphs
{
    public static (int Row, int Column)[] Band(int order, int width) =>
        [.. from i in Enumerable.Range(0, order) from d in Enumerable.Range(1, width) where i + d < order select (i, i + d)];

    public static (int Row, int Column)[] Grid(int side) =>
        [.. Band(side * side, 1).Where(edge => edge.Column % side != 0), .. Enumerable.Range(0, side * (side - 1)).Select(i => (i, i + side))];

    /// <summary>In both triangles and on the diagonal, with repeats.</summary>
    public static (int Row, int Column)[] Scattered(int order, int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(_ => (random.Next(order), random.Next(order)))];

    public static (int Row, int Column)[] Shuffled(int order, (int Row, int Column)[] edges)
    {
        int[] names = [.. Enumerable.Range(0, order)];
        new Random(1).Shuffle(names);
        return [.. edges.Select(edge => (names[edge.Row], names[edge.Column]))];
    }

    public static SparsePattern Pattern(int order, (int Row, int Column)[] edges) =>
        new(order, [.. edges.Select(edge => edge.Row)], [.. edges.Select(edge => edge.Column)]);
}
