using System.Numerics.Tensors;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;

namespace Spingarn.Benchmarks.Formulas;

/// <summary>The time of one iteration of Algorithm 5 at n = 1,000, with a term written as one line of scalar C#.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public partial class FormulaBenchmark
{
    internal const int Iterations = 1000;
    private const int N = 1000;

    private static readonly SolveOptions Options = new() { Method = Method.Plain, Tolerance = 0, MaxIterations = Iterations };
    private static readonly double[] Target = [.. Enumerable.Range(1, N).Select(j => 3 * Math.Sin(j * j))];

    private readonly Solver<double> builtIn = new BuiltInShrinkage().CreateSolver();
    private readonly Solver<double> own = new OwnShrinkage().CreateSolver();
    private readonly Solver<double> derived = new DerivedLoss().CreateSolver();
    private readonly Solver<double> called = new CalledLoss().CreateSolver();
    private readonly double[] x = new double[N];

    [GlobalSetup]
    public void Setup()
    {
        if (TensorPrimitives.Distance<double>([.. L1Norm()], UsersSoftThreshold()) + TensorPrimitives.Distance<double>([.. PseudoHuberDerived()], PseudoHuberCalled()) is not < 1e-10)
        {
            throw new InvalidOperationException("The two sides do not compute the same iterates.");
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Iterations), BenchmarkCategory("prox")]
    public double[] L1Norm() => Run(builtIn);

    [Benchmark(OperationsPerInvoke = Iterations), BenchmarkCategory("prox")]
    public double[] UsersSoftThreshold() => Run(own);

    [Benchmark(Baseline = true, OperationsPerInvoke = Iterations), BenchmarkCategory("loss")]
    public double[] PseudoHuberDerived() => Run(derived);

    [Benchmark(OperationsPerInvoke = Iterations), BenchmarkCategory("loss")]
    public double[] PseudoHuberCalled() => Run(called);

    private double[] Run(Solver<double> solver)
    {
        Array.Clear(x);
        solver.Solve(x, Options);
        return x;
    }

    [Problem(Dimension = N)]
    private sealed partial class BuiltInShrinkage
    {
        [Smooth] private SquaredDistance<double> Fit { get; } = new(Target);

        [Prox] private L1Norm<double> Sparsity { get; } = new(0.5);
    }

    [Problem(Dimension = N)]
    private sealed partial class OwnShrinkage
    {
        private double Weight { get; } = 0.5;

        [Smooth] private SquaredDistance<double> Fit { get; } = new(Target);

        [Prox(Value = nameof(Penalty))]
        private double Shrink(double v, double step) => v > step * Weight ? v - (step * Weight) : v < -step * Weight ? v + (step * Weight) : 0;

        private double Penalty(double x) => Weight * Math.Abs(x);
    }

    [Problem(Dimension = N)]
    private sealed partial class DerivedLoss
    {
        [Prox] private L1Norm<double> Sparsity { get; } = new(0.5);

        [Smooth(Lipschitz = 1)]
        private static double Loss(double x, int i) => Math.Sqrt(1 + ((x - Target[i]) * (x - Target[i])));
    }

    // The derivative is simplified by hand and called directly, so the JIT inlines it: the best that scalar code does.
    [Problem(Dimension = N)]
    private sealed partial class CalledLoss
    {
        [Prox] private L1Norm<double> Sparsity { get; } = new(0.5);

        [Smooth(Lipschitz = 1, Gradient = nameof(Gradient))]
        private static double Loss(ReadOnlySpan<double> x)
        {
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
            {
                sum += Math.Sqrt(1 + ((x[i] - Target[i]) * (x[i] - Target[i])));
            }

            return sum;
        }

        private static double Slope(double x, int i) => (x - Target[i]) / Math.Sqrt(1 + ((x - Target[i]) * (x - Target[i])));

        private static void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            for (int i = 0; i < x.Length; i++)
            {
                gradient[i] = Slope(x[i], i);
            }
        }
    }
}
