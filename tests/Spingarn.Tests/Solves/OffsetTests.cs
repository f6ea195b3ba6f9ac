using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Spingarn.Tests.Solves;

/// <summary>Data far from the origin: dates as features, and signals with a constant added.</summary>
public class OffsetTests
{
    private static readonly double[] Days = [0, 1, 2, 3, 4];
    private static readonly double[] Line = [10, 12, 14, 16, 18];

    public static TheoryData<string> Losses => ["squares", "huber", "logistic", "poisson", "hinge", "softmax"];

    [Fact]
    public void ALineThroughTimestampsHasItsSlope()
    {
        double[] x = Fit<double>(new LeastSquares<double>(Column<double>(1.7e9, Days), Line, intercept: true), out SolveResult result);
        Assert.Equal(2, x[0], 1e-12);
        Assert.Equal(10, x[1] + (x[0] * 1.7e9), 1e-5);
        Assert.InRange(result.Objective, 0, 1e-10);
    }

    [Fact]
    public void SoItHasInFloat()
    {
        float[] x = Fit<float>(new LeastSquares<float>(Column<float>(45000, Days), Line.As<float>(), intercept: true), out _);
        Assert.Equal(2, x[0], 1e-5);
        Assert.Equal(10, x[1] + (x[0] * 45000.0), 0.02);
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public void AnOffsetChangesOnlyTheIntercept(string loss)
    {
        double[] near = Fit(Loss<double>(loss, 0), out SolveResult expected);
        double[] far = Fit(Loss<double>(loss, 1.7e9), out SolveResult found);
        Assert.Equal(expected.Objective, found.Objective, 1e-7 * Math.Abs(expected.Objective));
        Assert.Equal(Slope(near), Slope(far), 1e-6);

        float[] narrow = Fit(Loss<float>(loss, 45000), out _);
        Assert.Equal(Slope(near), Slope(narrow.Doubles()), 5e-3);

        // The slopes of two classes are known only up to a common number.
        static double Slope(double[] x) => x.Length == 2 ? x[0] : x[1] - x[0];
    }

    [Fact]
    public void CentredColumnsFollowEveryChangeOfTheLoss()
    {
        var squares = new LeastSquares<double>(Column<double>(1.7e9, Days), Line, intercept: true);
        Problem<double> problem = new Problem<double>(2).AddSmooth(squares).AddProx(new L1Norm<double>([4, 0]));
        Solver<double> solver = problem.CreateSolver();
        double[] x = [0, 0];
        var warm = new SolveOptions { WarmStart = true };
        void Expects(double slope)
        {
            Assert.Equal(SolveStatus.Converged, solver.Solve(x, warm).Status);
            Assert.Equal(slope, x[0], 1e-7);
            Expect.Valid(problem, solver);
        }

        // The slope is the plain one less the penalty over weight·Σ(t − mean)².
        Expects(2 - 0.4);
        squares.SetTarget([0, 3, 6, 9, 12]);
        Expects(3 - 0.4);
        squares.Weight = 4;
        Expects(3 - 0.1);
        squares.SetSampleWeights([0, 1, 1, 1, 0]);
        Expects(3 - 0.5);
        Expect.NoAllocation(() => solver.Solve(x, warm));
    }

    [Fact]
    public void ASparseMatrixIsCentredToo()
    {
        const int Rows = 400, Groups = 40;
        IEnumerable<(int, int, double)> entries = Enumerable.Range(0, Rows).SelectMany(r => new[] { (r, 0, 1.7e9 + r), (r, 1 + (r % Groups), 1.0) });
        double[] y = [.. Enumerable.Range(0, Rows).Select(r => (0.5 * r) + (r % Groups))];
        var loss = new LeastSquares<double>(CreateMatrix.SparseOfIndexed<double>(Rows, Groups + 1, entries), y, intercept: true);
        Assert.Equal(0.5, Fit(loss, out _)[0], 1e-9);
    }

    [Fact]
    public void APenalizedInterceptIsLeftWhereItIs()
    {
        // With b held at 1, the slope is Σt(y − 1)/Σt².
        double[] t = [.. Days.Select(day => day + 100)];
        Problem<double> problem = new Problem<double>(2)
            .AddSmooth(new LeastSquares<double>(Column<double>(100, Days), Line, intercept: true))
            .AddProx(new Box<double>([-9, 1], [9, 2]));
        Expect.Solution([t.Dot(Line.Select(y => y - 1)) / t.Dot(t), 1], problem, Method.Accelerated);
    }

    [Theory]
    [InlineData(1.7e9)]
    [InlineData(1e12)]
    public void AColumnOfOnesGetsNoFalseClaim(double offset)
    {
        double[,] a = Days.Select(day => new[] { offset + day, 1 }).ToArray().Matrix<double>();
        Problem<double>[] problems =
        [
            new Problem<double>(2).AddProx(new Pinball<double>(0.5, Line), LinearMap.From(a)),
            new Problem<double>(2).AddSmooth(new LeastSquares<double>(a, Line)),
            new Problem<double>(2).AddSmooth(Terms.Opaque(new Huber<double>(a, Line, 1))),
        ];
        Assert.All(problems, problem =>
        {
            SolveResult result = problem.CreateSolver().Solve(new double[2], new() { MaxIterations = 5000 });
            Assert.True(result.Status != SolveStatus.Converged || result.Objective < 1e-14 * offset, result.ToString());
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4e6)]
    [InlineData(-1e9)]
    public void ATrendFilterIgnoresAConstantInItsSignal(double offset)
    {
        // The penalty is strong enough to leave the least-squares line, whose squares sum to 0.019.
        double[] y = [.. new[] { 0, 0.1, 0, 0.2, 0.1 }.Select(entry => entry + offset)];
        Problem<double> problem = new Problem<double>(5).AddSmooth(Terms.Q(y)).AddProx(new L1Norm<double>(1), LinearMap.Differences<double>(5, order: 2));
        Assert.Equal(0.0095, Expect.Status(SolveStatus.Converged, problem, new double[5]).Objective, 1e-9 + (1e-14 * Math.Abs(offset)));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-4)]
    public void ALooseToleranceIsStillOneOnTheObjective(double tolerance)
    {
        var random = new Random(5);
        double level = 7;
        double[] y = [.. Enumerable.Range(0, 600).Select(_ => level += 0.02 * random.Uniform())];
        Problem<double> problem = new Problem<double>(y.Length).AddSmooth(Terms.Q(y)).AddProx(new L1Norm<double>(50), LinearMap.Differences<double>(y.Length, order: 2));
        Solver<double> exact = problem.CreateSolver();
        exact.Solve(new double[y.Length]);
        double bound = Expect.Valid(problem, exact).LowerBound!.Value;
        Assert.InRange(Expect.Status(SolveStatus.Converged, problem, new double[y.Length], new() { Tolerance = tolerance }).Objective, bound, bound * (1 + (20 * tolerance)));
    }

    [Theory]
    [InlineData(1e4)]
    [InlineData(-1e5)]
    public void ARobustSmootherFindsTheSameOptimumFarFromTheOrigin(double offset)
    {
        double near = Smooth(0).Objective;
        Assert.Equal(near, Smooth(offset).Objective, 1e-6 * near);
    }

    // A track of positions, speeds and forces in one dimension, with wild measurements among the good ones.
    private static SolveResult Smooth(double offset)
    {
        const int Steps = 300, N = 3 * Steps;
        const double Period = 0.05;
        var random = new Random(3);
        double[] y = [.. Enumerable.Range(0, Steps).Select(k => offset + (10 * Math.Sin(k / 40.0)) + (random.Uniform() * (k % 5 == 0 ? 30 : 1)))];
        IEnumerable<(int, int, double)> dynamics = Enumerable.Range(0, Steps - 1).SelectMany(k => new (int, int, double)[]
        {
            (2 * k, k + 1, 1), (2 * k, k, -1), (2 * k, Steps + k, -Period),
            ((2 * k) + 1, Steps + k + 1, 1), ((2 * k) + 1, Steps + k, -0.99), ((2 * k) + 1, (2 * Steps) + k, -Period),
        });
        Problem<double> problem = new Problem<double>(N)
            .AddSmooth(new SquaredDistance<double>(new double[Steps], 2), LinearMap.Slice<double>(N, 2 * Steps, Steps))
            .AddSmooth(new TranslatedSmooth<double>(new MoreauEnvelope<double>(new L1Norm<double>(8), 0.25), y), LinearMap.Slice<double>(N, 0, Steps))
            .AddProx(new Box<double>(0, 0), LinearMap.Sparse<double>(2 * (Steps - 1), N, dynamics));
        return Expect.Status(SolveStatus.Converged, problem, new double[N], new() { MaxIterations = 20_000 });
    }

    private static T[,] Column<T>(double offset, double[] days)
        where T : INumberBase<T> => days.Select(day => new[] { offset + day }).ToArray().Matrix<T>();

    private static DataLoss<T> Loss<T>(string name, double offset)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[,] a = Column<T>(offset, [0, 1, 2, 3, 4, 5]);
        T[] counts = new double[] { 3, 2, 6, 5, 19, 14 }.As<T>(), signs = new double[] { -1, -1, 1, -1, 1, 1 }.As<T>();
        return name switch
        {
            "squares" => new LeastSquares<T>(a, counts, intercept: true),
            "huber" => new Huber<T>(a, counts, 2, intercept: true),
            "logistic" => new Logistic<T>(a, signs, intercept: true),
            "poisson" => new Poisson<T>(a, counts, intercept: true),
            "hinge" => new SquaredHinge<T>(a, signs, intercept: true),
            _ => new SoftmaxCrossEntropy<T>(a, [0, 0, 1, 0, 1, 1], 2, intercept: true),
        };
    }

    private static T[] Fit<T>(DataLoss<T> loss, out SolveResult result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var x = new T[loss.Dimension!.Value];
        result = Expect.Status(SolveStatus.Converged, new Problem<T>(x.Length).AddSmooth(loss), x);
        return x;
    }
}
