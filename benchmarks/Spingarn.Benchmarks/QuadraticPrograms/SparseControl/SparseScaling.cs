using System.Text.Json;

namespace Spingarn.Benchmarks.QuadraticPrograms.SparseControl;

/// <summary>How time and memory grow when a sparse control problem gets ten times the horizon.</summary>
internal static class SparseScaling
{
    private const int Small = 10_000;
    private const int Large = 100_000;

    public static int Run(string[] args)
    {
        if (args is [string text] && int.TryParse(text, out int variables) && variables > 0 && variables % MassChain.StageSize == 0)
        {
            Console.WriteLine(JsonSerializer.Serialize(Measurement.Take(variables)));
            return 0;
        }

        if (args is not [])
        {
            Console.Error.WriteLine($"Usage: sparse-control [<variables, a multiple of {MassChain.StageSize}, to measure alone and print as JSON>]");
            return 2;
        }

        Measurement small = MeasureApart(Small), large = MeasureApart(Large);
        double[] iterations = Measurement.Iterations([Small, Large]);
        Console.WriteLine($"| | {Small:N0} variables | {Large:N0} variables | Ratio |\n|---|---|---|---|");
        Row("An iteration (µs)", size => iterations[size == small ? 0 : 1] * 1e6, "N0");
        Row("Set-up (ms)", size => size.SetUp * 1e3);
        Row("A default solve (ms)", size => size.Solve * 1e3);
        Row("Its iterations", size => size.Result.Iterations, "N0");
        Row("Managed memory held (MB)", size => size.ManagedMemory / 1e6);
        Row("Peak working set (MB)", size => size.PeakWorkingSet / 1e6);
        Console.WriteLine();
        Summarize(Small, small);
        Summarize(Large, large);
        return small.IsCertified && large.IsCertified ? 0 : 1;

        void Row(string name, Func<Measurement, double> of, string format = "N1") =>
            Console.WriteLine($"| {name} | {of(small).ToString(format, null)} | {of(large).ToString(format, null)} | {of(large) / of(small):F1} |");
    }

    private static void Summarize(int variables, Measurement size) => Console.WriteLine(
        $"{variables:N0} variables: {size.Result.Status}, {(size.IsCertified ? "certified" : "NOT certified")}, violation {size.Violation:0.0e0}; "
        + $"{100 * size.ActiveForces:F0}% of the inputs and {100 * size.ActiveStates:F0}% of the states are at a limit.");

    private static Measurement MeasureApart(int variables) => JsonSerializer.Deserialize<Measurement>(Child.Output([.. Child.Self, "sparse-control", $"{variables}"]))!;
}
