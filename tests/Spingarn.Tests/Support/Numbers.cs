using System.Numerics;

namespace Spingarn.Tests.Support;

/// <summary>Moves test data between precisions and shapes.</summary>
internal static class Numbers
{
    public static T[] As<T>(this IEnumerable<double> values)
        where T : INumberBase<T> => [.. values.Select(T.CreateChecked)];

    public static double[] Doubles<T>(this IEnumerable<T> values)
        where T : INumberBase<T> => [.. values.Select(double.CreateChecked)];

    public static T[,] Matrix<T>(this double[][] rows)
        where T : INumberBase<T>
    {
        var matrix = new T[rows.Length, rows[0].Length];
        for (int r = 0; r < rows.Length; r++)
        {
            for (int c = 0; c < rows[r].Length; c++)
            {
                matrix[r, c] = T.CreateChecked(rows[r][c]);
            }
        }

        return matrix;
    }

    public static double Uniform(this Random random, double low = -1, double high = 1) => low + ((high - low) * random.NextDouble());

    public static double[] Vector(this Random random, int n, double low = -1, double high = 1) => [.. Enumerable.Range(0, n).Select(_ => random.Uniform(low, high))];

    public static double[][] Rows(this Random random, int rows, int n) => [.. Enumerable.Range(0, rows).Select(_ => random.Vector(n))];

    public static double Dot(this IEnumerable<double> a, IEnumerable<double> b) => a.Zip(b, (p, q) => p * q).Sum();

    /// <summary>A′A.</summary>
    public static double[][] Gram(this double[][] rows) => [.. rows[0].Select((_, r) => rows[0].Select((_, c) => rows.Sum(row => row[r] * row[c])).ToArray())];
}
