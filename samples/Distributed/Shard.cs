using System.Globalization;

/// <summary>One rank's rows of the Wisconsin breast cancer data, in their own units. One file stands in for a file on each machine.</summary>
internal static class Shard
{
    public static (double[,] A, double[] Labels, int TotalRows) Load(int rank, int ranks)
    {
        IEnumerable<string> lines = File.ReadLines(Path.Combine(AppContext.BaseDirectory, "breast-cancer.csv")).Skip(1);
        double[][] rows = [.. lines.Where((_, i) => i % ranks == rank).Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];

        var a = new double[rows.Length, rows[0].Length - 1];
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < a.GetLength(1); j++)
            {
                a[i, j] = rows[i][j];
            }
        }

        return (a, [.. rows.Select(row => row[^1])], lines.Count());
    }
}
