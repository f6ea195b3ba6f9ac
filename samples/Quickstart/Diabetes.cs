using nietras.SeparatedValues;

/// <summary>The diabetes data of Efron, Hastie, Johnstone and Tibshirani, with standardized columns and a centred target.</summary>
internal static class Diabetes
{
    public static (string[] Names, double[,] A, double[] B) Load()
    {
        using SepReader reader = Sep.Reader().FromFile(Path.Combine(AppContext.BaseDirectory, "diabetes.csv"));
        string[] names = [.. reader.Header.ColNames.SkipLast(1)];
        double[][] rows = [.. reader.Enumerate(row => row[..].ParseToArray<double>())];

        var a = new double[rows.Length, names.Length];
        for (int j = 0; j < names.Length; j++)
        {
            double mean = rows.Average(row => row[j]);
            double deviation = Math.Sqrt(rows.Average(row => Math.Pow(row[j] - mean, 2)));
            for (int i = 0; i < rows.Length; i++)
            {
                a[i, j] = (rows[i][j] - mean) / deviation;
            }
        }

        double level = rows.Average(row => row[^1]);
        return (names, a, [.. rows.Select(row => row[^1] - level)]);
    }
}
