using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Peers;

/// <summary>A lasso or a sparse logistic regression, and the one objective by which every solver's answer is judged.</summary>
internal sealed record Regression(string Name, double[][] Rows, double[] Target, double Penalty, double Optimum)
{
    public bool IsLogistic => Name.StartsWith("logistic", StringComparison.Ordinal);

    /// <summary>Whether the last column is all ones, and goes unpenalized.</summary>
    public bool HasIntercept { get; init; }

    public int Columns => Rows[0].Length;

    public static Regression Load(string name, double penalty)
    {
        (double[][] rows, double[] target) = DataFiles.Regression(name);
        return new(name, rows, target, penalty, DataFiles.Optimum(name));
    }

    public double Objective(double[] x)
    {
        static double SoftPlus(double z) => Math.Max(z, 0) + Math.Log(1 + Math.Exp(-Math.Abs(z)));

        return Rows.Zip(Target, (row, y) => IsLogistic ? SoftPlus(-y * row.Dot(x)) : Math.Pow(row.Dot(x) - y, 2) / 2).Average()
            + (Penalty * x.SkipLast(HasIntercept ? 1 : 0).Sum(Math.Abs));
    }

    public double Error(double[] x) => Math.Abs((Objective(x) / Optimum) - 1);
}
