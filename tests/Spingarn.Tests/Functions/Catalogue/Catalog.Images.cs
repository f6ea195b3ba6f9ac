using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

internal static partial class Catalog<T>
{
    [Section]
    internal static Dictionary<string, Func<Draw<T>, Specimen<T>>> Images() => new()
    {
        ["ImageVariation, rows"] = d => Image(d, ImageAxis.Rows),
        ["ImageVariation, columns"] = d => Image(d, ImageAxis.Columns),
    };

    // The squarest image of that many pixels, with a chain for each of its lines as the reference.
    private static Specimen<T> Image(Draw<T> d, ImageAxis along)
    {
        int shorter = Enumerable.Range(1, (int)Math.Sqrt(d.Length)).Last(side => d.Length % side == 0);
        int height = d.Length % 2 == 0 ? d.Length / shorter : shorter, width = d.Length / height;
        int[][] lines = [.. Enumerable.Range(0, d.Length).GroupBy(k => along == ImageAxis.Rows ? k / width : k % width).Select(line => line.ToArray())];
        Reference chain = Reference.TotalVariation(d.Size);
        static double[] Pick(double[] x, int[] line) => Each(line.Length, k => x[line[k]]);

        var reference = new Reference
        {
            Value = x => lines.Sum(line => chain.Value(Pick(x, line))),
            Prox = (v, steps) => [.. lines.SelectMany(line => line.Zip(chain.Prox!(Pick(v, line), Pick(steps, line)))).OrderBy(pair => pair.First).Select(pair => pair.Second)],
        };
        return Of(new ImageVariation<T>(height, width, along, d.Size), reference, (f, e) => f.Weight = e.Size);
    }
}
