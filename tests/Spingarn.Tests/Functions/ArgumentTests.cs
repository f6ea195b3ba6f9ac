using System.Numerics;
using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

/// <summary>A bad argument is refused with the function, the argument and the index.</summary>
public abstract class ArgumentTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly T[] Two = Narrow<T>(1, 1);
    private static readonly T[] Three = Narrow<T>(1, 1, 1);
    private static readonly T[,] Square = Table<T>(2, 2, (r, c) => r == c ? 1 : 0);
    private static readonly T[,] Spoiled = Table<T>(2, 3, (r, c) => (r, c) == (1, 2) ? double.NaN : 1);

    private static readonly Dictionary<string, Action> Mistakes = new()
    {
        ["SquaredDistance: center is empty"] = () => _ = new SquaredDistance<T>([]),
        ["SquaredDistance: center[1] is Infinity"] = () => _ = new SquaredDistance<T>([T.One, T.PositiveInfinity]),
        ["SquaredDistance: center has 3 entries; it must have 2"] = () => new SquaredDistance<T>(Two).SetCenter(Three),
        ["SquaredDistance: weight is NaN"] = () => _ = new SquaredDistance<T>(Two, double.NaN),
        ["LeastSquares: a[1, 2] is NaN"] = () => _ = new LeastSquares<T>(Spoiled, Two),
        ["LeastSquares: a is empty"] = () => _ = new LeastSquares<T>(new T[0, 2], []),
        ["LeastSquares: b has 3 entries; it must have 2"] = () => _ = new LeastSquares<T>(Square, Three),
        ["Logistic: a[1, 2] is NaN"] = () => _ = new Logistic<T>(Spoiled, Two),
        ["Logistic: labels[1] is 0; it must be 1 or -1"] = () => _ = new Logistic<T>(Square, [T.One, T.Zero]),
        ["Logistic: labels has 3 entries"] = () => _ = new Logistic<T>(Square, Three),
        ["Quadratic: p[1, 2] is NaN"] = () => _ = new Quadratic<T>(Spoiled, Two),
        ["Quadratic: p is 2 × 3; it must be square"] = () => _ = new Quadratic<T>(new T[2, 3], Two),
        ["Quadratic: q has 3 entries"] = () => _ = new Quadratic<T>(Square, Three),
        ["Linear: c[0] is NaN"] = () => _ = new Linear<T>([T.NaN]),
        ["Linear: c has 3 entries"] = () => new Linear<T>(Two).SetCoefficients(Three),
        ["L1Norm: weight[1] is -2"] = () => _ = new L1Norm<T>(Narrow<T>(1, -2)),
        ["L1Norm: weight has 3 entries"] = () => new L1Norm<T>(Two).SetWeight(Three),
        ["Box: lower[1] is 2 and upper[1] is 1"] = () => _ = new Box<T>(Narrow<T>(0, 2), Two),
        ["Box: lower is Infinity and upper is Infinity"] = () => _ = new Box<T>(double.PositiveInfinity, double.PositiveInfinity),
        ["Box: upper has 3 entries"] = () => _ = new Box<T>(Two, Three),
        ["L2Ball: radius is Infinity"] = () => _ = new L2Ball<T>(double.PositiveInfinity),
        ["L2Ball: center has 3 entries"] = () => new L2Ball<T>(1, Two).SetCenter(Three),
        ["Simplex: total is -1"] = () => _ = new Simplex<T>(-1),
        ["Simplex: v is empty"] = () => new Simplex<T>().Prox([], T.One, []),
        ["TotalVariation: weight is -0.5"] = () => _ = new TotalVariation<T>(-0.5),
    };

    public static TheoryData<string> Messages => [.. Mistakes.Keys];

    public static TheoryData<string> Names => Catalog<T>.Names<IFunction<T>>();

    [Theory]
    [MemberData(nameof(Messages))]
    public void BadParameterIsNamed(string message) => AssertRefused(message, Mistakes[message]);

    [Theory]
    [MemberData(nameof(Names))]
    public void BadCallIsNamed(string name)
    {
        Draw<T> draw = Catalog<T>.Draw(name, 3);
        (IFunction<T> f, string owner, int n) = (Catalog<T>.Make(name, draw).Function, name.Split(',')[0], draw.Length);
        T[] right = draw.Vector(_ => 1), wrong = new T[n + 1];
        if (f.Dimension is not null)
        {
            AssertRefused($"{owner}: x has {n + 1} entries; it must have {n}", () => f.Value(wrong));
        }

        if (f is ISmoothFunction<T> smooth)
        {
            AssertRefused($"{owner}: gradient has {n + 1} entries", () => smooth.ValueAndGradient(right, wrong));
            AssertRefused($"{owner}: {(f.Dimension is null ? "gradient" : "x")} has", () => smooth.Gradient(wrong, right));
        }

        if (f is IProxFunction<T> proximal)
        {
            AssertRefused($"{owner}: result has {n + 1} entries", () => proximal.Prox(right, T.One, wrong));
            AssertRefused($"{owner}: step is -1", () => proximal.Prox(right, T.NegativeOne, new T[n]));
        }
    }

    [Fact]
    public void NullMatrixIsNamed()
    {
        Assert.Throws<ArgumentNullException>("a", () => new LeastSquares<T>((T[,])null!, Two));
        Assert.Throws<ArgumentNullException>("p", () => new Quadratic<T>((MathNet.Numerics.LinearAlgebra.Matrix<T>)null!, Two));
    }

    private static void AssertRefused(string message, Action mistake)
    {
        ArgumentException error = Assert.Throws<ArgumentException>(mistake);
        Assert.StartsWith(message, error.Message, StringComparison.Ordinal);
        Assert.Contains($": {error.ParamName}", message, StringComparison.Ordinal);
    }
}
