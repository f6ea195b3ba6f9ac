namespace Spingarn.Benchmarks.QuadraticPrograms;

/// <summary>A matrix as its nonzero entries, each place at most once, from which every solver's own layout is made.</summary>
internal sealed record SparseEntries(int Rows, int Columns, (int Row, int Column, double Value)[] Entries)
{
    public static SparseEntries Of(double[][] rows) => new(
        rows.Length, rows[0].Length, [.. rows.SelectMany((row, r) => row.Select((value, c) => (r, c, value))).Where(entry => entry.value != 0)]);

    public double[][] ToRows()
    {
        double[][] rows = [.. Enumerable.Range(0, Rows).Select(_ => new double[Columns])];
        foreach ((int row, int column, double value) in Entries)
        {
            rows[row][column] = value;
        }

        return rows;
    }

    public double[] Times(ReadOnlySpan<double> x)
    {
        var product = new double[Rows];
        foreach ((int row, int column, double value) in Entries)
        {
            product[row] += value * x[column];
        }

        return product;
    }
}
