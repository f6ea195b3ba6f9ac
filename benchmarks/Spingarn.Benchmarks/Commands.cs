using Spingarn.Benchmarks.Embedding;

namespace Spingarn.Benchmarks;

/// <summary>The benchmarks by name. Each prints Markdown, and returns 0, or 1 for a missed target, or 2 for bad arguments.</summary>
internal static class Commands
{
    /// <summary>With a path, it sends the tables there, apart from what a peer prints whatever its settings.</summary>
    public const string ToFile = "to-file";

    private static readonly Dictionary<string, Func<string[], int>> All = new()
    {
        ["page"] = Page.BenchmarkPage.Run,
        ["hardware"] = _ => Page.Hardware.Run(),
        ["iteration"] = _ => Iteration.IterationTable.Run(),
        ["formulas"] = _ => Formulas.FormulaTable.Run(),
        ["rollouts"] = _ => Formulas.Rollouts.Run(),
        ["peers"] = Peers.PeerComparison.Run,
        ["control"] = QuadraticPrograms.Control.ControlComparison.Run,
        ["maros-meszaros"] = QuadraticPrograms.MarosMeszaros.HardProblems.Run,
        ["models"] = Models.ModelTable.Run,
        ["sparse-control"] = QuadraticPrograms.SparseControl.SparseScaling.Run,
        ["denoise"] = Images.DenoiseComparison.Run,
        ["prox-scaling"] = Proxes.ProxScaling.Run,
        ["inexact"] = _ => Inexact.InexactResolvents.Run(),
        ["latency"] = _ => Latency.Run(),
        ["first-solve"] = _ => FirstSolve.Run(),
        ["batch"] = Batches.BatchComparison.Run,
        ["threads"] = _ => Threads.ThreadScaling.Run(),
        ["many-terms"] = ManyTerms.TermScaling.Run,
        ["limits"] = Limits.LimitTables.Run,
        ["machines"] = _ => Machines.IterationCost.Run(),
    };

    public static int Run(string[] args)
    {
        if (args is [ToFile, string path, .. string[] command])
        {
            // Every rank of an MPI job opens it.
            using var file = new StreamWriter(new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite));
            Console.SetOut(file);
            return Run(command);
        }

        if (args is [string name, .. string[] rest] && All.TryGetValue(name, out Func<string[], int>? run))
        {
            return run(rest);
        }

        Console.Error.WriteLine($"Name one of {string.Join(", ", All.Keys)}; or give BenchmarkDotNet's options, such as --filter '*Iteration*'.");
        return 2;
    }
}
