using System.Numerics;

namespace Spingarn.Tests.Batches;

public sealed class RandomBatchTests
{
    private const int N = Mixture<double>.N;
    private const int Count = 1000;

    private static readonly SolveOptions Short = new() { MaxIterations = 2000 };

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(8)]
    public void NoDoubleConvergesFalsely(double decades) => Judge<double, DoubleMixture>(DoubleMixture.CreateBatchSolver, decades, tolerance: 1e-8);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4)]
    public void NoFloatConvergesFalsely(double decades) => Judge<float, FloatMixture>(FloatMixture.CreateBatchSolver, decades, tolerance: 1e-4);

    [Fact]
    public void AResultDependsOnNeitherPlaceNorNeighboursNorThreads()
    {
        KnownInstance<double>[] instances = [.. Enumerable.Range(0, 300).Select(seed => new KnownInstance<double>(seed, decades: 3))];
        (SolveResult Result, long[] Bits)[] Solve(int[] order, int threads)
        {
            double[] x = [.. order.SelectMany(i => instances[i].Start)];
            var results = new SolveResult[order.Length];
            DoubleMixture.CreateBatchSolver(() => new(), (problem, i) => instances[order[i]].Load(problem)).Solve(x, results, Short with { Threads = threads, WarmStart = true });
            return [.. results.Zip(x.Select(BitConverter.DoubleToInt64Bits).Chunk(N))];
        }

        int[] all = [.. Enumerable.Range(0, instances.Length)], shuffled = [.. all];
        new Random(1).Shuffle(shuffled);
        (SolveResult Result, long[] Bits)[] expected = Solve(all, 1);
        foreach ((int[] order, int threads) in new[] { (shuffled, 1), (all, 2), (shuffled, 3), ([.. all.Where(i => i % 2 == 0)], 1), ([7], 2) })
        {
            Assert.All(order.Zip(Solve(order, threads)), pair =>
            {
                Assert.Equal(expected[pair.First].Result, pair.Second.Result);
                Assert.Equal(expected[pair.First].Bits, pair.Second.Bits);
            });
        }
    }

    private static void Judge<T, TProblem>(Func<Func<TProblem>, Action<TProblem, int>, BatchSolver<T>> batchOf, double decades, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TProblem : Mixture<T>, new()
    {
        KnownInstance<T>[] instances = [.. Enumerable.Range(0, Count).Select(seed => new KnownInstance<T>(seed, decades))];
        BatchSolver<T> batch = batchOf(() => new(), (problem, i) => instances[i].Load(problem));
        T[] x = [.. instances.SelectMany(instance => instance.Start)];
        var results = new SolveResult[Count];
        batch.Solve(x, results, Short);

        List<string> faults = [];
        for (int i = 0; i < Count; i++)
        {
            (T[] answer, Problem<T> problem) = (x[(i * N)..((i + 1) * N)], batch.Describe(i));
            if (results[i].Status != SolveStatus.Converged)
            {
                // What lanes leave is the single solver's, so a batch solves all that a loop does.
                Assert.True(decades > 0, $"{i}: {results[i]}");
                Assert.Equal(problem.CreateSolver().Solve([.. instances[i].Start], Short), results[i]);
                continue;
            }

            Certificate certificate = batch.GetCertificate(i);
            CertificateReport report = CertificateChecker.Check(problem, certificate);

            // The stop test bounds this by the tolerance to first order.
            double excess = instances[i].Excess(answer) / Math.Clamp(Math.Abs(results[i].Objective), Math.Sqrt(tolerance) * instances[i].Size, instances[i].Size);
            if (!report.IsValid || !(excess <= 2 * tolerance))
            {
                faults.Add($"{i}: {results[i]}; excess {excess}; {report.Reason}");
            }

            Assert.Equal(answer.Select(double.CreateChecked), certificate.Solution);
            Assert.Equal(report.Objective, results[i].Objective, tolerance * instances[i].Size);
            Assert.InRange(report.ConstraintViolation, 0, tolerance * certificate.Solution.Sum(Math.Abs));
            if (decades == 0)
            {
                Expect.Close(instances[i].Minimizer, certificate.Solution, 100 * tolerance, $"instance {i}");
            }
        }

        Assert.True(faults.Count == 0, string.Join("\n", faults));
        Assert.InRange(results.Count(result => result.Status == SolveStatus.Converged), Count / 2, Count);

        // The single solver seldom ends this soon, so this shows that lanes did the work.
        Assert.InRange(results.Count(result => result.Iterations <= N), decades == 0 ? 0.9 * Count : 0.3 * Count, Count);
    }
}
