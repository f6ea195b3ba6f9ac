using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

public sealed class SetInFloat : SetTests<float>;

public sealed class SetInDouble : SetTests<double>;

/// <summary>Bad arguments, closed forms and hard points of the sets and of the functions of matrices.</summary>
public abstract class SetTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Eps = Epsilon<T>();
    private static readonly double Largest = double.CreateChecked(T.BitDecrement(T.PositiveInfinity));
    private static readonly double[] Scales = [1, Draw<T>.Huge, 1 / Draw<T>.Huge];
    private static readonly T[] Two = Narrow<T>(1, 1);
    private static readonly T[,] Dependent = Table<T>(4, 3, (r, c) => r == 0 ? c * c : c + 1);

    private static readonly Dictionary<string, Action> Mistakes = new()
    {
        ["Point: coordinates[1] is Infinity"] = () => _ = new Point<T>([T.One, T.PositiveInfinity]),
        ["Point: coordinates has 1 entries; it must have 2"] = () => new Point<T>(Two).SetCoordinates([T.One]),
        ["LInfinityBall: center is empty"] = () => _ = new LInfinityBall<T>(1, []),
        ["HalfSpace: normal is 0"] = () => _ = new HalfSpace<T>(new T[2], 1),
        ["HalfSpace: offset is Infinity"] = () => _ = new HalfSpace<T>(Two, double.PositiveInfinity),
        ["Hyperplane: normal is empty"] = () => _ = new Hyperplane<T>([], 1),
        ["Hyperplane: offset is NaN"] = () => new Hyperplane<T>(Two, 1).Offset = double.NaN,
        ["Slab: lower is 2 and upper is 1"] = () => _ = new Slab<T>(Two, 2, 1),
        ["Slab: normal has 1 entries"] = () => new Slab<T>(Two, 0, 1).SetNormal([T.One]),
        ["AffineSet: a[0, 1] is NaN"] = () => _ = new AffineSet<T>(new[,] { { T.One, T.NaN } }, [T.One]),
        ["AffineSet: b has 2 entries; it must have 4"] = () => _ = new AffineSet<T>(Dependent, Two),
        ["AffineSet: b[2] is 2; the equations are inconsistent"] = () => _ = new AffineSet<T>(Dependent, Narrow<T>(5, 1, 2, 1)),
        ["AffineSet: b[0] is 1; the equations are inconsistent"] = () => _ = new AffineSet<T>(new T[1, 2], [T.One]),
        ["SecondOrderCone: size is 0; it must be at least 1"] = () => _ = new SecondOrderCone<T>(0),
        ["RotatedSecondOrderCone: size is 1; it must be at least 2"] = () => _ = new RotatedSecondOrderCone<T>(1),
        ["ExponentialCone: count is 0"] = () => _ = new ExponentialCone<T>(0),
        ["PositiveSemidefiniteCone: order is 65536"] = () => _ = new PositiveSemidefiniteCone<T>(65536),
        ["NuclearNorm: rows is -1"] = () => _ = new NuclearNorm<T>(-1, 2),
        ["NuclearNorm: columns is 0"] = () => _ = new NuclearNorm<T>(2, 0),
        ["NegativeLogDeterminant: order is 0"] = () => _ = new NegativeLogDeterminant<T>(0),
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

    [Fact]
    public void ConesHaveTheirClosedFormsAtEveryScale()
    {
        foreach (double scale in Scales.Append(Largest / 4.5))
        {
            void Check(IProxFunction<T> cone, double[] v, double[] expected) => AssertProx(cone, Each(v.Length, j => scale * v[j]), Each(v.Length, j => scale * expected[j]));
            Check(new SecondOrderCone<T>(3, 3), [1, 3, 4, 3, 1, 2, -3, 1, 2], [3, 1.8, 2.4, 3, 1, 2, 0, 0, 0]);
            Check(new RotatedSecondOrderCone<T>(3, 2), [0, 0, 2, -1, 3, 0], [Math.Sqrt(0.5), Math.Sqrt(0.5), 1, 0, 3, 0]);
            Check(new ExponentialCone<T>(3), [1, 2, 0, -1, -2, 3, 1, 0, -1], [0, 1, 1, -1, 0, 3, 0, 0, 0]);
            Check(new PositiveSemidefiniteCone<T>(2), [1, 4, 0, 1], [1.5, 1.5, 1.5, 1.5]);
            Check(new PositiveSemidefiniteCone<T>(2), [3, 4, 4, 3], [3.5, 3.5, 3.5, 3.5]);
        }
    }

    [Fact]
    public void LengthOfANormalOrARowDoesNotMatter()
    {
        foreach (double scale in Scales)
        {
            AssertProx(new HalfSpace<T>(Narrow<T>(3 * scale, 4 * scale), 5 * scale), [3, 4], [0.6, 0.8]);
            AssertProx(new AffineSet<T>(CreateMatrix.DenseOfArray(Table<T>(2, 3, (r, c) => r == 0 ? scale : c == 0 ? 1 : 0)), Narrow<T>(3 * scale, 1)), [0, 2, 2], [1, 1, 1]);
        }
    }

    [Fact]
    public void FarPointAlongTheNormalLandsOnThePlane()
    {
        foreach (double far in (double[])[1e6, Draw<T>.Huge, Largest / 2])
        {
            foreach (IProxFunction<T> plane in (IProxFunction<T>[])[new Hyperplane<T>(Narrow<T>(1, 1, 1), 3), new AffineSet<T>(Table<T>(1, 3, (_, _) => 1), Narrow<T>(3))])
            {
                T[] x = Prox(plane, [far, far, far]);
                AssertNear(3, x.Wide().Sum(), 8 * Eps * Norm(x.Wide()), "the sum");
                Assert.Equal(0, plane.Value(x));
            }

            var origin = new Hyperplane<T>(Narrow<T>(3, 3, 3), 0);
            Assert.Equal(0, origin.Value(Prox(origin, [far, far, far])));
        }
    }

    [Fact]
    public void AffineSetTakesRoundedConsistentTargetsAndKeepsItsOwnWhenItRefuses()
    {
        var random = new Random(1);
        double[][] mix = Table<double>(30, 6, (_, _) => random.NextDouble() - 0.5).Wide(), columns = Table<double>(12, 6, (_, _) => random.NextDouble() - 0.5).Wide();
        T[,] a = Table<T>(30, 12, (r, c) => Dot(mix[r], columns[c]));
        double[] point = Each(12, j => Math.Sin(j)), b = Times(a.Wide(), point);
        var set = new AffineSet<T>(a, Narrow<T>(b));
        T[] before = Prox(set, new double[12]);
        AssertNear(b, Times(a.Wide(), before.Wide()), 16 * Eps * Norm(b), "the equations");
        Assert.True(Norm(before.Wide()) < 0.99 * Norm(point), "Rounding was taken for further equations.");

        b[17] += 0.01;
        Assert.StartsWith("AffineSet: b[17]", Assert.Throws<ArgumentException>(() => set.SetTarget(Narrow<T>(b))).Message, StringComparison.Ordinal);
        Assert.Equal(before, Prox(set, new double[12]));
    }

    [Fact]
    public void AffineSetOfAZeroMatrixIsEverything() => AssertProx(new AffineSet<T>(new T[2, 3], new T[2]), [1, -2, 3], [1, -2, 3]);

    [Fact]
    public void PlaneConfinesWhatOtherBoundsLeave()
    {
        double[] lower = [0, 1, double.NegativeInfinity], upper = [2, double.PositiveInfinity, 5];
        ((IFunction<T>)new Hyperplane<T>(Narrow<T>(1, 2, -1), 4)).Confine(0, lower, upper);
        AssertNear([0, 1, -2, 2, 4.5, 5], [.. lower, .. upper], 1e-13, "the box");
    }

    [Fact]
    public void SolvesEndInTheRightStatus()
    {
        Problem<T> Slope(params double[] c) => new Problem<T>(c.Length).AddSmooth(new Linear<T>(Narrow<T>(c)));
        Expect.Status(SolveStatus.Unbounded, Slope(-1, 0).AddProx(new HalfSpace<T>(Narrow<T>(0, 1), 1)), new T[2]);
        Expect.Status(SolveStatus.Unbounded, Slope(-1, 0.5, 0).AddProx(new SecondOrderCone<T>(3)), new T[3]);
        Expect.Status(SolveStatus.Infeasible, Slope(1, 1).AddProx(new NonNegative<T>()).AddProx(new Hyperplane<T>(Two, -1)), new T[2]);

        var x = new T[3];
        Expect.Status(SolveStatus.Converged, Slope(0, 0, 1).AddProx(new ExponentialCone<T>()).AddProx(new AffineSet<T>(Table<T>(2, 3, (r, c) => r == c ? 1 : 0), Two)), x);
        AssertNear([1, 1, Math.E], x.Wide(), typeof(T) == typeof(double) ? 1e-4 : 2e-2, "the least t");
    }

    [Fact]
    public void RotatedConeKeepsTheDigitsOfItsSmallSide() => AssertNear(5e-10, Prox(new RotatedSecondOrderCone<T>(3), [1e9, 0, 1]).Wide()[1], 8 * Eps * 5e-10, "q");

    [Fact]
    public void RotatedConeIsRepeatableUnderVeryUnequalSteps()
    {
        IProxFunction<T> cone = new RotatedSecondOrderCone<T>(3);
        var draw = new Draw<T>(3);
        for (int k = 0; k < 3000; k++)
        {
            T[] steps = draw.Steps()[2];
            T[] Project(T[] v)
            {
                var result = new T[3];
                cone.DiagonalProx(v, steps, result);
                return result;
            }

            ProxAssert.IsRepeatable(Project, draw.Vector(_ => draw.Uniform() * Math.Pow(100, draw.Uniform())), steps);
        }
    }

    // A point of the boundary plus a normal there projects onto that point.
    [Fact]
    public void ExponentialConeIsExactAlongItsWholeBoundary()
    {
        var cone = new ExponentialCone<T>();
        double[] sizes = [0, 1e-30, 1e-17, 1e-12, 1e-8, 1e-4, 0.3, 1], ratios = [0, 1e-9, 0.1, 0.5, 1, 1.7, 3, 8, 17, 30, 40, 100, 299, 301, 700, 1e4, 1e9, 1e17, 1e100];
        foreach ((double ratio, double a, double b, double scale) in from r in ratios from sign in (int[])[-1, 1] from a in sizes from b in sizes from s in Scales where a == 1 || b == 1 select (sign * r, a, b, s))
        {
            double decay = Math.Exp(-Math.Abs(ratio));
            double[] ray = ratio > 0 ? [ratio * decay, decay, 1] : [ratio, 1, decay], normal = ratio > 0 ? [1, 1 - ratio, -decay] : [decay, (1 - ratio) * decay, -1];
            double[] expected = Each(3, j => ray[j] / Norm(ray) * a * scale);
            AssertProx(cone, Each(3, j => expected[j] + (normal[j] / Norm(normal) * b * scale)), expected);
        }
    }

    // The projection is in the cone and orthogonal to the rest, and the rest is in the polar cone.
    [Fact]
    public void ExponentialConeSplitsPointsOfMixedMagnitudes()
    {
        var cone = new ExponentialCone<T>();
        var random = new Random(2);
        for (int k = 0; k < 20000; k++)
        {
            double spread = k % 3 == 0 ? 1 : k % 3 == 1 ? 10 : Math.Log10(Draw<T>.Huge);
            double[] v = Narrow<T>(Each(3, _ => random.Next(-4, 5) * Math.Pow(10, spread * ((2 * random.NextDouble()) - 1)))).Wide();
            T[] x = Prox(cone, v);
            double size = Math.Max(Norm(v), double.Epsilon);
            double[] near = Each(3, j => x.Wide()[j] / size), rest = Each(3, j => (v[j] / size) - near[j]);
            Assert.Equal(0, cone.Value(x));
            AssertNear(0, Dot(near, rest), 4 * Eps * (Norm(near) + Eps), "orthogonality");
            AssertNear(0, Norm(Prox(cone, rest).Wide()), 8 * Eps, "the polar part");
        }
    }

    [Fact]
    public void FunctionsOfMatricesHaveTheirClosedForms()
    {
        AssertProx(new NuclearNorm<T>(2, 3, 2), [0, 0, 5, -1, 0, 0], [0, 0, 3, 0, 0, 0], value: 6);
        AssertProx(new NuclearNorm<T>(2, 2, 0), [1, 2, 3, 4], [1, 2, 3, 4]);
        AssertProx(new NuclearNorm<T>(2, 2), [0, 0, 0, 0], [0, 0, 0, 0]);
        AssertProx(new NegativeLogDeterminant<T>(2, 2), [1, 3, -3, -1], [2, 0, 0, 1], value: -2 * Math.Log(2));
        AssertProx(new NegativeLogDeterminant<T>(2, 0), [1, 3, -3, -1], [1, 0, 0, 0]);
        Assert.Equal(double.PositiveInfinity, new NegativeLogDeterminant<T>(2).Value(Narrow<T>(2, 1, 0, 2)));
        Assert.Equal(double.PositiveInfinity, new PositiveSemidefiniteCone<T>(2).Value(Narrow<T>(2, 1, 0, 2)));
    }

    // Math.NET's decompositions meet repeated, vanishing and graded values here. The allowance is the checker's.
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(11)]
    [InlineData(50)]
    public void FunctionsOfMatricesAreRepeatableAndFiniteAtTheirProx(int order)
    {
        var random = new Random(order);
        Func<int, int, double>[] kinds =
        [
            (_, _) => random.NextDouble() - 0.5,
            (_, _) => 1,
            (r, c) => -Math.Sin(r + 1) * Math.Sin(c + 1),
            (r, c) => r == c ? 1 : 1e-9 * random.NextDouble(),
            (r, c) => (random.NextDouble() - 0.5) * Math.Pow(1e-4, r + c),
            (r, c) => (random.NextDouble() - 0.5) * Math.Pow(1e-4, (2 * order) - 2 - r - c),
            (r, c) => c == r + 1 ? 1 : 0,
        ];
        foreach ((Func<int, int, double> kind, double scale) in kinds.SelectMany(kind => Scales.Select(scale => (kind, scale))))
        {
            T[] v = Narrow<T>(Each(order * order, k => scale * kind(k / order, k % order))), steps = Narrow<T>(Each(v.Length, _ => scale));
            foreach (IProxFunction<T> f in (IProxFunction<T>[])[new PositiveSemidefiniteCone<T>(order), new NuclearNorm<T>(order, order, 0.25), new NegativeLogDeterminant<T>(order)])
            {
                ProxAssert.IsRepeatable(point => Prox(f, point.Wide(), scale), v, steps);
                Assert.True(double.IsFinite(f.Value(Prox(f, v.Wide(), scale))), $"{f} at kind {Array.IndexOf(kinds, kind)} and scale {scale}");
            }
        }
    }

    private static T[] Prox(IProxFunction<T> f, double[] v, double step = 1)
    {
        var result = new T[v.Length];
        f.Prox(Narrow<T>(v), T.CreateChecked(step), result);
        return result;
    }

    private static void AssertProx(IProxFunction<T> f, double[] v, double[] expected, double value = 0)
    {
        T[] x = Prox(f, v);
        AssertNear(expected, x.Wide(), 4 * Eps * v.Max(Math.Abs), $"{f} at {string.Join(", ", v)}");
        AssertNear(value, f.Value(x), 8 * Eps * Math.Abs(value), "the value");
    }
}
