using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Threads;

/// <summary>Whole solves on one thread and on two, which take turns and must return the same bits.</summary>
internal static partial class ThreadScaling
{
    private const int Features = 30;

    public static int Run()
    {
        var fixedRun = new SolveOptions { Method = Method.Plain, Tolerance = 0, MaxIterations = 100 };
        Console.WriteLine("| Problem | Method | Iterations | One thread (µs) | Two threads (µs) | Speed-up |\n|---|---|---|---|---|---|");
        bool isSame = true;
        foreach ((string name, int terms, int rows) in ((string, int, int)[])[("1,000 logistic terms of 50 rows", 1000, 50), ("1,000 logistic terms of one row", 1000, 1), ("One term of 50,000 rows", 1, 50_000), ("Four terms of 10 rows", 4, 10)])
        {
            var problem = new Regression(terms, rows);
            isSame &= Compare(name, problem, new()) & Compare(name, problem, fixedRun);
        }

        // A worker that kept spinning would show as a whole second here.
        Thread.Sleep(1000);
        TimeSpan before = Environment.CpuUsage.TotalTime;
        Thread.Sleep(1000);
        Console.WriteLine($"\nProcessor time in an idle second: {(Environment.CpuUsage.TotalTime - before).TotalMilliseconds:F1} ms. The bits {(isSame ? "are the same" : "DIFFER")}.");
        return isSame ? 0 : 1;
    }

    private static bool Compare(string name, Regression problem, SolveOptions options)
    {
        Side one = new(problem.CreateSolver(), options), two = new(problem.CreateSolver(), options with { Threads = 2 });
        double[] times = Turns.Take(21, 0.02, one.Solve, two.Solve);
        (double alone, double shared) = (1e6 * times[0], 1e6 * times[1]);
        Console.WriteLine($"| {name} | {options.Method} | {one.Result.Iterations} | {alone:N1} | {shared:N1} | {alone / shared:F2} |");
        return one.Result == two.Result && one.X.SequenceEqual(two.X);
    }

    private sealed class Side(Solver<double> solver, SolveOptions options)
    {
        public double[] X { get; } = new double[Features];

        public SolveResult Result { get; private set; }

        public void Solve()
        {
            Array.Clear(X);
            Result = solver.Solve(X, options);
        }
    }

    [Problem(Dimension = Features)]
    private sealed partial class Regression(int terms, int rows)
    {
        [Smooth] public Logistic<double>[] Shards { get; } = [.. Enumerable.Range(0, terms).Select(seed => Shard(new Random(seed), rows, 1.0 / (terms * rows)))];

        [Prox] public L1Norm<double> Sparsity { get; } = new(0.01);

        private static Logistic<double> Shard(Random random, int rows, double weight)
        {
            (double[,] a, double[] labels) = (new double[rows, Features], new double[rows]);
            for (int r = 0; r < rows; r++)
            {
                double score = random.Uniform();
                for (int j = 0; j < Features; j++)
                {
                    a[r, j] = random.Uniform();
                    score += a[r, j] / (1 + j);
                }

                labels[r] = score > 0 ? 1 : -1;
            }

            return new(a, labels, weight);
        }
    }
}
