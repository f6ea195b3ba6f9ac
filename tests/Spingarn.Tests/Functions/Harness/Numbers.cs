using System.Numerics;

namespace Spingarn.Tests.Functions;

/// <summary>Plain scalar arithmetic in double, and comparisons. None of it calls the runtime.</summary>
internal static class Numbers
{
    public static double Epsilon<T>()
        where T : IFloatingPointIeee754<T> => double.CreateChecked(T.BitIncrement(T.One) - T.One);

    public static double[] Wide<T>(this T[] values)
        where T : INumberBase<T> => Array.ConvertAll(values, double.CreateChecked);

    public static double[][] Wide<T>(this T[,] matrix)
        where T : INumberBase<T> =>
        [.. Enumerable.Range(0, matrix.GetLength(0)).Select(r => Each(matrix.GetLength(1), c => double.CreateChecked(matrix[r, c])))];

    public static T[] Narrow<T>(params double[] values)
        where T : INumberBase<T> => Array.ConvertAll(values, T.CreateChecked);

    public static double[] Each(int length, Func<int, double> entry)
    {
        var values = new double[length];
        for (int j = 0; j < length; j++)
        {
            values[j] = entry(j);
        }

        return values;
    }

    public static T[,] Table<T>(int rows, int columns, Func<int, int, double> entry)
        where T : INumberBase<T>
    {
        var matrix = new T[rows, columns];
        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k / columns, k % columns] = T.CreateChecked(entry(k / columns, k % columns));
        }

        return matrix;
    }

    public static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int j = 0; j < a.Length; j++)
        {
            sum += a[j] * b[j];
        }

        return sum;
    }

    public static double[] Minus(double[] a, double[] b) => Each(a.Length, j => a[j] - b[j]);

    public static double Norm(double[] a) => a.Aggregate(0.0, double.Hypot);

    public static double[] Times(double[][] rows, double[] x) => Array.ConvertAll(rows, row => Dot(row, x));

    public static double[][] Transpose(double[][] rows) => [.. rows[0].Select((_, c) => Array.ConvertAll(rows, row => row[c]))];

    /// <summary>Where a falling function crosses zero, bisecting the doubles in their order so that any magnitude takes 64 steps.</summary>
    public static double Root(Func<double, double> falling)
    {
        double sign = Math.Sign(falling(0));
        long low = 0, high = BitConverter.DoubleToInt64Bits(1e300);
        while (high - low > 1)
        {
            long middle = low + ((high - low) / 2);
            (low, high) = sign * falling(sign * BitConverter.Int64BitsToDouble(middle)) > 0 ? (middle, high) : (low, middle);
        }

        return sign * BitConverter.Int64BitsToDouble(low);
    }

    /// <summary>‖A‖, by rotating pairs of rows until they are orthogonal (one-sided Jacobi).</summary>
    public static double SpectralNorm(double[][] matrix)
    {
        double[][] rows = matrix.Length > matrix[0].Length ? Transpose(matrix) : Array.ConvertAll(matrix, row => row.ToArray());
        double negligible = 1e-14 * rows.Max(row => Dot(row, row));
        for (bool rotated = true; rotated;)
        {
            rotated = false;
            for (int p = 0; p < rows.Length; p++)
            {
                for (int q = 0; q < p; q++)
                {
                    (double[] a, double[] b) = (rows[p], rows[q]);
                    double overlap = Dot(a, b);
                    if (Math.Abs(overlap) > negligible)
                    {
                        (double sin, double cos) = Math.SinCos(Math.Atan2(2 * overlap, Dot(b, b) - Dot(a, a)) / 2);
                        for (int j = 0; j < a.Length; j++)
                        {
                            (a[j], b[j]) = ((cos * a[j]) - (sin * b[j]), (sin * a[j]) + (cos * b[j]));
                        }

                        rotated = true;
                    }
                }
            }
        }

        return rows.Max(Norm);
    }

    public static void AssertNear(double expected, double actual, double allowed, string context)
    {
        if (!(expected == actual || Math.Abs(expected - actual) <= allowed))
        {
            Assert.Fail($"{context}: expected {expected} within {allowed}, but got {actual}.");
        }
    }

    public static void AssertNear(double[] expected, double[] actual, double allowed, string context)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int j = 0; j < expected.Length; j++)
        {
            AssertNear(expected[j], actual[j], allowed, context);
        }
    }
}
