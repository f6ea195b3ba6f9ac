using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Solves;

/// <summary>The natural ways to state a term give the closed form, on every route.</summary>
public partial class SpellingTests
{
    public static TheoryData<Method> Methods => [Method.Accelerated, Method.Plain];

    [Theory]
    [MemberData(nameof(Methods))]
    public void WeightsForEachCoordinateAndBoundsOnOneSide(Method method)
    {
        // x[j] = min(upper[j], w[j]·c[j]/(w[j] + r[j])).
        var problem = new Weighted();
        foreach (Solver<double> solver in (Solver<double>[])[problem.CreateSolver(), problem.Describe().CreateSolver()])
        {
            double[] x = new double[3];
            var options = new SolveOptions { Method = method };
            void Solve(ReadOnlySpan<double> weights, ReadOnlySpan<double> upper)
            {
                problem.Target.SetWeight(weights);
                problem.Limits.SetBounds(double.NegativeInfinity, upper);
                Assert.True(solver.Solve(x, options).Status == SolveStatus.Converged);
            }

            Solve([1, 2, 0], [9, 1, 9]);
            Expect.Close([2, 1, 0], x, 1e-6);
            Solve([3, 6, 1], [9, 9, 9]);
            Expect.Close([3, 4.5, -2], x, 1e-6);
            Expect.Valid(problem.Describe(), solver);

            double[] first = [1, 2, 0], second = [3, 6, 1];
            Expect.NoAllocation(() =>
            {
                Solve(first, second);
                Solve(second, second);
            });
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void WeightsBesideATermOfAMapAreFollowed(Method method)
    {
        // Over Σx = 0, x[j] = c[j] − λ/w[j] with λ = Σc/Σ(1/w).
        var target = new SquaredDistance<double>([4, 6, -3], [1, 2, 4]);
        Problem<double> problem = new Problem<double>(3).AddSmooth(target).AddProx(new Point<double>(), LinearMap.From(new double[,] { { 1, 1, 1 } }));
        Solver<double> solver = problem.CreateSolver();
        foreach (double[] w in (double[][])[[1, 2, 4], [4, 2, 1], [3, 3, 3], [1, 2, 4]])
        {
            double[] x = new double[3];
            target.SetWeight(w);
            Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { Method = method }).Status);
            double multiplier = 7 / w.Sum(weight => 1 / weight);
            Expect.Close([4 - (multiplier / w[0]), 6 - (multiplier / w[1]), -3 - (multiplier / w[2])], x, 1e-6);
            Assert.InRange(Expect.Valid(problem, solver).LowerBound!.Value, double.MinValue, (7 * multiplier / 2) + 1e-9);
        }
    }

    [Fact]
    public void EachInstanceOfABatchHasItsOwnWeights()
    {
        const int Count = 20;
        BatchSolver<double> batch = Weighted.CreateBatchSolver(() => new(), (problem, i) => problem.Target.SetWeight([i, 2, 20 - i]));
        var x = new double[3 * Count];
        var results = new SolveResult[Count];
        batch.Solve(x, results);
        Assert.All(results, result => Assert.Equal(SolveStatus.Converged, result.Status));
        Expect.Close(Enumerable.Range(0, Count).SelectMany(i => new[] { 4.0 * i / (i + 1), 3, -8.0 * (20 - i) / (23 - i) }), x, 1e-7);
    }

    [Fact]
    public void WeightsBesideAMatrixKeepTheExactFinish()
    {
        // The sum is ((4, 1), (1, 2)), and the linear part (1, 1).
        Problem<double> problem = new Problem<double>(2)
            .AddSmooth(new Quadratic<double>(new double[,] { { 1, 1 }, { 1, 1 } }, [3, 1]))
            .AddSmooth(new SquaredDistance<double>([1, 5], [2, 0]))
            .AddSmooth(new SquaredL2Norm<double>(1));
        double[] x = [0, 0];
        Assert.InRange(Expect.Status(SolveStatus.Converged, problem, x).Iterations, 1, 4);
        Expect.Close([-1.0 / 7, -3.0 / 7], x, 1e-12);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ACountOfBallsBoundsEachPiece(Method method)
    {
        foreach (L2Ball<double> balls in (L2Ball<double>[])[new(5, count: 3), new(5, size: 2, count: 3)])
        {
            SquaredDistance<double> target = Q(6, 8, 1, 2, 0, -7);
            Expect.Solution([3, 4, 1, 2, 0, -5], new Problem<double>(6).AddSmooth(target).AddProx(balls), method);
            Expect.Solution([3, 4, 1, 2, 0, -5], new Problem<double>(6).AddSmooth(target).AddProx(balls, LinearMap.Slice<double>(6, 0, 6)), method);

            // A norm of all of x merges with one ball, but not with several. At the solution, of length 6.25, it pulls by 0.2·x.
            Problem<double> shrunk = new Problem<double>(6).AddSmooth(Q(6, 8, 4.5, 0, 0, 0)).AddProx(balls).AddProx(new L2Norm<double>(1.25));
            Expect.Solution([3, 4, 3.75, 0, 0, 0], shrunk, method);
        }

        Assert.Contains("a multiple of the count, 3", Assert.Throws<ArgumentException>(() => new L2Ball<double>(1, count: 3).Value(new double[7])).Message);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ARidgeGivesSeparableClassesAMinimizer(Method method)
    {
        // By symmetry the boundary is at 2.5, which leaves one equation for the slope.
        var loss = new Logistic<double>(new double[,] { { 1 }, { 2 }, { 3 }, { 4 } }, [-1, -1, 1, 1], intercept: true);
        double slope = MathNet.Numerics.RootFinding.Bisection.FindRoot(w => (0.1 * w) - (1 / (1 + Math.Exp(0.5 * w))) - (3 / (1 + Math.Exp(1.5 * w))), 0, 10, 1e-12);
        double[] x = [0, 0];
        Expect.Status(SolveStatus.Converged, new Problem<double>(2).AddSmooth(loss).AddSmooth(new SquaredL2Norm<double>([0.1, 0])), x, new() { Method = method });
        Expect.Close([slope, -2.5 * slope], x, 1e-5);
    }

    [Problem(Dimension = 3)]
    private sealed partial class Weighted
    {
        [Smooth] public SquaredDistance<double> Target { get; } = new([4, 6, -8], [1, 1, 1]);

        [Smooth] public SquaredL2Norm<double> Ridge { get; } = new([1, 2, 3]);

        [Prox] public Box<double> Limits { get; } = new(double.NegativeInfinity, [9, 9, 9]);
    }
}
