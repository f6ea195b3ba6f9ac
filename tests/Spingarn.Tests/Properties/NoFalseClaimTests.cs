using System.Collections.Concurrent;
using System.Globalization;
using System.Numerics;
using CsCheck;
using Xunit.Abstractions;

namespace Spingarn.Tests.Properties;

/// <summary>Seeded random problems with known optima. SPINGARN_PROBLEMS sets how many, and SPINGARN_SEED which; the default is a quick share.</summary>
public class NoFalseClaimTests(ITestOutputHelper output)
{
    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("SPINGARN_PROBLEMS") ?? "1500", CultureInfo.InvariantCulture);
    private static readonly ulong Seed = ulong.Parse(Environment.GetEnvironmentVariable("SPINGARN_SEED") ?? "2026", CultureInfo.InvariantCulture);

    [Fact]
    public void NoStatusAndNoLowerBoundIsFalse()
    {
        // CsCheck seeds only its first sample, so every case comes from one seeded stream, and a failure names its own seed.
        var stream = new PCG(1, Seed);
        Gen<(int Seed, bool IsFloat, Method Method)> cases = Gen.Select(
            Gen.Int.Uniform, Gen.Int.Uniform.Select(k => k % 5 == 0), Gen.Int.Uniform.Select(k => k % 10 == 0 ? Method.Plain : Method.Accelerated));
        var drawn = Enumerable.Range(0, Count).Select(_ => cases.Generate(stream, null, out Size _)).ToList();

        ConcurrentBag<(string Kind, SolveStatus Status)> outcomes = [];
        ConcurrentBag<string> faults = [];
        Parallel.ForEach(drawn, c =>
        {
            (SolveStatus status, string? fault) = c.IsFloat ? Judge<float>(c.Seed, c.Method) : Judge<double>(c.Seed, c.Method);
            outcomes.Add(($"{c.Method} in {(c.IsFloat ? "float" : "double")}", status));
            if (fault is not null)
            {
                faults.Add($"{c}: {fault}");
            }
        });

        foreach (var kind in outcomes.GroupBy(outcome => outcome.Kind).OrderBy(kind => kind.Key))
        {
            output.WriteLine($"{kind.Key}, {kind.Count()} problems: {string.Join(", ", kind.CountBy(outcome => outcome.Status).OrderBy(pair => pair.Key).Select(pair => $"{pair.Value} {pair.Key}"))}");
        }

        Assert.True(faults.IsEmpty, $"{faults.Count} false claims:\n{string.Join("\n", faults.Take(20))}");

        // A solver that never claims anything would pass the test above.
        SolveStatus[] usual = [.. outcomes.Where(outcome => outcome.Kind == "Accelerated in double").Select(outcome => outcome.Status)];
        Assert.InRange(usual.Count(status => status == SolveStatus.Converged), 0.85 * usual.Length, usual.Length);
    }

    // Each of these once got a false claim: after a wild step, through an inexact prox, or by a coupled prox's rounding.
    [Theory]
    [InlineData(867184953, false, Method.Accelerated)]
    [InlineData(-312126283, true, Method.Accelerated)]
    [InlineData(987265520, true, Method.Plain)]
    [InlineData(39394, true, Method.Accelerated)]
    [InlineData(76290, true, Method.Accelerated)]
    [InlineData(1655927166, false, Method.Accelerated)]
    [InlineData(-917937570, false, Method.Accelerated)]
    public void HardCasesGetNoFalseClaim(int seed, bool isFloat, Method method) => Assert.Null((isFloat ? Judge<float>(seed, method) : Judge<double>(seed, method)).Fault);

    private static (SolveStatus Status, string? Fault) Judge<T>(int seed, Method method)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var known = new KnownOptimum<T>(seed);
        T[] x = known.Start.As<T>();
        Solver<T> solver = known.Problem.CreateSolver();
        SolveResult result = solver.Solve(x, new() { Method = method, MaxIterations = 12_000 });
        if (result.Status is SolveStatus.NumericalFailure or SolveStatus.LipschitzViolated)
        {
            return (result.Status, x.All(T.IsFinite) ? null : "x is not finite");
        }

        bool isDouble = typeof(T) == typeof(double);
        double error = Math.Abs(known.Objective(x.Doubles()) - known.Optimum);
        double allowed = isDouble ? 1e-6 * Math.Max(Math.Abs(known.Optimum), 1e-2 * known.Size) : 1e-3 * known.Size;
        CertificateReport report = CertificateChecker.Check(known.Problem, solver.GetCertificate());
        string? fault = result.Status is SolveStatus.Infeasible or SolveStatus.Unbounded ? "the problem has a solution"
            : result.Status == SolveStatus.Converged && !(error <= allowed) ? $"the objective is off by {error / known.Size:0.0e+0} of its size"
            : !report.IsValid ? report.Reason
            : report.LowerBound > known.Optimum + ((isDouble ? 1e-13 : 1e-5) * known.Size) ? $"the lower bound {report.LowerBound} is above the optimum {known.Optimum}"
            : null;
        return (result.Status, fault is null ? null : $"{known.Description}: {result}: {fault}");
    }
}
