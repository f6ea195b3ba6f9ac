using static Spingarn.Tests.Support.Terms;

namespace Spingarn.Tests.Solves;

/// <summary>Small inputs of the kinds that other solvers have got wrong. Q(a) is ‖x − a‖²/2.</summary>
public partial class KnownFaultTests
{
    private const double Infinity = double.PositiveInfinity;

    public static TheoryData<Method> Methods => [Method.Accelerated, Method.Plain];

    [Theory]
    [MemberData(nameof(Methods))]
    public void TermsKeepTheirWeights(Method method) =>
        Expect.Solution([2], new Problem<double>(1).AddSmooth(Q(5)).AddProx(new L1Norm<double>(1)).AddProx(new L1Norm<double>(2)), method);

    [Fact]
    public void NaNInDataIsRefusedByName() => Assert.Contains("center[1] is NaN", Assert.Throws<ArgumentException>(() => Q(1, double.NaN)).Message);

    [Theory]
    [MemberData(nameof(Methods))]
    public void NaNFromAGradientIsANumericalFailure(Method method)
    {
        // A box would swallow the NaN, and the second gradient fails only on the way to its minimum.
        foreach (double from in new[] { -Infinity, 0.5 })
        {
            var f = new SmoothFunction<double>(x => (x[0] - 1) * (x[0] - 1) / 2, (x, g) => g[0] = x[0] > from ? double.NaN : x[0] - 1, lipschitz: 20);
            double[] x = [0];
            SolveResult result = new Problem<double>(1).AddSmooth(f).AddProx(new Box<double>(-5, 5)).CreateSolver().Solve(x, new() { Method = method });
            Assert.Equal(SolveStatus.NumericalFailure, result.Status);
            Assert.InRange(x[0], 0, 0.5);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnInfiniteBoundDoesNotHideInfeasibility(Method method)
    {
        Problem<double> problem = new Problem<double>(1).AddProx(new Box<double>(0, Infinity)).AddProx(new Box<double>(-Infinity, -1));
        Expect.Status(SolveStatus.Infeasible, problem, [0], new() { Method = method });
        Expect.Status(SolveStatus.Infeasible, problem.AddSmooth(Q(3)), [0], new() { Method = method });
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ARayIsUnbounded(Method method) =>
        Expect.Status(SolveStatus.Unbounded, new Problem<double>(1).AddSmooth(new Linear<double>([-1])).AddProx(new Box<double>(0, Infinity)), [0], new() { Method = method });

    [Fact]
    public void ALipschitzConstantThatIsTooSmall()
    {
        var f = new SmoothFunction<double>(x => (x[0] * x[0] / 2) + (99 * (x[0] - 1) * (x[0] - 1) / 2), (x, g) => g[0] = x[0] + (99 * (x[0] - 1)), lipschitz: 2);
        Problem<double> builtIn = new Problem<double>(1).AddSmooth(Q(0)).AddSmooth(new SquaredDistance<double>([1], 99), lipschitz: 2);
        foreach (Problem<double> problem in new[] { new Problem<double>(1).AddSmooth(f), builtIn })
        {
            Expect.Status(SolveStatus.LipschitzViolated, problem, [0], Expect.Plain);
            Expect.Solution([0.99], problem, Method.Accelerated);
        }
    }

    [Theory]
    [InlineData(1e9, 0)]
    [InlineData(1e9, 5)]
    [InlineData(1e30, 5)]
    public void AStuckIterateIsNotConverged(double lipschitz, double start)
    {
        foreach (ISmoothFunction<double> f in new ISmoothFunction<double>[] { Q(1.1), Opaque(Q(1.1)) })
        {
            Problem<double> problem = new Problem<double>(1).AddSmooth(f, lipschitz: lipschitz).AddProx(new L1Norm<double>(1));
            Expect.Solution([0.1], problem, Method.Accelerated, [start]);
            Assert.NotEqual(SolveStatus.Converged, problem.CreateSolver().Solve([start], Expect.Plain).Status);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void NoCurvature(Method method) => Expect.Solution([0, 1], new Problem<double>(2).AddSmooth(new Linear<double>([2, -1])).AddProx(new Box<double>(0, 1)), method);

    [Theory]
    [InlineData(1e9, -1)]
    [InlineData(2e-8, -1e-8)]
    [InlineData(1, -1e-12)]
    public void NoCurvatureAtAnyScaleOfTheCosts(double first, double second) =>
        Expect.Solution([0, 1], new Problem<double>(2).AddSmooth(new Linear<double>([first, second])).AddProx(new Box<double>(0, 1)), Method.Accelerated);

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheStopTestCanBeMetWhereEveryScaleVanishes(Method method)
    {
        Expect.Solution([0], new Problem<double>(1).AddSmooth(Q(0)).AddProx(new L1Norm<double>(1)), method, [7]);
        Expect.Solution([3], new Problem<double>(1).AddSmooth(Q(3)).AddProx(new L1Norm<double>(0)), method);
        Expect.Solution([0, 0], new Problem<double>(2).AddSmooth(new Quadratic<double>(new double[,] { { 2, 1 }, { 1, 1 } }, [0, 0])), method, [4, -9]);
        Expect.Solution([1, 0], new Problem<double>(2).AddSmooth(Opaque(Q(1, 0), 3)), method, [5, 5]);
        Expect.Solution([0], new Problem<double>(1).AddSmooth(Q(0.1)).AddSmooth(Q(0.2)).AddSmooth(Q(-0.3)), method, [1]);
        Expect.Solution([0, 0], new Problem<double>(2).AddSmooth(Q(0.5, -0.2)).AddProx(new L1Norm<double>(1)).AddProx(HalfSpace<double>([1, 1], 1)), method, [3, 1]);
        Expect.Solution([2, 2, 2], new Problem<double>(3).AddProx(new TotalVariation<double>(1)), method, [1, 5, 0]);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AStartAtTheSolutionConvergesAtOnce(Method method)
    {
        Assert.Equal(1, Expect.Solution([0], new Problem<double>(1).AddSmooth(Q(0)).AddProx(new L1Norm<double>(1)), method).Iterations);
        Assert.Equal(1, Expect.Solution([3], new Problem<double>(1).AddSmooth(Q(3)), method, [3]).Iterations);
        Assert.Equal(1, Expect.Solution([4], new Problem<double>(1).AddSmooth(Opaque(Q(5), 1)).AddProx(new L1Norm<double>(1)), method, [4]).Iterations);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ScaleDoesNotChangeTheVerdict(Method method)
    {
        int Iterations(double scale) =>
            Expect.Solution([2, 2], new Problem<double>(2).AddSmooth(new SquaredDistance<double>([3, 1], scale)).AddProx(HalfSpace<double>([1, -1], 0)), method).Iterations;

        Assert.Equal(Iterations(1e-8), Iterations(1e8));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ASinglePrecisionSolveEndsSoonAtItsLimit(Method method)
    {
        float[] x = [0];
        SolveResult result = Expect.Status(SolveStatus.PrecisionLimit, new Problem<float>(1).AddSmooth(new SquaredDistance<float>([1000.1f])), x, new() { Method = method, Tolerance = 1e-12 });
        Assert.InRange(x[0], MathF.BitDecrement(1000.1f), MathF.BitIncrement(1000.1f));
        Assert.InRange(result.Iterations, 1, 50);
    }

    [Theory]
    [InlineData(Method.Accelerated, false)]
    [InlineData(Method.Accelerated, true)]
    [InlineData(Method.Plain, false)]
    [InlineData(Method.Plain, true)]
    public void NoStateGoesStaleAfterAnUpdate(Method method, bool isWarm)
    {
        var problem = new ScalarLasso();
        foreach (Solver<double> solver in new[] { problem.CreateSolver(), problem.Describe().CreateSolver() })
        {
            double[] x = [0];
            foreach ((double a, double w, double expected) in new (double, double, double)[] { (1, 1, 2), (10, 1, 0.29), (1, 4, 0) })
            {
                problem.Fit = new(new[,] { { a } }, [3]);
                problem.Sparsity.SetWeight(w);
                Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { Method = method, WarmStart = isWarm }).Status);
                Assert.Equal(expected, x[0], 1e-7);
                Expect.Valid(problem.Describe(), solver);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AGradientOutsideItsDomainIsNeverAWrongAnswer(Method method)
    {
        var f = new SmoothFunction<double>(x => Math.Pow(x[0], 1.5) + x[0], (x, g) => g[0] = (1.5 * Math.Sqrt(x[0])) + 1, lipschitz: 10);
        foreach (double start in new[] { -1, 0, 1e-3, 4 })
        {
            double[] x = [start];
            SolveResult result = new Problem<double>(1).AddSmooth(f).AddProx(new Box<double>(0, Infinity)).CreateSolver().Solve(x, new() { Method = method });
            Assert.True(x[0] == 0 || result.Status == SolveStatus.NumericalFailure, $"from {start}: {x[0]}, {result}");
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task TwoSolversOfOneProblemGiveTheSameBitsOnTwoThreads(Method method)
    {
        var problem = new Plain.MixedDouble(37);
        double[] Run(int seed)
        {
            Solver<double> solver = problem.CreateSolver(37);
            return [.. Enumerable.Range(0, 20).SelectMany(k =>
            {
                double[] x = new Random(seed + k).Vector(37);
                solver.Solve(x, new() { Method = method, MaxIterations = 200 });
                return x;
            })];
        }

        double[][] together = await Task.WhenAll(Task.Run(() => Run(100)), Task.Run(() => Run(200)));
        Assert.Equal([Run(100), Run(200)], together);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void RoundingCannotForgeConvergenceFarFromTheSolution(Method method)
    {
        // At 1e21 a step of length one changes nothing, so the computed residual is zero.
        double[] x = [1e21];
        SolveResult result = new Problem<double>(1).AddProx(new L1Norm<double>(1)).CreateSolver().Solve(x, new() { Method = method });
        Assert.True(result.Status == SolveStatus.Converged ? x[0] == 0 : result.Stationarity >= 1, result.ToString());
    }

    [Fact]
    public void AFunctionThatIsSteepAtTheOriginOrHasALargeConstantIsSolvedAsAccurately()
    {
        var steep = new SmoothFunction<double>(x => Math.Exp(50 - x[0]) + x[0], (x, g) => g[0] = 1 - Math.Exp(50 - x[0]));
        Expect.Solution([50], new Problem<double>(1).AddSmooth(steep), Method.Accelerated, [70]);
        Expect.Solution([50], new Problem<double>(1).AddSmooth(steep), Method.Accelerated);

        var lifted = new SmoothFunction<double>(x => 1e15 + Math.Cosh(x[0] - 2), (x, g) => g[0] = Math.Sinh(x[0] - 2));
        Expect.Solution([2], new Problem<double>(1).AddSmooth(lifted), Method.Accelerated);
    }

    [Problem(Dimension = 1)]
    private sealed partial class ScalarLasso
    {
        [Smooth] public LeastSquares<double>? Fit { get; set; }

        [Prox] public L1Norm<double> Sparsity { get; } = new(1);
    }
}
