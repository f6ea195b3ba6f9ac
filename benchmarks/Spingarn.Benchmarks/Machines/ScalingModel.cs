namespace Spingarn.Benchmarks.Machines;

/// <summary>The model of docs/machines.md: measured costs on one machine, and assumed ones for the network.</summary>
internal static class ScalingModel
{
    private static readonly int[] MachineCounts = [10, 100, 1_000];
    private static readonly double[] MatrixEntries = [1e7, 1e9];
    private static readonly (string Name, double Latency, double BytesPerMicrosecond)[] Networks = [("50 µs, 10 Gbit/s", 50, 1_250), ("2 µs, 100 Gbit/s", 2, 12_500)];

    public static void Print(IterationCost[] costs)
    {
        Console.WriteLine("\n**Modelled, not measured:** the speed-up of an iteration over one machine.\n");
        Console.WriteLine("| Network | n | Rows in all | 10 machines | 100 | 1,000 |\n|---|---|---|---|---|---|");
        foreach ((string name, double latency, double bandwidth) in Networks)
        {
            foreach ((IterationCost cost, double entries) in costs.SelectMany(cost => MatrixEntries.Select(entries => (cost, entries))))
            {
                double rows = entries / cost.Dimension, work = cost.Gradient * rows / cost.Rows;
                double level = cost.BroadcastAndReduce + (2 * (latency + (sizeof(double) * cost.Dimension / bandwidth)));
                IEnumerable<string> speedUps = MachineCounts.Select(machines => $"{work / ((work / machines) + (Math.Ceiling(Math.Log2(machines)) * level)):F1}");
                Console.WriteLine($"| {name} | {cost.Dimension:N0} | {rows:N0} | {string.Join(" | ", speedUps)} |");
            }
        }
    }
}
