using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>Sample weights, intercepts and sparse matrices of the losses on data, and their closed forms.</summary>
public abstract class DataLossTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly bool IsDouble = typeof(T) == typeof(double);
    private static readonly double Tight = 256 * Epsilon<T>(), Solved = IsDouble ? 1e-5 : 5e-3;
    private static readonly T[,] Ones = Table<T>(2, 1, (_, _) => 1);

    private static readonly Dictionary<string, Action> Mistakes = new()
    {
        ["Huber: threshold is -1"] = () => _ = new Huber<T>(Ones, new T[2], -1),
        ["Huber: sampleWeights has 1 entries; it must have 2"] = () => _ = new Huber<T>(Ones, new T[2], 1, sampleWeights: [T.One]),
        ["LeastSquares: sampleWeights[1] is -1"] = () => _ = new LeastSquares<T>(Ones, new T[2], sampleWeights: Narrow<T>(1, -1)),
        ["LeastSquares: sampleWeights has 0 entries"] = () => new LeastSquares<T>(Ones, new T[2]).SetSampleWeights([]),
        ["LeastSquares: a[7, 3] is NaN"] = () => _ = new LeastSquares<T>(CreateMatrix.SparseOfIndexed(9, 9, [(7, 3, T.NaN)]), new T[9]),
        ["SquaredHinge: labels[0] is 0; it must be 1 or -1"] = () => _ = new SquaredHinge<T>(Ones, new T[2]),
        ["Poisson: counts[1] is -1"] = () => _ = new Poisson<T>(Ones, Narrow<T>(1, -1)),
        ["SoftmaxCrossEntropy: classes is 1; it must be at least 2"] = () => _ = new SoftmaxCrossEntropy<T>(Ones, [0, 0], 1),
        ["SoftmaxCrossEntropy: labels[1] is 3; it must be from 0 to 2"] = () => _ = new SoftmaxCrossEntropy<T>(Ones, [0, 3], 3),
        ["SoftmaxCrossEntropy: labels has 1 entries"] = () => _ = new SoftmaxCrossEntropy<T>(Ones, [0], 3),
        ["SoftmaxCrossEntropy: a is too large"] = () => _ = new SoftmaxCrossEntropy<T>(Ones, [0, 1], int.MaxValue),
        ["LogSumExp: x is empty"] = () => new LogSumExp<T>().Value([]),
    };

    public static TheoryData<string> Messages => [.. Mistakes.Keys];

    /// <summary>Each loss on a tall, a wide and a sparse matrix.</summary>
    public static TheoryData<string, int, int> Cases
    {
        get
        {
            TheoryData<string, int, int> cases = [];
            foreach (string name in (string[])["LeastSquares", "Logistic", "Huber", "SquaredHinge", "Poisson", "Softmax"])
            {
                cases.Add(name, 5, 1);
                cases.Add(name, 70, 1);
                cases.Add(name, 12, 6);
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Messages))]
    public void BadParameterIsNamed(string message) => Assert.StartsWith(message, Assert.Throws<ArgumentException>(Mistakes[message]).Message, StringComparison.Ordinal);

    [Theory]
    [MemberData(nameof(Cases))]
    public void WholeWeightsRepeatRows(string name, int columns, int spacing)
    {
        int[] rows = [.. Enumerable.Range(0, 37)];
        DataLoss<T> weighted = Make(name, rows, Data(rows, columns, spacing));
        Assert.NotEqual(0, weighted.Lipschitz);
        weighted.SetSampleWeights(Narrow<T>(Each(rows.Length, r => r % 4)));
        int[] repeated = [.. rows.SelectMany(r => Enumerable.Repeat(r, r % 4))];
        AssertSame(Make(name, repeated, Data(repeated, columns, spacing)), weighted);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void AZeroWeightDropsARowThatOverflows(string name, int columns, int spacing)
    {
        int[] rows = [.. Enumerable.Range(0, 37)], kept = [.. rows.Where(r => r % 18 != 0)];
        Matrix<T> a = Data(rows, columns, spacing);
        foreach (int r in rows.Except(kept))
        {
            (a[r, 0], a[r, 1], a[r, 2]) = (T.BitDecrement(T.PositiveInfinity), r == 0 ? T.Zero : T.BitIncrement(T.NegativeInfinity), T.CreateChecked(Draw<T>.Huge));
        }

        AssertSame(Make(name, kept, Data(kept, columns, spacing)), Make(name, rows, a, Narrow<T>(Each(rows.Length, r => kept.Contains(r) ? 1 : 0))));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void NaNGetsThrough(string name, int columns, int spacing)
    {
        int[] rows = [.. Enumerable.Range(0, 37)];
        DataLoss<T> f = Make(name, rows, Data(rows, columns, spacing));
        var x = new T[f.Dimension!.Value];
        x[^1] = T.NaN;
        Assert.Equal((double.NaN, T.NaN), (f.ValueAndGradient(x, x), x[^1]));
    }

    [Theory]
    [InlineData("LeastSquares")]
    [InlineData("Huber")]
    [InlineData("Softmax")]
    public void SparseAndDenseStorageGiveOneFunction(string name)
    {
        // Tall enough for the Gram matrix to be used, and summed in several blocks.
        int[] rows = [.. Enumerable.Range(0, 1100)];
        Matrix<T> a = Data(rows, 12, 6);
        T[] weights = Narrow<T>(Each(rows.Length, r => r % 3 / 1024.0));
        AssertSame(Make(name, rows, CreateMatrix.DenseOfMatrix(a), weights), Make(name, rows, a, weights));
    }

    // With one feature, the slope is the soft-thresholded weighted covariance over the variance, and the line passes through the means.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnUnpenalizedInterceptFollowsTheClosedFormAsTheWeightsChange(bool throughAMap)
    {
        double[] a = [1, 2, 4, 7, 3], b = [11, 12.5, 13, 19, 10];
        var fit = new LeastSquares<T>(Table<T>(5, 1, (r, _) => a[r]), Narrow<T>(b), intercept: true);
        var penalty = new L1Norm<T>(Narrow<T>(4, 0));
        Problem<T> problem = new Problem<T>(2).AddSmooth(fit);
        Solver<T> solver = (throughAMap ? problem.AddProx(penalty, LinearMap.Slice<T>(2, 0, 2)) : problem.AddProx(penalty)).CreateSolver();
        var x = new T[2];
        foreach (double[] s in (double[][])[[1, 1, 1, 1, 1], [2, 0, 1, 3, 0.5], [1, 1, 0, 0, 1]])
        {
            fit.SetSampleWeights(Narrow<T>(s));
            double meanA = Dot(s, a) / s.Sum(), meanB = Dot(s, b) / s.Sum(), covariance = Dot(s, Each(5, r => (a[r] - meanA) * (b[r] - meanB)));
            double slope = Math.Sign(covariance) * Math.Max(0, Math.Abs(covariance) - 4) / Dot(s, Each(5, r => Math.Pow(a[r] - meanA, 2)));
            Assert.Equal(SolveStatus.Converged, solver.Solve(x, new() { WarmStart = true }).Status);
            Expect.Valid(problem, solver);
            Expect.Close([slope, meanB - (slope * meanA)], x.Wide(), 4 * Solved);
        }
    }

    // A heavy penalty leaves only the intercept. The weighted rows have signs 1 : 3, and targets 0, 1, 2 and 9.
    [Theory]
    [InlineData("Logistic", -1.0986122886681098)]
    [InlineData("SquaredHinge", -0.5)]
    [InlineData("Huber", 1.5)]
    [InlineData("Poisson", 1.0986122886681098)]
    public void AnInterceptAloneHasItsClosedForm(string name, double intercept)
    {
        T[,] a = Table<T>(5, 2, (r, c) => Math.Sin(r + (3 * c)));
        T[] signs = Narrow<T>(1, -1, -1, -1, 1), targets = Narrow<T>(0, 1, 2, 9, 50), s = Narrow<T>(2, 2, 2, 2, 0), x = new T[3];
        DataLoss<T> f = name switch
        {
            "Logistic" => new Logistic<T>(a, signs, 1, s, intercept: true),
            "SquaredHinge" => new SquaredHinge<T>(a, signs, 1, s, intercept: true),
            "Huber" => new Huber<T>(a, targets, 1, 1, s, intercept: true),
            _ => new Poisson<T>(a, targets, 1, s, intercept: true),
        };
        Expect.Status(SolveStatus.Converged, new Problem<T>(3).AddSmooth(f).AddProx(new L1Norm<T>(Narrow<T>(100, 100, 0))), x);
        Expect.Close([0, 0, intercept], x.Wide(), Solved);
    }

    [Fact]
    public void SoftmaxInterceptsAloneAreTheLogarithmsOfTheFrequencies()
    {
        var f = new SoftmaxCrossEntropy<T>(Table<T>(7, 2, (r, c) => Math.Sin(r + (3 * c))), new int[7], 3, intercept: true);
        f.SetLabels([0, 1, 1, 2, 2, 2, 2]);
        Assert.Throws<ArgumentException>("labels", () => f.SetLabels([1, 1, 1, 1, 1, 1, -1]));
        var x = new T[9];
        Expect.Status(SolveStatus.Converged, new Problem<T>(9).AddSmooth(f).AddProx(new L1Norm<T>(Narrow<T>(Each(9, j => j < 6 ? 100 : 0)))), x);
        double[] found = x.Wide();
        Expect.Close([0, 0, 0, 0, 0, 0, Math.Log(2), Math.Log(4)], [.. found[..6], found[7] - found[6], found[8] - found[6]], Solved);
    }

    [Fact]
    public void AGoodFitKeepsItsDigits()
    {
        T[] x = Narrow<T>(0, -50), gradient = new T[2];
        double small = Math.Exp(-50);
        Assert.Equal(1, new SoftmaxCrossEntropy<T>(Ones, [0, 0], 2, weight: 0.5).ValueAndGradient(x, gradient) / small, Tight);
        AssertNear([-small, small], gradient.Wide(), Tight * small, "gradient");
        Assert.Equal(1, new LogSumExp<T>().Value(x) / small, Tight);
        Assert.Equal(1, new Logistic<T>(Ones, Narrow<T>(-1, -1), sampleWeights: Narrow<T>(0.25, 0.75)).Value(x.AsSpan(1)) / small, Tight);
    }

    [Fact]
    public void LogSumExpTakesInfinitiesAndNaN()
    {
        var f = new LogSumExp<T>();
        Assert.Equal(3, f.Value(Narrow<T>(3, double.NegativeInfinity)));
        Assert.Equal(double.PositiveInfinity, f.Value(Narrow<T>(3, double.PositiveInfinity)));
        T[] x = Narrow<T>(Each(40, j => j == 17 ? double.NaN : j));
        Assert.Equal(double.NaN, f.ValueAndGradient(x, x));
        Assert.All(x, entry => Assert.True(T.IsNaN(entry)));
    }

    [Fact]
    public void PoissonIsRightOrNotFinite()
    {
        // Enough rows for whole vectors and a remainder.
        var f = new Poisson<T>(Table<T>(19, 1, (_, _) => 2), Narrow<T>(Each(19, _ => 1)));
        double edge = IsDouble ? 709.79 : 88.73, largest = double.CreateChecked(T.BitDecrement(T.PositiveInfinity));
        var gradient = new T[1];
        foreach (double x in (double[])[edge / 2, edge, 1e4, 1e30, largest, -largest])
        {
            Assert.False(double.IsFinite(f.ValueAndGradient(Narrow<T>(x), gradient)) || T.IsFinite(gradient[0]), $"x = {x}");
        }

        foreach (double x in (double[])[Math.Floor(edge / 2) - 3, -edge, -1e30])
        {
            double z = 2 * Narrow<T>(x).Wide()[0];
            Expect.Close([19 * (Math.Exp(z) - z), 38 * (Math.Exp(z) - 1)], [f.ValueAndGradient(Narrow<T>(x), gradient), gradient.Wide()[0]], Tight);
        }

        Assert.Null(f.Lipschitz);
    }

    // From zero, a step that suits the curvature there lands far beyond overflow.
    [Theory]
    [InlineData(0)]
    [InlineData(-30)]
    [InlineData(30)]
    public void APoissonSolveSurvivesOverflowOnItsWay(double start)
    {
        T[] x = Narrow<T>(start);
        Expect.Status(SolveStatus.Converged, new Problem<T>(1).AddSmooth(new Poisson<T>(Ones, Narrow<T>(1e6, 3e6))), x);
        Expect.Close([Math.Log(2e6)], x.Wide(), Solved);
    }

    // The curvature that these two declare is a bound far above the true one, which must not loosen the stop test.
    [Fact]
    public void ANarrowHuberLossReachesTheMedian()
    {
        T[] x = new T[1];
        var f = new Huber<T>(Table<T>(101, 1, (_, _) => 1), Narrow<T>(Each(101, r => r * r)), threshold: 0.01);

        // Floats near the median are a fortieth of the threshold apart.
        Expect.Status(IsDouble ? SolveStatus.Converged : SolveStatus.PrecisionLimit, new Problem<T>(1).AddSmooth(f), x);
        Expect.Close([2500], x.Wide(), Solved);
    }

    [Fact]
    public void ALongLogSumExpReachesTheLogarithmsOfItsShares()
    {
        const int n = 2048;
        double[] p = Each(n, j => (j % 2 == 0 ? 0.5 : 1.5) / n);
        var x = new T[n];
        Expect.Status(SolveStatus.Converged, new Problem<T>(n).AddSmooth(new LogSumExp<T>()).AddSmooth(new Linear<T>(Narrow<T>(Each(n, j => -p[j])))), x);
        Expect.Close([Math.Log(3)], [x.Wide()[1] - x.Wide()[0]], Solved);
    }

    // Each feature is 1 in one row and −1 in the next. All columns are then orthogonal, the ones too, and the lasso has a closed form.
    [Fact]
    public void AProblemFarTooLargeToStoreDenseIsSolved()
    {
        const int rows = 100_000, columns = 50_000;
        double Sign(int r) => r % 2 == 0 ? 1 : -1;
        double[] b = Each(rows, r => 3 + (Sign(r) * (r / 2 % 5)) + (r / 2 % 2));
        Matrix<T> a = CreateMatrix.SparseFromCompressedSparseRowFormat(
            rows, columns, rows, [.. Enumerable.Range(0, rows + 1)], [.. Enumerable.Range(0, rows).Select(r => r / 2)], Narrow<T>(Each(rows, Sign)));
        var f = new LeastSquares<T>(a, Narrow<T>(b), intercept: true);
        var x = new T[columns + 1];
        Expect.Status(SolveStatus.Converged, new Problem<T>(x.Length).AddSmooth(f).AddProx(new L1Norm<T>(Narrow<T>(Each(x.Length, j => j < columns ? 3 : 0)))), x);
        AssertNear(Each(x.Length, j => j < columns ? Math.Max(0, (j % 5) - 1.5) : 3.5), x.Wide(), 4 * Solved, "solution");
        Assert.InRange(f.Lipschitz!.Value, rows, 1.001 * rows);
    }

    [Fact]
    public void PoissonNeedsNoScalingOfItsColumns()
    {
        // Each coordinate has one row, so its scale times it is the logarithm of the count. Measuring the scales would take n iterations.
        const int n = 2000;
        double[] scales = Each(n, j => Math.Pow(10, (j % 7) - 3)), counts = Each(n, j => 2 + (j % 5));
        var f = new Poisson<T>(CreateMatrix.SparseOfDiagonalArray(Narrow<T>(scales)), Narrow<T>(counts));
        var x = new T[n];
        Assert.InRange(Expect.Status(SolveStatus.Converged, new Problem<T>(n).AddSmooth(f), x).Iterations, 1, 100);
        AssertNear(Each(n, j => Math.Log(counts[j])), [.. x.Wide().Zip(scales, (entry, scale) => entry * scale)], 20 * Solved, "solution");
    }

    private static Matrix<T> Data(int[] rows, int columns, int spacing)
    {
        T[,] entries = Table<T>(rows.Length, columns, (r, c) => (rows[r] + c) % spacing == 0 ? Math.Sin(1 + (rows[r] * (c + 1.5))) / columns : 0);
        return spacing > 1 ? CreateMatrix.SparseOfArray(entries) : CreateMatrix.DenseOfArray(entries);
    }

    private static DataLoss<T> Make(string name, int[] rows, Matrix<T> a, T[]? s = null)
    {
        T[] targets = Narrow<T>(Each(rows.Length, r => rows[r] % 5)), signs = Narrow<T>(Each(rows.Length, r => rows[r] % 3 == 0 ? 1 : -1));
        return name switch
        {
            "LeastSquares" => new LeastSquares<T>(a, targets, 0.5, s, intercept: true),
            "Logistic" => new Logistic<T>(a, signs, 0.5, s, intercept: true),
            "Huber" => new Huber<T>(a, targets, 1.5, 0.5, s, intercept: true),
            "SquaredHinge" => new SquaredHinge<T>(a, signs, 0.5, s, intercept: true),
            "Poisson" => new Poisson<T>(a, targets, 0.5, s, intercept: true),
            _ => new SoftmaxCrossEntropy<T>(a, Array.ConvertAll(rows, r => r % 3), 3, 0.5, s, intercept: true),
        };
    }

    private static void AssertSame(ISmoothFunction<T> expected, ISmoothFunction<T> actual)
    {
        static double[] Observe(ISmoothFunction<T> f)
        {
            int n = f.Dimension!.Value;
            T[] x = Narrow<T>(Each(n, j => 2 + Math.Cos(j))), gradient = new T[n], curvature = new T[n];
            var hessian = new double[n * n];
            f.AddCurvature(curvature);
            f.HessianOf()?.AddTo(hessian, n, n);
            return [f.ValueAndGradient(x, gradient), Math.Min(f.SlopeAtInfinity(x)!.Value, 1e9), .. gradient.Wide(), .. curvature.Wide(), .. hessian];
        }

        Expect.Close(Observe(expected), Observe(actual), Tight);

        // Each bound includes an allowance for the rounding of its own sums.
        Expect.Close([expected.Lipschitz ?? -1], [actual.Lipschitz ?? -1], 16 * Tight);
    }
}

public sealed class DataLossInFloat : DataLossTests<float>;

public sealed class DataLossInDouble : DataLossTests<double>;
