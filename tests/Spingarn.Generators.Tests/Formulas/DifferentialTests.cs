using System.Globalization;
using Xunit.Abstractions;

namespace Spingarn.Generators.Tests.Formulas;

/// <summary>Seeded random formulas through the generator. SPINGARN_FORMULAS sets how many; the default is a quick share.</summary>
public sealed class DifferentialTests(ITestOutputHelper output)
{
    private const int Batch = 100;

    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_FORMULAS") ?? "200", CultureInfo.InvariantCulture);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void LanesEqualTheScalarMethodAndDerivativesEqualDualNumbers(bool isDouble)
    {
        List<string> faults = [];
        int[] counts = [0, 0];
        foreach (int[] seeds in Enumerable.Range(0, Count).Where(seed => seed % 2 == (isDouble ? 0 : 1)).Chunk(Batch))
        {
            (int, string, bool)[] formulas = [.. seeds.Select(seed => (Seed: seed, Writer: new RandomFormula(seed))).Select(f => (f.Seed, f.Writer.Body(), f.Writer.IsExact))];
            Generation generation = Generation.Run(DifferentialSources.Problems(isDouble, formulas), DifferentialSources.Duals(isDouble, formulas), DifferentialSources.Judge(isDouble), UserProject.Widths);
            Assert.Empty(generation.Diagnostics);
            generation.Load("All", faults, counts);
        }

        output.WriteLine($"{Count / 2} formulas: {counts[0]} values and {counts[1]} derivatives compared");
        Assert.True(faults.Count == 0, $"{faults.Count} faults:\n{string.Join('\n', faults.DistinctBy(fault => fault.Split(' ')[1]).Take(8).Select(fault => $"{fault}\n  {new RandomFormula(int.Parse(fault.Split(' ')[1], CultureInfo.InvariantCulture)).Body()}"))}");
        Assert.True(counts[1] > 5 * Count && counts[0] > 15 * Count);
    }
}
