using System.Globalization;
using System.Numerics;
using Xunit.Abstractions;

namespace Spingarn.Tests.Properties;

/// <summary>Seeded problems in disguise. SPINGARN_PROBLEMS sets how many, and SPINGARN_SEED the first seed; the default is a quick share.</summary>
public class DisguisedClaimTests(ITestOutputHelper output)
{
    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_PROBLEMS") ?? "2000", CultureInfo.InvariantCulture);
    private static readonly int First = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_SEED") ?? "0", CultureInfo.InvariantCulture);

    private enum Route
    {
        Generic,
        Generated,
        Batch,
    }

    [Fact]
    public void NoDisguiseGetsAFalseClaim()
    {
        List<Outcome> outcomes = [.. Enumerable.Range(First, Count).AsParallel().Select(Judge)];
        foreach (var kind in outcomes.GroupBy(outcome => outcome.Kind).OrderBy(kind => kind.Key))
        {
            IEnumerable<string> counts = kind.CountBy(outcome => outcome.Status).OrderBy(pair => pair.Key).Select(pair => $"{pair.Value} {pair.Key}");
            output.WriteLine($"{kind.Key}, {kind.Count()} problems: {string.Join(", ", counts)}");
        }

        string[] faults = [.. outcomes.Select(outcome => outcome.Fault).OfType<string>()];
        Assert.True(faults.Length == 0, $"{faults.Length} false claims:\n{string.Join("\n", faults.Take(100))}");

        // A solver that never claims anything would pass the test above.
        Assert.InRange(outcomes.Count(outcome => outcome.Status == SolveStatus.Converged), 0.7 * Count, Count);
    }

    [Theory]
    [InlineData(1001752, "Rows that are parallel to 11 digits")]
    [InlineData(1100736, "A norm whose slope a short step rounds away")]
    [InlineData(1076248, "The same beside a coordinate that has a slope")]
    [InlineData(1104907, "A constant that hides a valley")]
    [InlineData(1108197, "A valley that only some of the tests meet")]
    [InlineData(1074361, "Huge multipliers that cancel")]
    [InlineData(1114978, "A miss as large as the rounding of a long step")]
    [InlineData(1128256, "Misses of a few roundings under needless multipliers")]
    [InlineData(1029572, "An objective that is all gap, hidden by noise")]
    [InlineData(1143505, "A lane's coordinate that noise holds at a bound")]
    [InlineData(2017223, "A slight slope that ends at a far bound")]
    [InlineData(2041100, "A valley that is open one way")]
    [InlineData(2057776, "A lucky sample of the noise")]
    [InlineData(3157798, "A sample that is square to the valley")]
    [InlineData(4016005, "A miss that the rounding of its row hides")]
    [InlineData(4045578, "A valley at the origin, in float")]
    [InlineData(6053036, "Steps that run out above a valley")]
    [InlineData(6171305, "A kink that takes up more slope than it has")]
    public void ARareDisguiseGetsNoFalseClaim(int seed, string kind) => Assert.True(Judge(seed).Fault is null, $"{kind}. {Judge(seed)}");

    private static Outcome Judge(int seed) => seed % 3 == 0 ? Judge(seed, new FixedInFloat(), 1e-4) : Judge(seed, new FixedInDouble(), 1e-8);

    private static Outcome Judge<T>(int seed, Fixed<T> members, double defaultTolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(~seed);
        Route route = random.Next(5) switch { 0 => Route.Generated, 1 => Route.Batch, _ => Route.Generic };
        double tolerance = random.Next(2) == 0 ? defaultTolerance : Math.Pow(10, random.Uniform(Math.Log10(defaultTolerance), -3));
        Method method = route != Route.Batch && random.Next(16) == 0 ? Method.Plain : Method.Accelerated;
        var options = new SolveOptions { Tolerance = tolerance, Method = method, MaxIterations = 2000 };
        var known = DisguisedProblem<T>.Draw(seed, isFixed: route != Route.Generic);
        T[] x = [.. known.Start];
        var results = new SolveResult[1];
        SolveInfo info;
        if (route == Route.Batch)
        {
            BatchSolver<T> batch = members.NewBatch(known);
            batch.Solve(x, results, options);
            info = batch.GetInfo(0);
        }
        else
        {
            members.Load(known);
            Solver<T> solver = route == Route.Generic ? known.Problem.CreateSolver() : members.NewSolver();
            results[0] = solver.Solve(x, options);
            info = solver.Info;
        }

        SolveStatus status = results[0].Status;
        (double error, double rounding) = known.Judge(x);
        bool isFalse = status is SolveStatus.Infeasible or SolveStatus.Unbounded
            || (status == SolveStatus.Converged && !(error <= (100 * tolerance * Math.Abs(known.Optimum)) + rounding));
        string fault = $"{seed}: {known.Description} at {tolerance:g2}: off {known.Optimum:g3} by {error:g3}, rounding {rounding:g3}: {results[0]}. {info}";
        return new($"{(info.Method == SolveAlgorithm.Lanes ? "Lanes" : route)} in {typeof(T).Name}", status, isFalse ? fault : null);
    }

    private sealed record Outcome(string Kind, SolveStatus Status, string? Fault);
}
