using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

public sealed class PenaltyInFloat : PenaltyTests<float>;

public sealed class PenaltyInDouble : PenaltyTests<double>;

/// <summary>Known answers, extremes and bad arguments of the penalties, and of the sets that share their algorithms.</summary>
public abstract class PenaltyTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly T[] Two = Narrow<T>(1, 1);
    private static readonly T[] Three = Narrow<T>(1, 1, 1);

    private static readonly Dictionary<string, Action> Mistakes = new()
    {
        ["L2Norm: weight is NaN"] = () => _ = new L2Norm<T>(double.NaN),
        ["ElasticNet: l2Weight has 3 entries; it must have 2"] = () => _ = new ElasticNet<T>(Two, Three),
        ["GroupLasso: groups is empty"] = () => _ = new GroupLasso<T>(Array.Empty<int[]>(), 1),
        ["GroupLasso: groups[1] is empty"] = () => _ = new GroupLasso<T>([[0], []], 1),
        ["GroupLasso: groups[0][1] is -1"] = () => _ = new GroupLasso<T>([[0, -1]], 1),
        ["GroupLasso: groups[1][0] is 1; it must be listed only once"] = () => _ = new GroupLasso<T>([[0, 1], [1, 2]], 1),
        ["GroupLasso: sizes[1] is 0"] = () => _ = new GroupLasso<T>([2, 0], 1),
        ["GroupLasso: sizes[1] is 2147483647"] = () => _ = new GroupLasso<T>([2, int.MaxValue], 1),
        ["GroupLasso: weight has 3 entries; it must have 2"] = () => _ = new GroupLasso<T>([2, 1], Three),
        ["GroupLasso: x has 2 entries; the groups need at least 3"] = () => new GroupLasso<T>([[2]], 1).Value(Two),
        ["SparseGroupLasso: v has 2 entries"] = () => new SparseGroupLasso<T>([3], 1, 1).Prox(Two, T.One, new T[2]),
        ["SparseGroupLasso: l1Weight has 2 entries"] = () => _ = new SparseGroupLasso<T>([2, 1], Two, Two),
        ["SparseGroupLasso: l1Weight[2] is 1; it must be 0"] = () => _ = new SparseGroupLasso<T>([1, 1], Three, Two),
        ["SortedL1Norm: weight is empty"] = () => _ = new SortedL1Norm<T>([]),
        ["SortedL1Norm: weight[1] is 2; it must be at most"] = () => _ = new SortedL1Norm<T>(Narrow<T>(1, 2)),
        ["Hinge: labels[1] is 0; it must be 1 or -1"] = () => _ = new Hinge<T>(Narrow<T>(1, 0)),
        ["Hinge: weight has 3 entries"] = () => _ = new Hinge<T>(Two, Three),
        ["Pinball: quantile is 1.5"] = () => _ = new Pinball<T>(1.5),
        ["EpsilonInsensitive: target has 3 entries"] = () => new EpsilonInsensitive<T>(1, Two).SetTarget(Three),
        ["Maximum: x is empty"] = () => new Maximum<T>(1).Value([]),
        ["SumOfLargest: count is 0"] = () => _ = new SumOfLargest<T>(0),
        ["KullbackLeibler: target[1] is -1"] = () => _ = new KullbackLeibler<T>(Narrow<T>(1, -1)),
        ["CappedSimplex: cap leaves the set empty; the caps sum to 2, and the total is 3"] = () => _ = new CappedSimplex<T>(Two, 3),
        ["CappedSimplex: cap leaves the set empty; the caps sum to 0.5"] = () => new CappedSimplex<T>(Two).SetCap(0.25),
        ["CappedSimplex: total leaves the set empty"] = () => new CappedSimplex<T>(Two).Total = 3,
        ["CappedSimplex: v leaves the set empty"] = () => new CappedSimplex<T>(0.25).Prox(Three, T.One, new T[3]),
    };

    public static TheoryData<string> Messages => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void BadParameterIsNamed(string message)
    {
        ArgumentException error = Assert.Throws<ArgumentException>(Mistakes[message]);
        Assert.StartsWith(message, error.Message, StringComparison.Ordinal);
        Assert.Contains($": {error.ParamName}", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void ANormAtZeroStaysThere(double weight)
    {
        foreach (IProxFunction<T> f in (IProxFunction<T>[])[new L2Norm<T>(weight), new GroupLasso<T>([2], weight), new SparseGroupLasso<T>([[1, 0]], weight, weight), new LInfinityNorm<T>(weight), new SquaredL1Norm<T>(weight)])
        {
            AssertProx(f, [0, 0], [0, 0]);
            var x = new T[2];
            f.DiagonalProx(x, Narrow<T>(1, 2), x);
            Assert.Equal([0, 0], x.Wide());
        }
    }

    [Fact]
    public void ClosedFormsHoldInPlace()
    {
        AssertProx(new LInfinityNorm<T>(1), [3, 1], [2, 1]);
        AssertProx(new SparseGroupLasso<T>([3], Narrow<T>(0, 1, 2), [T.One]), [3, 5, 1], [2.4, 3.2, 0]);
        AssertProx(new SparseGroupLasso<T>([[2, 0]], 1, 1), [4, 7, 5, -7], [2.4, 7, 3.2, -7]);
        AssertProx(new SortedL1Norm<T>(Narrow<T>(3, 1, 1)), [-4, 1, 5], [-2.5, 0, 2.5]);
        AssertProx(new SumOfLargest<T>(2), [5, 2, 2, 0], [4, 1.5, 1.5, 0]);
        AssertProx(new LogBarrier<T>(2), [1, -1], [2, 1]);
        AssertProx(new NegativeEntropy<T>(1), [2, Math.E + 2], [1, Math.E]);
        AssertProx(new Monotone<T>(), [1, 3, 2, 0, 4], [1, 5 / 3.0, 5 / 3.0, 5 / 3.0, 4]);
        AssertProx(new L1Ball<T>(1), [Draw<T>.Huge, 1, -Draw<T>.Huge], [0.5, 0, -0.5]);
        AssertProx(new L1Ball<T>(0), [3, -1], [0, 0]);
        AssertProx(new CappedSimplex<T>(0.5), [9, 1, 1, -1], [0.5, 0.25, 0.25, 0]);
    }

    [Fact]
    public void CapsThatFallShortByRoundingStillMakeASet()
    {
        T[] x = Narrow<T>(Each(49, j => j));
        new CappedSimplex<T>(1 / 49.0).Prox(x, T.One, x);
        AssertNear(Each(49, _ => 1 / 49.0), x.Wide(), 16 * Epsilon<T>(), "the only point");
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0)]
    public void WeightOrStepOfZeroChangesNothingInTheDomain(double w, double step)
    {
        IProxFunction<T>[] penalties =
        [
            new L2Norm<T>(w), new LInfinityNorm<T>(w), new SquaredL1Norm<T>(w), new SquaredL2Norm<T>(w), new ElasticNet<T>(w, w), new GroupLasso<T>([1, 2], w),
            new SparseGroupLasso<T>([1, 2], w, w), new SortedL1Norm<T>(Narrow<T>(w, w, w)), new Hinge<T>(w), new Pinball<T>(0.3, w), new EpsilonInsensitive<T>(1, w),
            new Maximum<T>(w), new SumOfLargest<T>(2, w), new LogBarrier<T>(w), new NegativeEntropy<T>(w), new KullbackLeibler<T>(Three, w),
        ];
        Assert.All(penalties, f =>
        {
            T[] v = Narrow<T>(0, 0.1, 7), x = new T[3];
            f.Prox(v, T.CreateChecked(step), x);
            Assert.Equal(v, x);
        });
    }

    [Fact]
    public void AFarTargetDoesNotAbsorbASmallStep()
    {
        AssertProx(new Pinball<T>(0.25, Narrow<T>(1e20, -1e20)), [1, 1], [1.25, 0.25]);
        AssertProx(new EpsilonInsensitive<T>(1, Narrow<T>(1e20, -1e20), 0.5), [1, 1], [1.5, 0.5]);
        AssertProx(new Hinge<T>(Narrow<T>(1, -1), 1e-20), [0, 0], [1e-20, -1e-20]);
    }

    [Fact]
    public void LogarithmicProxesAreRightAtEveryScale()
    {
        double[] scales = [1e-30, 1e-12, 1e-3, 1, 40, 1e9, 1e30], ratios = [.. Each(41, k => (k - 20) / 4.0), -50, 12, 30, 70, 1e3, 1e6];
        foreach ((double t, double b) in scales.SelectMany(t => scales.Select(b => (t, b))))
        {
            T[] v = Narrow<T>([.. ratios.Select(ratio => ratio * t), 0, b, 1]), target = Narrow<T>(Each(v.Length, _ => b)), weights = Narrow<T>(Each(v.Length, _ => t)), x = new T[v.Length];
            foreach ((IProxFunction<T> f, Reference reference) in ((IProxFunction<T>, Reference)[])[(new KullbackLeibler<T>(target, weights), Reference.KullbackLeibler(target.Wide(), weights.Wide())), (new LogBarrier<T>(weights), Reference.LogBarrier(weights.Wide()))])
            {
                f.Prox(v, T.One, x);
                double[] expected = reference.Prox!(v.Wide(), Each(v.Length, _ => 1));

                // An exponential magnifies the rounding of its argument, and the least numbers have few digits.
                Assert.All(x.Wide(), (entry, j) => AssertNear(expected[j], entry, (8 * Epsilon<T>() * expected[j] * (1 + (Math.Abs(v.Wide()[j]) / (t + expected[j])))) + 1e-37, $"v = {v[j]}, t = {t}, b = {b}"));
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void ALongGentleRampIsOnlyShiftedOntoTheSimplex(int slope)
    {
        const int N = 5000;
        T[] v = Narrow<T>(Each(N, j => slope * j / 1024.0)), x = new T[N];
        new Simplex<T>(3 * N).Prox(v, T.One, x);
        AssertNear(Each(N, j => 3 + (slope * (j - ((N - 1) / 2.0)) / 1024)), x.Wide(), 64 * Epsilon<T>(), "the projection");
    }

    [Fact]
    public void LongProjectionsKeepTheirSums()
    {
        const int N = 100_000;
        var random = new Random(1);
        foreach (Func<int, double> entry in (Func<int, double>[])[_ => random.NextDouble(), j => (double)j / N, j => -(double)j / N, _ => 0.1, j => j % 2 == 0 ? 0.1 : -0.3])
        {
            T[] v = Narrow<T>(Each(N, entry)), x = new T[N];
            foreach (IProxFunction<T> set in (IProxFunction<T>[])[new Simplex<T>(), new L1Ball<T>(1), new CappedSimplex<T>(0.001), new Monotone<T>()])
            {
                set.Prox(v, T.One, x);
                Assert.Equal(0, set.Value(x));
                (double expected, double actual) = set is Monotone<T> ? (Pairwise(v.Wide()) / N, Pairwise(x.Wide()) / N) : (1, Pairwise([.. x.Wide().Select(Math.Abs)]));

                // Without vector hardware, a whole block of a sum is added in one lane.
                AssertNear(expected, actual, LaneLoop.SumBlock / 2 * Epsilon<T>(), set.GetType().Name);
            }
        }
    }

    [Fact]
    public void SlopesAtInfinityFollowTheDomain()
    {
        T[] up = Narrow<T>(1, 0), down = Narrow<T>(-1, 0), weights = Narrow<T>(0, 1);
        foreach (IFunction<T> f in (IFunction<T>[])[new LogBarrier<T>(1), new NegativeEntropy<T>(weights), new KullbackLeibler<T>(Two, weights)])
        {
            Assert.Equal((0, double.PositiveInfinity), (f.SlopeAtInfinity(up), f.SlopeAtInfinity(down)));
        }

        Assert.Equal(double.PositiveInfinity, new KullbackLeibler<T>(weights, weights).SlopeAtInfinity(up));
        Assert.Equal((1, double.PositiveInfinity), (new ElasticNet<T>(Two, weights).SlopeAtInfinity(down), new ElasticNet<T>(Two, weights).SlopeAtInfinity(Two)));
    }

    private static double Pairwise(ReadOnlySpan<double> values) => values.Length == 1 ? values[0] : Pairwise(values[..(values.Length / 2)]) + Pairwise(values[(values.Length / 2)..]);

    private static void AssertProx(IProxFunction<T> f, double[] v, double[] expected)
    {
        T[] x = Narrow<T>(v);
        f.Prox(x, T.One, x);
        AssertNear(expected, x.Wide(), 4 * Epsilon<T>() * expected.Max(Math.Abs), f.GetType().Name);
        Assert.True(double.IsFinite(f.Value(x)));
    }
}
