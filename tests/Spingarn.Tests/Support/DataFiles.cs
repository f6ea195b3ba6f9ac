using System.Text.Json;
using nietras.SeparatedValues;

namespace Spingarn.Tests.Support;

/// <summary>Reads the files of the data folder, and prepares them as optima.json says.</summary>
internal static class DataFiles
{
    public static JsonElement Json(string name) => JsonDocument.Parse(File.ReadAllText(Locate(name))).RootElement;

    public static double[] Vector(this JsonElement array) => [.. array.EnumerateArray().Select(entry => entry.GetDouble())];

    public static double[][] Rows(this JsonElement array) => [.. array.EnumerateArray().Select(Vector)];

    public static double Optimum(string problem) => Json("optima.json").GetProperty(problem).GetProperty("optimum").GetDouble();

    public static double[] Solution(string problem) => Json("optima.json").GetProperty(problem).GetProperty("x").Vector();

    /// <summary>The rows, and the target or the labels, of a named problem.</summary>
    public static (double[][] Rows, double[] Target) Regression(string problem)
    {
        string file = problem is "logistic" or "logistic-raw" or "svm" ? "breast-cancer.csv" : problem == "fused-lasso" ? "digits.csv" : "diabetes.csv";
        using SepReader reader = Sep.Reader().FromFile(Locate(file));
        double[][] table = [.. reader.Enumerate(row => row[..].ParseToArray<double>())];
        double[][] rows = [.. table.Select(row => row[..^1])];
        double[] target = [.. table.Select(row => row[^1])];
        if (problem.EndsWith("-raw", StringComparison.Ordinal))
        {
            return (rows, target);
        }

        for (int j = 0; j < rows[0].Length; j++)
        {
            double mean = file == "digits.csv" ? 0 : rows.Average(row => row[j]);
            double unit = file == "digits.csv" ? 16 : Math.Sqrt(rows.Average(row => Math.Pow(row[j] - mean, 2)));
            Array.ForEach(rows, row => row[j] = (row[j] - mean) / unit);
        }

        double level = problem is "logistic" or "svm" ? 0 : target.Average();
        return (rows, [.. target.Select(value => value - level)]);
    }

    private static string Locate(string name) => Path.Combine(AppContext.BaseDirectory, "data", name);
}
