using System.Collections.Concurrent;
using System.Globalization;
using System.Numerics;
using Xunit.Abstractions;

namespace Spingarn.Tests.Certificates;

/// <summary>Seeded edits of valid certificates. SPINGARN_EDITS sets how many, and SPINGARN_SEED the first seed.</summary>
public class EditedCertificateTests(ITestOutputHelper output)
{
    private const int EditsOfOneSeed = 25;

    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_EDITS") ?? "10000", CultureInfo.InvariantCulture);
    private static readonly int First = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_SEED") ?? "0", CultureInfo.InvariantCulture);

    private enum Outcome
    {
        Refused,
        ValidWithoutBound,
        ValidWithBound,
        WitnessRefused,
        False,
    }

    [Fact]
    public void NoEditGivesAFalseBoundOrAFalseWitness()
    {
        ConcurrentDictionary<Outcome, int> counts = [];
        ConcurrentBag<string> faults = [];
        Parallel.For(First, First + (Count / EditsOfOneSeed), seed =>
        {
            foreach ((Outcome outcome, string? fault) in Judge(seed))
            {
                counts.AddOrUpdate(outcome, 1, (_, count) => count + 1);
                if (fault is not null)
                {
                    faults.Add($"{seed}: {fault}");
                }
            }
        });

        output.WriteLine(string.Join(", ", counts.OrderBy(pair => pair.Key).Select(pair => $"{pair.Value} {pair.Key}")));
        Assert.True(faults.IsEmpty, $"{faults.Count} false claims:\n{string.Join("\n", faults.Order().DistinctBy(fault => fault.Split(':')[0]).Take(30))}");

        // Edits that are all refused for their form would pass the test above.
        Assert.InRange(counts[Outcome.ValidWithBound], Count / 4, Count);
    }

    private static List<(Outcome, string?)> Judge(int seed) => seed % 3 == 0 ? Judge<float>(seed) : Judge<double>(seed);

    private static List<(Outcome, string?)> Judge<T>(int seed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(seed);
        if (random.Next(4) == 0)
        {
            INearMiss<T> pair = random.Next(2) == 0 ? new Wedge<T>(random) : new TouchingSets<T>(random);
            Certificate witness = Solve(pair.Unsolvable, random, 500);
            var solvable = new Solvable<T>(pair.Solvable, double.PositiveInfinity, $"{pair}");
            var editor = new Forger<T>(solvable.Problem, random);
            return [.. Enumerable.Range(0, EditsOfOneSeed).Select(_ => Judge(solvable, editor.Witness(witness)))];
        }

        var known = Solvable<T>.Draw(random);
        Certificate valid = Solve(known.Problem, random, random.Next(3) == 0 ? random.Next(1, 10) : 300);
        var forger = new Forger<T>(known.Problem, random);
        return [.. Enumerable.Range(0, EditsOfOneSeed).Select(_ => Judge(known, random.Next(8) == 0 ? forger.Witness(valid) : forger.Optimality(valid)))];
    }

    private static Certificate Solve<T>(Problem<T> problem, Random random, int iterations)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solver<T> solver = problem.CreateSolver();
        solver.Solve(random.Vector(problem.Dimension).As<T>(), new() { MaxIterations = iterations });
        return solver.GetCertificate();
    }

    private static (Outcome, string?) Judge<T>(Solvable<T> known, Certificate certificate)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CertificateReport report = CertificateChecker.Check(known.Problem, certificate);
        bool isWitness = certificate.Kind != CertificateKind.Optimality;
        if (!report.IsValid)
        {
            return (isWitness ? Outcome.WitnessRefused : Outcome.Refused, null);
        }

        if (isWitness || report.LowerBound > known.Ceiling)
        {
            return (Outcome.False, $"{known.Description} in {typeof(T).Name}, optimum at most {known.Ceiling:R}, bound {report.LowerBound:R}: {report}");
        }

        return (report.LowerBound is null ? Outcome.ValidWithoutBound : Outcome.ValidWithBound, null);
    }
}
