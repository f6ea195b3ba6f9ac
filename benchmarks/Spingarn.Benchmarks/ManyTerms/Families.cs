using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.ManyTerms;

/// <summary>Problems of any number of terms, whose data come from one distribution at every size.</summary>
internal static class Families
{
    private const int Features = 8;
    private const int Width = 4;
    private const int Stride = 2;

    public static readonly Family[] All =
    [
        new("logistic", Method.Accelerated, m => Shards(m, () => new L1Norm<double>(0.01))),
        new("logistic-plain", Method.Plain, m => Shards(m, () => new L1Norm<double>(0.01))),
        new("logistic-unmerged", Method.Accelerated, m => Shards(m, () => new L2Norm<double>(0.01))),
        new("sliced-quadratic", Method.Accelerated, m => Windows(m, Squares, new Box<double>(-0.25, 0.25))),
        new("sliced-logistic", Method.Accelerated, m => Windows(m, random => Logistic(random, 8, Width), new L1Norm<double>(0.5))),
        new("sliced-smooth", Method.Accelerated, m => Windows(m, Squares, null)),
    ];

    // Logistic terms on all of a short x, each with a φ of its own.
    private static (Problem<double>, Solver<double>) Shards(int m, Func<IProxFunction<double>> penalty)
    {
        var random = new Random(1);
        var shards = new ShardedRegression
        {
            Losses = [.. Enumerable.Range(0, m).Select(_ => Logistic(random, 4, Features))],
            Penalties = [.. Enumerable.Range(0, m).Select(_ => penalty())],
        };
        return (shards.Describe(), shards.CreateSolver());
    }

    // Overlapping windows of an x that grows with m. Each has the φ; without one, a single L1 norm applies to all of x.
    private static (Problem<double>, Solver<double>) Windows(int m, Func<Random, ISmoothFunction<double>> loss, IProxFunction<double>? phi)
    {
        var random = new Random(1);
        var problem = new Problem<double>((Stride * (m - 1)) + Width);
        for (int i = 0; i < m; i++)
        {
            ILinearMap<double> window = LinearMap.Slice<double>(problem.Dimension, Stride * i, Width);
            problem.AddSmooth(loss(random), window);
            if (phi is not null)
            {
                problem.AddProx(phi, window);
            }
        }

        return (problem, (phi is null ? problem.AddProx(new L1Norm<double>(0.1)) : problem).CreateSolver());
    }

    private static LeastSquares<double> Squares(Random random) => new(random.Rows(6, Width).Matrix<double>(), random.Vector(6));

    private static Logistic<double> Logistic(Random random, int rows, int columns)
    {
        double[,] a = random.Rows(rows, columns).Matrix<double>();
        return new(a, [.. Enumerable.Range(0, rows).Select(row => a[row, 0] - a[row, 1] + (2 * random.Uniform()) > 0 ? 1.0 : -1.0)]);
    }
}

/// <summary>How to make a problem of m terms and its solver, and the method to solve it with.</summary>
internal sealed record Family(string Name, Method Method, Func<int, (Problem<double> Problem, Solver<double> Solver)> Make);

[Problem(Dimension = 8)]
internal sealed partial class ShardedRegression
{
    [Smooth] public required Logistic<double>[] Losses { get; init; }

    [Prox] public required IProxFunction<double>[] Penalties { get; init; }
}
