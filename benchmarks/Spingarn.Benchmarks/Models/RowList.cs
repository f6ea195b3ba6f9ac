namespace Spingarn.Benchmarks.Models;

/// <summary>The rows of a sparse map, each with a target, as a model lists them.</summary>
internal sealed class RowList(int columns)
{
    private readonly List<(int Row, int Column, double Value)> entries = [];
    private readonly List<double> targets = [];

    public ILinearMap<double> Map => LinearMap.Sparse<double>(targets.Count, columns, entries);

    public double[] Targets => [.. targets];

    /// <summary>A factor times the coefficients of consecutive variables.</summary>
    public static IEnumerable<(int Column, double Value)> Run(int first, IEnumerable<double> coefficients, double factor = 1) =>
        coefficients.Select((value, k) => (first + k, factor * value));

    public void Add(double target, params IEnumerable<(int Column, double Value)> row)
    {
        entries.AddRange(row.Where(entry => entry.Value != 0).Select(entry => (targets.Count, entry.Column, entry.Value)));
        targets.Add(target);
    }

    /// <summary>Holds consecutive variables at these values.</summary>
    public void Fix(int first, double[] values)
    {
        for (int k = 0; k < values.Length; k++)
        {
            Add(values[k], (first + k, 1));
        }
    }

    /// <summary>next = A·state + B·input, for three runs of variables.</summary>
    public void Step(int next, double[][] a, int state, double[][] b, int input)
    {
        for (int i = 0; i < a.Length; i++)
        {
            Add(0, [(next + i, -1), .. Run(state, a[i]), .. Run(input, b[i])]);
        }
    }

    /// <summary>Requires every row to equal its target.</summary>
    public Problem<double> Constrain(Problem<double> problem) => problem.AddProx(new Point<double>(Targets), Map, "Equalities");
}
