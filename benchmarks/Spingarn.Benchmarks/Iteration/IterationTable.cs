namespace Spingarn.Benchmarks.Iteration;

/// <summary>The sides of <see cref="IterationBenchmark"/> in turns.</summary>
internal static class IterationTable
{
    public static int Run()
    {
        Console.WriteLine("| n | Generated (ns) | Unrolled by hand | Generic solver | `TensorPrimitives` loop | Math.NET expressions |\n|---|---|---|---|---|---|");
        foreach (int n in IterationBenchmark.Sizes)
        {
            var sides = new IterationBenchmark { N = n };
            sides.Setup();
            Action[] byHand = sides.ByHand is HandLoop hand ? [() => hand.Run(IterationBenchmark.Iterations)] : [];
            double[] times = Turns.Take(
                n < 1000 ? 25 : 2, 0.005, [() => sides.Generated(), () => sides.Generic(), () => sides.TensorPrimitivesLoop(), () => sides.MathNetExpressions(), .. byHand]);
            string Ratio(int side) => side < times.Length ? $"{times[side] / times[0]:G3}" : "";
            Console.WriteLine($"| {n:N0} | {1e9 * times[0] / IterationBenchmark.Iterations:N1} | {Ratio(4)} | {Ratio(1)} | {Ratio(2)} | {Ratio(3)} |");
        }

        return 0;
    }
}
