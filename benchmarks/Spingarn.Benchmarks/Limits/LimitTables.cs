using System.Diagnostics;
using MathNet.Numerics.LinearAlgebra;
using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Limits;

/// <summary>How soon large solves obey their limits, and what large and oversized inputs cost under a heap of 2 GB.</summary>
internal static class LimitTables
{
    private const string UnderHeapLimit = "under-heap-limit";
    private const double MostLateMilliseconds = 300;

    // The first falls in set-up, and the others in an ordering or a factorization.
    private static readonly int[] LimitsInMilliseconds = [50, 500, 2000];

    private delegate SolveStatus Solve(TimeSpan? limit, CancellationToken token);

    public static int Run(string[] args)
    {
        if (args is [UnderHeapLimit])
        {
            Constructors();
            return Refusals() ? 0 : 1;
        }

        bool isPrompt = TimeLimits();
        (int status, string output) = Child.Run([.. Child.Self, "limits", UnderHeapLimit], ("DOTNET_GCHeapHardLimit", "0x80000000"));
        Console.Write(output);
        return isPrompt && status == 0 ? 0 : 1;
    }

    private static bool TimeLimits()
    {
        (string Name, Func<Solve> Make)[] inputs =
        [
            ("Tridiagonal P, bounds on 4 random entries a row, n = 14,000", () => Of(LargeInputs.SparseProgram(14_000))),
            ("Dense lasso, 2,000 × 2,000, `Method.Plain`", () => Of(LargeInputs.DenseLasso(2000), Method.Plain)),
            ("The same with bounds on a map, default method", () => Of(LargeInputs.DenseLasso(2000).AddProx(new Box<double>(-1, 1), LinearMap.Differences<double>(2000)))),
            ("Bounds on a dense map, 2,000 × 2,000", () => Of(LargeInputs.DenseProgram(2000))),
            ("Sparse P = B′B, bounds on a map, n = 30,000", () => Of(LargeInputs.GramProgram(30_000))),
            ("The same, n = 200,000", () => Of(LargeInputs.GramProgram(200_000))),
            ("`MonotoneOperator.Affine` of order 4,000", () => Of(LargeInputs.SkewOperator(4000))),
        ];
        Console.WriteLine($"| Milliseconds beyond the limit | Cancelled token |{string.Concat(LimitsInMilliseconds.Select(limit => $" {limit:N0} ms |"))}");
        Console.WriteLine($"|---|--:|{string.Concat(LimitsInMilliseconds.Select(_ => "--:|"))}");
        bool isPrompt = true;
        foreach ((string name, Func<Solve> make) in inputs)
        {
            double[] late = [Late(make(), null), .. LimitsInMilliseconds.Select(limit => Late(make(), limit))];
            Console.WriteLine($"| {name} |{string.Concat(late.Select(time => $" {time:F0} |"))}");
            isPrompt &= late.All(time => time <= MostLateMilliseconds);
        }

        return isPrompt;
    }

    // Without a limit the token is cancelled. A solve that ends in any other way has measured nothing.
    private static double Late(Solve solve, int? milliseconds)
    {
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        SolveStatus status = solve(milliseconds is int limit ? TimeSpan.FromMilliseconds(limit) : null, new(canceled: milliseconds is null));
        double late = Stopwatch.GetElapsedTime(start).TotalMilliseconds - milliseconds.GetValueOrDefault();
        return status == (milliseconds is null ? SolveStatus.Cancelled : SolveStatus.TimeLimit) ? late : double.NaN;
    }

    // No stop test, so that only the limit ends a solve.
    private static Solve Of(Problem<double> problem, Method method = Method.Accelerated) => (limit, token) => problem.CreateSolver()
        .Solve(new double[problem.Dimension], new() { Method = method, TimeLimit = limit, Tolerance = 0, MaxIterations = int.MaxValue }, token).Status;

    private static Solve Of(MonotoneOperator<double> monotone) => (limit, token) => new HybridProximalExtragradient<double>(monotone, 1e-3)
        .Solve(new double[monotone.Dimension], new() { TimeLimit = limit }, token).Status;

    private static void Constructors()
    {
        Console.WriteLine("\n| Order of P = B′B | Entries given | `new Quadratic`, ms | µs an entry |\n|--:|--:|--:|--:|");
        foreach (int n in (int[])[30_000, 200_000, 600_000])
        {
            (int, int, double)[] entries = LargeInputs.RandomGram(n);
            ILinearMap<double> p = LinearMap.Sparse(n, n, entries);
            long start = Stopwatch.GetTimestamp();
            _ = new Quadratic<double>(p, new double[n]);
            TimeSpan time = Stopwatch.GetElapsedTime(start);
            Console.WriteLine($"| {n:N0} | {entries.Length:N0} | {time.TotalMilliseconds:F0} | {time.TotalMicroseconds / entries.Length:F2} |");
        }
    }

    private static bool Refusals()
    {
        const int Order = 50_000;
        Matrix<double> sparse = CreateMatrix.SparseOfIndexed(Order, Order, LargeInputs.Tridiagonal(Order));
        (string Name, Func<object> Make)[] inputs =
        [
            ("Dimension 2,000,000,000", () => new Problem<double>(2_000_000_000).CreateSolver()),
            ("Dimension `int.MaxValue`", () => new Problem<double>(int.MaxValue).CreateSolver()),
            ("Dimension 100,000,000", () => new Problem<double>(100_000_000).CreateSolver()),
            ("`LinearMap.Differences` of 2,000,000,000", () => LinearMap.Differences<double>(2_000_000_000)),
            ("`AffineSet` of a sparse matrix of order 50,000", () => new AffineSet<double>(sparse, new double[Order])),
            ("`MonotoneOperator.Affine` of the same", () => MonotoneOperator.Affine(sparse, new double[Order])),
        ];
        Console.WriteLine("\n| Oversized input | Outcome | ms |\n|---|---|--:|");
        bool areRefused = true;
        foreach ((string name, Func<object> make) in inputs)
        {
            long start = Stopwatch.GetTimestamp();
            Exception? error = Failure(make);
            double time = Stopwatch.GetElapsedTime(start).TotalMilliseconds;
            bool isRefused = error is ArgumentException && error.Message.Contains("the limit", StringComparison.Ordinal);
            Console.WriteLine($"| {name} | {(isRefused ? "Refused, with the limit" : error?.GetType().Name ?? "Accepted")} | {time:F1} |");
            areRefused &= isRefused && time <= MostLateMilliseconds;
        }

        return areRefused;
    }

    private static Exception? Failure(Func<object> make)
    {
        try
        {
            make();
            return null;
        }
        catch (Exception error) when (error is ArgumentException or OverflowException or OutOfMemoryException)
        {
            return error;
        }
    }
}
