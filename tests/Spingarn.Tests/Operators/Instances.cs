using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.Operators;

/// <summary>Random operators, and ways to watch a run.</summary>
internal static class Instances
{
    /// <summary>Options under which only the limit ends a run.</summary>
    public static InclusionOptions Run(int iterations, double sigma) =>
        new() { Sigma = sigma, MaxIterations = iterations, StationarityTolerance = 0, ConsensusTolerance = 0, EpsilonTolerance = 0 };

    /// <summary>A skew matrix plus a symmetric one whose eigenvalues are at least μ, all times a scale.</summary>
    public static Matrix<double> Monotone(this Random random, int n, double mu, double scale = 1, double skew = 1)
    {
        Matrix<double> a = CreateMatrix.DenseOfRowArrays(random.Rows(n, n)), b = CreateMatrix.DenseOfRowArrays(random.Rows(2, n));
        return scale * ((skew * (a - a.Transpose())) + b.TransposeThisAndMultiply(b) + (mu * CreateMatrix.DenseIdentity<double>(n)));
    }

    public static double[] Times(this Matrix<double> m, double[] x) => [.. m * CreateVector.DenseOfArray(x)];

    public static double[] Plus(this double[] a, double factor, double[] b) => [.. a.Zip(b, (p, q) => p + (factor * q))];

    public static double Norm(this IEnumerable<double> a) => Math.Sqrt(a.Dot(a));

    public static double[] Onto(this double[] x, Subspace<double> subspace)
    {
        var projection = new double[x.Length];
        subspace.Project(x, projection);
        return projection;
    }

    /// <summary>Runs a solver, and returns what a function sees after each iteration.</summary>
    public static List<TSeen> Watch<TSeen>(this InclusionSolver<double> solver, double[] start, InclusionOptions options, Func<InclusionResult, TSeen> look)
    {
        List<TSeen> seen = [];
        InclusionResult result = solver.Solve([.. start], options with { Progress = progress => seen.Add(look(progress)) });
        Assert.True(result.Status is SolveStatus.IterationLimit or SolveStatus.PrecisionLimit, result.ToString());
        return seen;
    }

    public static List<double[]> Iterates(this InclusionSolver<double> solver, double[] start, InclusionOptions options) => solver.Watch(start, options, _ => solver.Iterate.ToArray());
}

/// <summary>A user's operator on the line, whose one attempt is a formula.</summary>
internal sealed class Scripted(Func<double, (double Point, double Value, double Epsilon)> formula) : MonotoneOperator<double>(1, "scripted")
{
    public override Resolvent<double> CreateResolvent() => new Once(formula);

    private sealed class Once(Func<double, (double, double, double)> formula) : Resolvent<double>
    {
        public override double? Refine(ReadOnlySpan<double> z, double step, ReadOnlySpan<double> guess, int attempt, Span<double> point, Span<double> value)
        {
            if (attempt > 0)
            {
                return null;
            }

            (point[0], value[0], double epsilon) = formula(z[0]);
            return epsilon;
        }
    }
}
