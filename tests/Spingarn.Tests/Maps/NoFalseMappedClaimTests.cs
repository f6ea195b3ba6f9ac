using System.Globalization;
using Xunit.Abstractions;

namespace Spingarn.Tests.Maps;

/// <summary>Seeded random problems that are solvable, infeasible or unbounded. SPINGARN_PROBLEMS sets how many, and SPINGARN_SEED the first seed.</summary>
public class NoFalseMappedClaimTests(ITestOutputHelper output)
{
    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_PROBLEMS") ?? "1500", CultureInfo.InvariantCulture);
    private static readonly int First = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_SEED") ?? "0", CultureInfo.InvariantCulture);

    [Theory]
    [InlineData(false, Method.Accelerated, 1, 0.98)]
    [InlineData(true, Method.Accelerated, 3, 0.92)]
    [InlineData(false, Method.Plain, 15, 0.7)]
    public void NoStatusAndNoLowerBoundIsFalse(bool isFloat, Method method, int divisor, double leastSettled)
    {
        var outcomes = Enumerable.Range(First, Count / divisor).AsParallel().Select(seed => (Seed: seed, Outcome: Judge(seed, isFloat, method))).ToList();
        foreach (var truth in outcomes.GroupBy(o => o.Outcome.Truth).OrderBy(group => group.Key))
        {
            output.WriteLine($"Truly {truth.Key}: {string.Join(", ", truth.CountBy(o => o.Outcome.Result.Status).OrderBy(pair => pair.Key).Select(pair => $"{pair.Value} {pair.Key}"))}");
        }

        string[] faults = [.. outcomes.Where(o => o.Outcome.Fault is not null).Select(o => $"{o.Seed}: {o.Outcome}")];
        Assert.True(faults.Length == 0, $"{faults.Length} false claims:\n{string.Join("\n", faults.Take(20))}");

        // A solver that never claims anything would pass the test above.
        Assert.InRange(outcomes.Count(o => o.Outcome.Result.Status == o.Outcome.Truth), leastSettled * outcomes.Count, outcomes.Count);
    }

    // Each of these once got a false claim: far along a flat valley, on a violated row of zeros, while still improving,
    // under steps so long or so short that they hid a set or a slope, or beside a coordinate in unrelated units.
    [Theory]
    [InlineData(1268, false)]
    [InlineData(1603, false)]
    [InlineData(2979, false)]
    [InlineData(3806, false)]
    [InlineData(12429, true)]
    [InlineData(1001360, true)]
    [InlineData(1032516, true)]
    [InlineData(2129193, true)]
    public void HardCasesGetNoFalseClaim(int seed, bool isFloat) => Assert.Null(Judge(seed, isFloat, Method.Accelerated).Fault);

    private static (SolveStatus Truth, SolveResult Result, string Description, string? Fault) Judge(int seed, bool isFloat, Method method) =>
        isFloat ? MappedJudge.Judge<float>(seed, method) : MappedJudge.Judge<double>(seed, method);
}
