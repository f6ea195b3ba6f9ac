using System.Diagnostics;

namespace Spingarn.Benchmarks.Embedding;

/// <summary>A program's hot path: the data change, and a solver that is kept starts from its last answer.</summary>
internal abstract class HotLoop
{
    public static readonly string[] Names = ["lasso", "logistic", "crane"];

    protected static SolveOptions Warm { get; } = new() { WarmStart = true };

    protected Random Random { get; } = new(1);

    public static HotLoop Create(string name) => name switch
    {
        "lasso" => new LassoLoop(),
        "logistic" => new LogisticLoop(),
        "crane" => new CraneLoop(),
        _ => throw new ArgumentException($"The loops are {string.Join(", ", Names)}.", nameof(name)),
    };

    /// <summary>Unlike a <see cref="TimeSpan"/>, this resolves less than 0.1 µs.</summary>
    public static double MicrosecondsSince(long timestamp) => 1e6 * (Stopwatch.GetTimestamp() - timestamp) / Stopwatch.Frequency;

    /// <summary>Makes the next data, which is the world's work and is not timed.</summary>
    public abstract void Advance();

    /// <summary>Hands the data to the problem, and solves it.</summary>
    public abstract SolveResult Solve();

    protected double Signed() => (2 * Random.NextDouble()) - 1;

    /// <summary>Rows whose columns share a common factor.</summary>
    protected double[,] Observations(int rows, int columns)
    {
        var a = new double[rows, columns];
        for (int r = 0; r < rows; r++)
        {
            double common = Signed();
            for (int j = 0; j < columns; j++)
            {
                a[r, j] = common + Signed();
            }
        }

        return a;
    }

    /// <summary>A step of a walk that stays near zero, with a jump to a new place once in a hundred.</summary>
    protected void Wander(Span<double> point)
    {
        bool jumps = Random.Next(100) == 0;
        foreach (ref double entry in point)
        {
            entry = jumps ? 2 * Signed() : (0.99 * entry) + (0.1 * Signed());
        }
    }

    protected static double Predict(double[,] a, int row, ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            sum += a[row, j] * x[j];
        }

        return sum;
    }
}
