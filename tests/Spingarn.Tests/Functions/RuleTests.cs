using System.Numerics;
using static Spingarn.FunctionTraits;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

public sealed class RulesInFloat : RuleTests<float>;

public sealed class RulesInDouble : RuleTests<double>;

/// <summary>What rules refuse and promise, and every rule around every other.</summary>
public abstract class RuleTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int N = 5;

    private static readonly T[] Two = Narrow<T>(1, 2);
    private static readonly T[] Offset = Narrow<T>(0.3, -7.1, 11.3, 0.01, -2);
    private static readonly L1Norm<T> Kink = new(0.7);
    private static readonly Box<T> Cone = new(0, double.PositiveInfinity);
    private static readonly L2Ball<T> Ball = new(0.3);

    private static readonly Dictionary<string, Action> Mistakes = new()
    {
        ["Scaled: factor is -2"] = () => _ = new Scaled<T>(Kink, -2),
        ["ScaledSmooth: factor is NaN"] = () => _ = new ScaledSmooth<T>(new Linear<T>(Two), double.NaN),
        ["Translated: shift has 5 entries; it must have 2"] = () => _ = new Translated<T>(new L1Norm<T>(Two), Offset),
        ["Translated: shift is empty"] = () => _ = new Translated<T>(Kink, []),
        ["TranslatedSmooth: shift has 5 entries"] = () => _ = new TranslatedSmooth<T>(new Linear<T>(Two), Offset),
        ["Tilted: c[0] is Infinity"] = () => _ = new Tilted<T>(Kink, [T.PositiveInfinity]),
        ["Regularized: center has 5 entries"] = () => _ = new Regularized<T>(new L1Norm<T>(Two), 1, Offset),
        ["DiagonalPrecomposition: diagonal[1] is 0"] = () => _ = new DiagonalPrecomposition<T>(Kink, [T.One, T.Zero]),
        ["DiagonalPrecomposition: diagonal has entries of different sizes, and DistanceToSet"] = () => _ = new DiagonalPrecomposition<T>(new DistanceToSet<T>(Ball), Two),
        ["OrthogonalPrecomposition: q has rows 1 and 0 with the product 4"] = () => _ = new OrthogonalPrecomposition<T>(Kink, Table<T>(2, 2, (r, c) => r == c ? 1 : 2)),
        ["OrthogonalPrecomposition: q has rows 0 and 0"] = () => _ = new OrthogonalPrecomposition<T>(Kink, Table<T>(3, 2, (r, c) => r == c ? 1 : 0)),
        ["OrthogonalPrecomposition: q's mean squared row length is 0"] = () => _ = new OrthogonalPrecomposition<T>(Kink, new T[2, 2]),
        ["OrthogonalPrecomposition: q has 3 rows; it must have 2"] = () => _ = new OrthogonalPrecomposition<T>(new L1Norm<T>(Two), new T[3, 3]),
        ["SeparableSum: parts is empty"] = () => _ = new SeparableSum<T>(3),
        ["SeparableSum: dimension is 0"] = () => _ = new SeparableSum<T>(0, (Kink, ..)),
        ["SeparableSum: parts[0] has the slice 1..^0, which overlaps"] = () => _ = new SeparableSum<T>(3, (Kink, 1..), (Ball, ..2)),
        ["SeparableSum: parts[0] has the slice 1..4, which lies outside"] = () => _ = new SeparableSum<T>(3, (Kink, 1..4)),
        ["SeparableSum: parts[0] has the slice 1..1, which is empty"] = () => _ = new SeparableSum<T>(3, (Kink, 1..1)),
        ["SeparableSum: parts[0] has the slice 0..3, which must have the 2 entries"] = () => _ = new SeparableSum<T>(3, (new L1Norm<T>(Two), 0..3)),
        ["Conjugate: function is ProxFunction"] = () => _ = new Conjugate<T>(new ProxFunction<T>((v, _, result) => v.CopyTo(result))),
        ["MoreauEnvelope: smoothing is 0"] = () => _ = new MoreauEnvelope<T>(Kink, 0),
        ["DistanceToSet: set is L1Norm"] = () => _ = new DistanceToSet<T>(Kink),
        ["SquaredDistanceToSet: set is Tilted"] = () => _ = new SquaredDistanceToSet<T>(new Tilted<T>(Ball, Two)),
    };

    // Null where a rule does not apply.
    private static readonly Dictionary<string, Func<IProxFunction<T>, IProxFunction<T>?>> Wrappers = new()
    {
        ["Scaled"] = f => new Scaled<T>(f, 1.7),
        ["Scaled by zero"] = f => new Scaled<T>(f, 0),
        ["Translated"] = f => new Translated<T>(f, Offset),
        ["Tilted"] = f => new Tilted<T>(f, Offset),
        ["Regularized"] = f => new Regularized<T>(f, 0.6, Offset),
        ["DiagonalPrecomposition"] = f => new DiagonalPrecomposition<T>(f, Narrow<T>(Each(N, j => f.Traits.HasFlag(DiagonalSteps) ? Reference.Stretch(j) : -1.3))),
        ["OrthogonalPrecomposition"] = f => new OrthogonalPrecomposition<T>(f, Table<T>(N, N, (r, c) => Reference.Cosine(r, c, N))),
        ["OrthogonalPrecomposition, wide"] = f => f.Dimension is null ? new OrthogonalPrecomposition<T>(f, Table<T>(3, N, (r, c) => Reference.Cosine(r, c, N))) : null,
        ["SeparableSum"] = f => f.Dimension is null ? new SeparableSum<T>(N, (f, 2..), (Ball, ..1)) : new SeparableSum<T>(N, (f, ..)),
        ["Conjugate"] = f => (f.Traits & (Homogeneous | KnownConjugate)) != 0 ? new Conjugate<T>(f) : null,
        ["DistanceToSet"] = f => f.IsConstraint ? new DistanceToSet<T>(f, 0.8) : null,
        ["SquaredDistanceToSet"] = f => f.IsConstraint ? new SquaredDistanceToSet<T>(f, 0.8) : null,
    };

    public static TheoryData<string> Messages => [.. Mistakes.Keys];

    public static TheoryData<string> Outer => [.. Wrappers.Keys];

    [Theory]
    [MemberData(nameof(Messages))]
    public void BadParameterIsNamed(string message)
    {
        ArgumentException error = Assert.Throws<ArgumentException>(Mistakes[message]);
        Assert.StartsWith(message, error.Message, StringComparison.Ordinal);
        Assert.Contains($": {error.ParamName}", message, StringComparison.Ordinal);
    }

    [Fact]
    public void NullFunctionIsNamed()
    {
        Assert.Throws<ArgumentNullException>("function", () => new Translated<T>(null!, Two));
        Assert.Throws<ArgumentNullException>("set", () => new DistanceToSet<T>(null!));
        Assert.Throws<ArgumentNullException>("parts", () => new SeparableSum<T>(2, (null!, ..)));
    }

    [Theory]
    [MemberData(nameof(Outer))]
    public void RulesOfRulesKeepTheContract(string outer)
    {
        var draw = new Draw<T>(N);
        IProxFunction<T>[] leaves = [Kink, Cone, Ball, new Simplex<T>(), new TotalVariation<T>(0.4), new SquaredDistance<T>(Offset)];
        List<string> faults = [];
        foreach ((IProxFunction<T> leaf, string middle) in leaves.SelectMany(_ => Wrappers.Keys, (leaf, middle) => (leaf, middle)))
        {
            if (Wrappers[middle](new Strict(leaf)) is { } inner && Wrappers[outer](inner) is { } rule)
            {
                var f = new Specimen<T>(rule, new(), []);
                foreach ((T[] v, T[] steps) in draw.Points(1e4).SelectMany(_ => f.Steps(draw).Take(3), (v, steps) => (v, steps)))
                {
                    if (Fault(f, v, steps, draw) is string fault)
                    {
                        faults.Add($"{middle} of {leaf.GetType().Name} from {v[0]} with step {steps[0]}: {fault}");
                        break;
                    }
                }
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public void TraitsAreThoseThatStayTrue()
    {
        static FunctionTraits Of(IFunction<T> f) => f.Traits;
        const FunctionTraits OfKink = Separable | NonNegative | Homogeneous | KnownConjugate;
        Assert.Equal(OfKink, Of(new Scaled<T>(Kink, 2)));
        Assert.Equal(OfKink & ~Homogeneous, Of(new Translated<T>(Kink, Two)));
        Assert.Equal(OfKink & ~NonNegative, Of(new Tilted<T>(Kink, Two)));
        Assert.Equal(OfKink & ~Separable, Of(new OrthogonalPrecomposition<T>(Kink, Table<T>(1, 2, (_, _) => 1))));
        Assert.Equal(DiagonalSteps | NonNegative | KnownConjugate, Of(new SeparableSum<T>(4, (Kink, ..2), (Ball, 2..))));
        Assert.Equal(DiagonalSteps | Homogeneous | KnownConjugate, Of(new Conjugate<T>(Ball)));
        Assert.Equal(NonNegative | KnownConjugate, Of(new SquaredDistanceToSet<T>(Ball)));
        Assert.Equal(NonNegative, Of(new MoreauEnvelope<T>(Ball, 1)));
    }

    [Fact]
    public void RuleFollowsItsInnerFunction()
    {
        var norm = new L1Norm<T>(1);
        var net = new Regularized<T>(norm, 0);
        IProxFunction<T> dual = new Conjugate<T>(new Scaled<T>(net, 2));
        Assert.Equal((true, null, double.PositiveInfinity), (dual.IsConstraint, dual.Dimension, dual.Value(Narrow<T>(1, 4))));
        norm.SetWeight(Two);
        Assert.Equal((true, 2, 0), (dual.IsConstraint, dual.Dimension, dual.Value(Narrow<T>(1, 4))));
        net.Weight = 1;
        Assert.Equal((false, 1), (dual.IsConstraint, dual.Value(Narrow<T>(1, 6))));
    }

    [Fact]
    public void ZeroFactorKeepsADomain()
    {
        var f = new Scaled<T>(new Tilted<T>(Cone, Two), 0);
        T[] x = Narrow<T>(-3, 5);
        Assert.Equal(double.PositiveInfinity, f.Value(x));
        f.Prox(x, T.One, x);
        Assert.Equal([0, 5, 0], x.Wide().Append(f.Value(x)));
    }

    [Fact]
    public void ConjugateOfABallHasNoNaNAtZero()
    {
        var x = new T[2];
        Assert.All((double[])[0, 1], radius =>
        {
            new Conjugate<T>(new L2Ball<T>(radius)).Prox(x, T.One, x);
            Assert.Equal([0, 0], x.Wide());
        });
    }

    [Fact]
    public void SlopesAndBoxesAreTransformed()
    {
        IFunction<T> level = new Tilted<T>(new L1Norm<T>(0.1), Narrow<T>(-0.1, 0.1)), sum = new SeparableSum<T>(2, (new Translated<T>(Kink, [T.One]), ..1), (Ball, 1..));
        Assert.Equal(0, level.SlopeAtInfinity(Narrow<T>(0.3, -0.7)));
        Assert.Equal(Kink.Value([T.One]), sum.SlopeAtInfinity(Narrow<T>(1, 0)));
        Assert.Equal(double.PositiveInfinity, sum.SlopeAtInfinity(Two));

        double[] lower = [-100, -100], upper = [100, 1];
        ((IFunction<T>)new DiagonalPrecomposition<T>(new Translated<T>(new Box<T>(0, 2), Two), Narrow<T>(-0.5, 4))).Confine(0, lower, upper);
        Assert.Equal([-6, 0.5, -2, 1], lower.Concat(upper));
    }

    [Fact]
    public void SmoothFunctionIsScaledTranslatedAndSliced()
    {
        var fit = new LeastSquares<T>(Table<T>(2, 2, (r, c) => r == c ? 2 : 0), Two);
        var f = new ScaledSmooth<T>(new TranslatedSmooth<T>(fit, Narrow<T>(3, -4)), 3);
        var hessian = new double[4];
        f.HessianOf()!.Value.AddTo(hessian, 2, 2);
        Assert.Equal([12, 0, 0, 12], hessian);

        var x = new T[3];
        Expect.Status(SolveStatus.Converged, new Problem<T>(3).AddSmooth(f, LinearMap.Slice<T>(3, 1, 2)).AddProx(new SeparableSum<T>(3, (new Box<T>(7, 7), ..1))), x);
        AssertNear([7, 3.5, -3], x.Wide(), 1e-2, "the solution");
    }

    [Theory]
    [InlineData(Method.Accelerated)]
    [InlineData(Method.Plain)]
    public void SolveWithRulesAllocatesNothing(Method method)
    {
        Solver<T> solver = new Problem<T>(N).AddSmooth(new ScaledSmooth<T>(new SquaredDistance<T>(Offset), 2)).AddSmooth(new MoreauEnvelope<T>(Kink, 1))
            .AddProx(new SeparableSum<T>(N, (new Translated<T>(Kink, Two), ..2), (new Conjugate<T>(Ball), 2..))).CreateSolver();
        (T[] x, SolveOptions options) = (new T[N], new() { Method = method });
        Assert.Equal(SolveStatus.Converged, solver.Solve(x, options).Status);
        Expect.NoAllocation(() => solver.Solve(x, options));
    }

    [Fact]
    public void PenaltyWhoseDomainMissesABoxIsNotSolved()
    {
        Problem<T> problem = new Problem<T>(2).AddSmooth(new SquaredDistance<T>(Two)).AddProx(new Tilted<T>(Cone, Two)).AddProx(new Box<T>(-2, -1));
        Assert.NotEqual(SolveStatus.Converged, problem.CreateSolver().Solve(new T[2], new() { MaxIterations = 500 }).Status);
    }

    // The prox has a finite value, comes back from its subgradient, is no worse than a rival, and meets Fenchel and Young.
    private static string? Fault(Specimen<T> f, T[] v, T[] steps, Draw<T> draw)
    {
        T[] point = f.Prox(v, steps), rival = f.Prox(draw.Vector(j => double.CreateChecked(point[j]) + draw.Uniform()), steps), lengths = new T[N], forces = new T[N];
        double[] x = point.Wide(), lambda = steps.Wide(), s = Each(N, j => double.CreateChecked(v[j] - point[j]) / lambda[j]);
        bool hasSizes = f.Proximal.InnerSizes(lengths, forces);
        double reach = Norm(x) + Norm(v.Wide()) + (hasSizes ? Norm(lengths.Wide()) + (lambda.Max() * Norm(forces.Wide())) : 0), value = f.Value(point);
        double rounding = 256 * Epsilon<T>() * (Math.Abs(value) + ((reach + 20) * (Norm(s) + (reach / lambda.Min()) + 20)));
        double conjugate = f.Function.Traits.HasFlag(KnownConjugate) ? f.Proximal.Conjugate(Narrow<T>(s), f.Scratch(N)) : double.PositiveInfinity;
        double[] lower = draw.Repeat(double.NegativeInfinity), upper = draw.Repeat(double.PositiveInfinity);
        f.Function.Confine(value + rounding, lower, upper);
        return !double.IsFinite(value) || (f.Proximal.IsConstraint && value != 0) || (f.Function.Traits.HasFlag(NonNegative) && value < 0) ? $"the value is {value}"
            : !(Norm(Minus(x, f.Prox(draw.Vector(j => x[j] + (lambda[j] * s[j])), steps).Wide())) <= 64 * Epsilon<T>() * reach) ? "not repeatable"
            : !(f.Value(rival) - value >= Dot(s, Minus(rival.Wide(), x)) - rounding) ? "not a subgradient"
            : !double.IsPositiveInfinity(conjugate) && !(Math.Abs(value + conjugate - Dot(s, x)) <= rounding) ? $"the conjugate is {conjugate}"
            : x.Where((entry, j) => Math.Max(lower[j] - entry, entry - upper[j]) > 64 * Epsilon<T>() * (reach + 20)).Any() ? "outside its box" : null;
    }

    // A user's function that relies on all that the contract guarantees.
    private sealed class Strict(IProxFunction<T> f) : IProxFunction<T>
    {
        public bool IsConstraint => f.IsConstraint;

        public int? Dimension => f.Dimension;

        public FunctionTraits Traits => f.Traits;

        public int ScratchLength(int dimension) => f.ScratchLength(dimension) + 50;

        public double Value(ReadOnlySpan<T> x, Span<T> scratch) => f.Value(x, Use(x, [], scratch));

        public double Conjugate(ReadOnlySpan<T> y, Span<T> scratch) => f.Conjugate(y, Use(y, [], scratch));

        public void Confine(double level, Span<double> lower, Span<double> upper) => f.Confine(level, lower, upper);

        public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch) => f.Prox(v, step, result, Use(v, result, scratch));

        public void DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) => f.DiagonalProx(v, steps, result, Use(v, result, scratch));

        private Span<T> Use(ReadOnlySpan<T> v, Span<T> result, Span<T> scratch)
        {
            Assert.True(scratch.Length >= ScratchLength(v.Length) && !v.Overlaps(result) && !scratch.Overlaps(result));
            scratch.Fill(T.NaN);
            return scratch;
        }
    }
}
