using System.Globalization;
using MathNet.Numerics.Statistics;

namespace Spingarn.Benchmarks.Embedding;

/// <summary>The first solves of a new process, under the JIT and compiled ahead of time. The processes take turns, and medians count.</summary>
internal static class FirstSolve
{
    private const string Program = "Spingarn.FirstSolve";
    private const int Turns = 5;

    public static int Run()
    {
        string[] jit = ["dotnet", Publish("jit") + ".dll"], native = [Publish("aot", "-p:AheadOfTime=true")];
        (string Name, string[] Command, string Tiers)[] modes = [("JIT", jit, "1"), ("JIT without tiers", jit, "0"), ("Ahead of time", native, "0")];
        Console.WriteLine("| Loop | Compiled | Set-up (ms) | First solve (ms) | Solves 2 to 100 (µs) | After 200,000 (µs) |\n|---|---|---|---|---|---|");
        foreach (string loop in HotLoop.Names)
        {
            double[][][] turns = [.. Enumerable.Range(0, Turns).Select(_ => modes.Select(mode => Figures([.. mode.Command, loop], mode.Tiers)).ToArray())];
            foreach ((int k, (string name, _, _)) in modes.Index())
            {
                double Median(int figure) => turns.Select(turn => turn[k][figure]).Median();
                Console.WriteLine($"| {loop} | {name} | {Median(0) / 1000:F2} | {Median(1) / 1000:F2} | {Median(2):F1} | {Median(3):F1} |");
            }
        }

        return 0;
    }

    private static double[] Figures(string[] command, string tiers) =>
        [.. Child.Output(command, ("DOTNET_TieredCompilation", tiers)).Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))];

    private static string Publish(string name, params string[] options)
    {
        string folder = Path.Combine(Child.Root, "artifacts", "first-solve", name);
        Child.Output(["dotnet", "publish", Path.Combine(Child.Root, "benchmarks", Program), "-o", folder, "-p:RunAnalyzers=false", .. options]);
        return Path.Combine(folder, Program);
    }
}
