using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Solves;

/// <summary>The workers are shared by the whole process, so these tests run while no other does.</summary>
[CollectionDefinition(nameof(ThreadTests), DisableParallelization = true)]
[Collection(nameof(ThreadTests))]
public partial class ThreadTests
{
    private const int N = 12;
    private const int Terms = 300;

    public static TheoryData<string> Losses => ["LeastSquares", "Logistic", "Huber", "SquaredHinge", "Poisson", "Softmax"];

    [Theory]
    [InlineData(Method.Accelerated, true)]
    [InlineData(Method.Accelerated, false)]
    [InlineData(Method.Plain, true)]
    [InlineData(Method.Plain, false)]
    public void TermsGiveTheSameBitsOnAnyThreads(Method method, bool isGenerated)
    {
        var shards = new Shards();
        AssertSameBits(shards.Describe(), () => isGenerated ? shards.CreateSolver() : shards.Describe().CreateSolver(), new() { Method = method, MaxIterations = 60 });
    }

    [Theory]
    [InlineData(Method.Accelerated)]
    [InlineData(Method.Plain)]
    public void ManyTermsReachTheirMean(Method method)
    {
        var problem = new Problem<double>(N);
        for (int i = 0; i < Terms; i++)
        {
            problem.AddSmooth(new SquaredDistance<double>(Each(N, j => i + j))).AddProx(new L2Ball<double>(1e4 + i));
        }

        var x = new double[N];
        Expect.Status(SolveStatus.Converged, problem, x, new() { Method = method, Threads = 2 });
        Expect.Close(Each(N, j => ((Terms - 1) / 2.0) + j), x, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public void RowsGiveTheSameBitsOnAnyThreads(string loss)
    {
        foreach ((int rows, int columns, int spacing) in ((int, int, int)[])[(9001, 10, 1), (9001, 30, 7), (70, 1100, 1)])
        {
            DataLoss<double> f = Loss(loss, 0, rows, columns, spacing);
            Problem<double> problem = new Problem<double>(f.Dimension!.Value).AddSmooth(f).AddProx(new L1Norm<double>(0.5));
            AssertSameBits(problem, problem.CreateSolver, new() { MaxIterations = 8 });
        }
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public void ALossInBandsIsTheSumOfItsShortParts(string loss)
    {
        DataLoss<double> whole = Loss(loss, 0, 9001, 5, 1);
        double[] x = Each(whole.Dimension!.Value, j => Math.Cos(j)), gradient = new double[x.Length], part = new double[x.Length], sum = new double[x.Length];
        double value = 0;
        for (int first = 0; first < 9001; first += 1000)
        {
            value += Loss(loss, first, Math.Min(1000, 9001 - first), 5, 1).ValueAndGradient(x, part);
            sum = [.. sum.Zip(part, (a, b) => a + b)];
        }

        Assert.Equal(value, whole.ValueAndGradient(x, gradient), 1e-12 * Math.Abs(value));
        Expect.Close(sum, gradient, 1e-9);
    }

    [Theory]
    [InlineData(Method.Accelerated)]
    [InlineData(Method.Plain)]
    public void AnExceptionOnAWorkerReachesTheCallerAndTheSolverGoesOn(Method method)
    {
        var threads = new ConcurrentDictionary<int, bool>();
        (int caller, bool isBroken) = (Environment.CurrentManagedThreadId, true);
        var problem = new Problem<double>(1);
        foreach (int i in Enumerable.Range(0, 40))
        {
            problem.AddSmooth(new SmoothFunction<double>(x => (x[0] - i) * (x[0] - i) / 2, (x, gradient) => gradient[0] = Slope(x[0] - i), lipschitz: 1));
        }

        (Solver<double> solver, double[] x) = (problem.CreateSolver(), [5]);
        var options = new SolveOptions { Method = method, Threads = 2 };
        Assert.Equal("broken", Assert.Throws<ArithmeticException>(() => solver.Solve(x, options with { Tolerance = 0, MaxIterations = 5000 })).Message);
        Assert.Equal(5, x[0]);
        Assert.Equal(Math.Min(2, Environment.ProcessorCount), threads.Count);

        isBroken = false;
        Assert.Equal(SolveStatus.Converged, solver.Solve(x, options).Status);
        Assert.Equal(19.5, x[0], 1e-6);

        double Slope(double slope)
        {
            threads[Environment.CurrentManagedThreadId] = true;
            if (isBroken && (Environment.CurrentManagedThreadId != caller || Environment.ProcessorCount == 1))
            {
                throw new ArithmeticException("broken");
            }

            // A slow term, which is worth sharing and leaves a worker time to wake.
            Thread.Sleep(isBroken ? 1 : 0);
            return slope;
        }
    }

    [Theory]
    [InlineData(Method.Accelerated)]
    [InlineData(Method.Plain)]
    public void ThreadsAllocateNothingAndThenSleep(Method method)
    {
        var shards = new Shards();
        Problem<double> large = new Problem<double>(11).AddSmooth(Loss("Logistic", 0, 9001, 10, 1));
        var options = new SolveOptions { Method = method, Threads = 2, MaxIterations = 10 };
        foreach (Solver<double> solver in (Solver<double>[])[shards.CreateSolver(), large.CreateSolver()])
        {
            var x = new double[solver.Dimension];
            solver.Solve(x, options);
            Expect.NoAllocation(() => solver.Solve(x, options));
        }

        Assert.True(SpinWait.SpinUntil(() => WorkerThread.AreAllAsleep, TimeSpan.FromMinutes(1)));
    }

    [Fact]
    public async Task SolversOnSeveralThreadsShareTheWorkers()
    {
        var shards = new Shards();
        double[] Solve(int threads)
        {
            var x = new double[N];
            shards.CreateSolver().Solve(x, new() { Threads = threads, MaxIterations = 30 });
            return x;
        }

        double[] expected = Solve(1);
        Assert.All(await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Run(() => Solve(3)))), x => Assert.Equal(expected, x));
    }

    private static void AssertSameBits(Problem<double> problem, Func<Solver<double>> create, SolveOptions options)
    {
        (Solver<double> alone, Solver<double> shared, double[] expected) = (create(), create(), new double[problem.Dimension]);
        SolveResult result = alone.Solve(expected, options);
        Assert.Contains(expected, entry => entry != 0);
        foreach (int threads in (int[])[2, 7, 1, 2])
        {
            var x = new double[problem.Dimension];
            Assert.Equal(result, shared.Solve(x, options with { Threads = threads }));
            Assert.Equal(expected, x);
        }

        Expect.Valid(problem, shared);
    }

    // Rows from one endless table, so that parts of it can be made apart.
    private static DataLoss<double> Loss(string name, int first, int rows, int columns, int spacing)
    {
        double Entry(int r, int c) => (first + r + c) % spacing == 0 ? Math.Sin(1 + ((first + r) * (c + 1.5))) / Math.Sqrt(columns) : 0;
        Matrix<double> a = spacing == 1 ? CreateMatrix.Dense<double>(rows, columns, Entry) : CreateMatrix.Sparse<double>(rows, columns, Entry);
        double[] b = Each(rows, r => (first + r) % 5), signs = Each(rows, r => (first + r) % 3 == 0 ? 1 : -1), s = Each(rows, r => (first + r) % 4);
        return name switch
        {
            "LeastSquares" => new LeastSquares<double>(a, b, 0.5, s, intercept: true),
            "Logistic" => new Logistic<double>(a, signs, 0.5, s, intercept: true),
            "Huber" => new Huber<double>(a, b, 1.5, 0.5, s, intercept: true),
            "SquaredHinge" => new SquaredHinge<double>(a, signs, 0.5, s, intercept: true),
            "Poisson" => new Poisson<double>(a, b, 0.5, s, intercept: true),
            _ => new SoftmaxCrossEntropy<double>(a, [.. Enumerable.Range(first, rows).Select(r => r % 3)], 3, 0.5, s, intercept: true),
        };
    }

    [Problem(Dimension = N)]
    private sealed partial class Shards
    {
        [Smooth] public DataLoss<double>[] Fits { get; } = [.. Enumerable.Range(0, Terms).Select(i => Loss("Logistic", 8 * i, 8, N - 1, 1))];

        [Prox] public L2Norm<double>[] Norms { get; } = [.. Enumerable.Range(0, Terms).Select(i => new L2Norm<double>(1e-4 * i))];
    }
}
