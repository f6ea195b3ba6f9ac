using System.Collections.Concurrent;
using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;

namespace Spingarn.Benchmarks.Iteration;

/// <summary>
/// The time of one iteration of Algorithm 5, as a whole solve of 1,000 with no stop test divided by 1,000. Spingarn's
/// figures include binding the terms, checking the start and working out the residuals.
/// </summary>
public class IterationBenchmark
{
    internal const int Iterations = 1000;

    private static readonly SolveOptions Options = new() { Method = Method.Plain, Sigma = QuadraticData.Sigma, Tolerance = 0, MaxIterations = Iterations };

    private static readonly ConcurrentDictionary<int, QuadraticData> Instances = new();

    private Solver<double> generated = null!;
    private Solver<double> generic = null!;
    private TensorPrimitivesLoop tensors = null!;
    private MathNetLoop mathNet = null!;
    private double[] x = [];

    public static IEnumerable<int> Sizes => [8, 10, 16, 32, 50, 64, 1000];

    [ParamsSource(nameof(Sizes))]
    public int N { get; set; }

    internal HandLoop? ByHand { get; private set; }

    [GlobalSetup]
    public void Setup()
    {
        QuadraticData data = Instances.GetOrAdd(N, n => new(n));
        (generated, generic, tensors, mathNet, x) = (BoxedQuadratic.GeneratedSolver(data), BoxedQuadratic.GenericSolver(data), new(data), new(data), new double[N]);
        ByHand = HandLoop.For(data);

        // Early iterates tell one iteration from another; converged ones would not.
        double[] expected = mathNet.Run(12);
        double[] Early(Solver<double> solver) => [.. Run(solver, Options with { MaxIterations = 12 })];
        if (new[] { Early(generated), Early(generic), tensors.Run(12), ByHand?.Run(12).ToArray() ?? expected }.Any(point => !(TensorPrimitives.Distance<double>(point, expected) < 1e-12)))
        {
            throw new InvalidOperationException("The loops do not compute the same iterates.");
        }

        Generated();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Generated();
        Generic();
        if (GC.GetAllocatedBytesForCurrentThread() != before)
        {
            throw new InvalidOperationException("A solve allocated, although too little to show in a figure for one iteration.");
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Iterations)]
    public double[] Generated() => Run(generated, Options);

    [Benchmark(OperationsPerInvoke = Iterations)]
    public double[] Generic() => Run(generic, Options);

    [Benchmark(OperationsPerInvoke = Iterations)]
    public double[] TensorPrimitivesLoop() => tensors.Run(Iterations);

    [Benchmark(OperationsPerInvoke = Iterations)]
    public double[] MathNetExpressions() => mathNet.Run(Iterations);

    private double[] Run(Solver<double> solver, SolveOptions options)
    {
        Array.Clear(x);
        solver.Solve(x, options);
        return x;
    }
}
