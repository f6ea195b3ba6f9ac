using System.Globalization;
using Xunit.Abstractions;

namespace Spingarn.Generators.Tests.Formulas;

/// <summary>Seeded random code through the generator. SPINGARN_FORMULAS and SPINGARN_METHODS set how much; the default is a quick share.</summary>
public sealed class DifferentialTests(ITestOutputHelper output)
{
    private const int Batch = 100;

    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_FORMULAS") ?? "200", CultureInfo.InvariantCulture);

    private static readonly int Methods = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_METHODS") ?? "100", CultureInfo.InvariantCulture);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void GradientsOfWholeMethodsEqualDualNumbers(bool isDouble)
    {
        List<string> faults = [];
        int[] counts = [0, 0];
        foreach (int[] seeds in Enumerable.Range(0, Methods).Where(seed => seed % 2 == (isDouble ? 0 : 1)).Chunk(Batch / 2))
        {
            (int, string)[] methods = [.. seeds.Select(seed => (seed, new RandomMethod(seed).Body()))];
            string[] sources = [DifferentialSources.MethodProblems(isDouble, methods), DifferentialSources.MethodDuals(isDouble, methods)];
            Generation.Run([.. sources, DifferentialSources.Judge(isDouble), UserProject.Widths]).Load("All", faults, counts);
            AssertNone(faults, seed => new RandomMethod(seed).Body());
        }

        output.WriteLine($"{Methods / 2} methods: {counts[1]} of {counts[0]} entries of gradients compared");
        Assert.True(counts[1] > 0.75 * counts[0]);
    }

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
        AssertNone(faults, seed => new RandomFormula(seed).Body());
        Assert.True(counts[1] > 5 * Count && counts[0] > 15 * Count);
    }

    private static void AssertNone(List<string> faults, Func<int, string> source)
    {
        static int Seed(string fault) => int.Parse(fault.Split(' ')[1], CultureInfo.InvariantCulture);

        Assert.True(faults.Count == 0, $"{faults.Count} faults:\n{string.Join('\n', faults.DistinctBy(Seed).Take(8).Select(fault => $"{fault}\n  {source(Seed(fault))}"))}");
    }
}
