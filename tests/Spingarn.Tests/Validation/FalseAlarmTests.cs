using System.Numerics;

namespace Spingarn.Tests.Validation;

/// <summary>Correct functions pass, however they round.</summary>
public sealed class FalseAlarmTests
{
    [Theory]
    [InlineData(1, 1, 0, 1)]
    [InlineData(1, 1e5, 50, 1)]
    [InlineData(2, 1, 1e6, 1)]
    [InlineData(7, 1, 0, 1)]
    [InlineData(40, 1, 0, 1)]
    [InlineData(7, 1e6, 0, 1)]
    [InlineData(7, 1e-6, 0, 1)]
    [InlineData(7, 1e3, 1e4, 1e-3)]
    [InlineData(3, 1, 0, 1e-6)]
    [InlineData(3, 1, 0, 1e6)]
    public void BuiltInFunctions(int n, double size, double offset, double scale)
    {
        AssertBuiltInsPass<double>(n, size, offset, scale);
        AssertBuiltInsPass<float>(n, size, offset, scale);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(30)]
    public void FormulasWithConstantsKinksAndDomains(int n)
    {
        AssertFormulasPass<double>(n);
        AssertFormulasPass<float>(n);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 1)]
    [InlineData(1, 100)]
    [InlineData(5, 100)]
    [InlineData(2, 30)]
    [InlineData(30, 300)]
    [InlineData(3, 1000)]
    public void AValueThatCancels(int n, float width) => AssertPasses(Formulas.Smooth<float>(
        x => width * width * (MathF.Sqrt(1 + (float)(x * x / width / width)) - 1), x => x / Math.Sqrt(1 + (x * x / width / width)), 1, n).Validate());

    private static void AssertPasses(ValidationReport report) => Assert.True(report.IsValid, report.ToString());

    private static void AssertFormulasPass<T>(int n)
        where T : unmanaged, IFloatingPointIeee754<T> => Assert.All(
            [
                Formulas.Smooth<T>(x => 1e9 + (x * x / 2), x => x, 1, n),
                Formulas.Smooth<T>(x => (1e7 * x) + (x * x / 2), x => 1e7 + x, 1, n),
                Formulas.Smooth<T>(x => x * Math.Log(x), x => Math.Log(x) + 1, null, n),
                Formulas.Smooth<T>(x => -Math.Log(1 - (x * x)), x => 2 * x / (1 - (x * x)), null, n),
                Formulas.Smooth<T>(Math.Exp, Math.Exp, null, n),
                Formulas.Smooth<T>(x => Math.Log(1 + Math.Exp(x)), x => 1 / (1 + Math.Exp(-x)), 0.25, n),
                Formulas.Smooth<T>(x => Math.Abs(x) < 0.01 ? 50 * x * x : Math.Abs(x) - 0.005, x => Math.Clamp(100 * x, -1, 1), 100, n),
                Formulas.Smooth<T>(x => Math.Pow(Math.Max(1 - x, 0), 2), x => -2 * Math.Max(1 - x, 0), 2, n),
                Formulas.Prox<T>(Formulas.Shrink, x => 1e9 + Math.Abs(x), n),
                Formulas.Prox<T>((v, step) => (v + Math.Sqrt((v * v) + (4 * step))) / 2, x => -Math.Log(x), n),
                Formulas.Prox<T>((v, step) => Math.Max(v - step, 0), x => x < 0 ? double.PositiveInfinity : x, n),
                Formulas.Prox<T>((v, _) => Math.Max(v, 0), null, n),
            ],
            problem => AssertPasses(problem.Validate()));

    private static void AssertBuiltInsPass<T>(int n, double size, double offset, double scale)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(n);
        T[] Vector(int length, Func<double, double> shape) => [.. Enumerable.Range(0, length).Select(_ => T.CreateChecked(shape((2 * random.NextDouble()) - 1)))];

        // The columns of A span four orders of magnitude, and P has rank one.
        int rows = (3 * n) + 2;
        T[,] a = new T[rows, n], p = new T[n, n];
        for (int j = 0; j < n; j++)
        {
            T[] column = Vector(rows, u => u * size * Math.Pow(10, (j % 5) - 2));
            for (int i = 0; i < rows; i++)
            {
                a[i, j] = column[i];
            }

            for (int i = 0; i < n; i++)
            {
                p[i, j] = T.CreateChecked(Math.ScaleB(((i % 3) - 1) * ((j % 3) - 1), Math.ILogB(size)));
            }
        }

        Problem<T> problem = new Problem<T>(n)
            .AddSmooth(new LeastSquares<T>(a, Vector(rows, u => offset + u)), "LeastSquares")
            .AddSmooth(new Logistic<T>(a, Vector(rows, u => u < 0 ? -1 : 1)), "Logistic")
            .AddSmooth(new Quadratic<T>(p, Vector(n, u => offset + u)), "Quadratic")
            .AddSmooth(new Linear<T>(Vector(n, u => size * u)), "Linear")
            .AddSmooth(new SquaredDistance<T>(Vector(n, u => offset + u), size), "SquaredDistance")
            .AddProx(new L1Norm<T>(size), "L1Norm")
            .AddProx(new TotalVariation<T>(size), "TotalVariation")
            .AddProx(new Box<T>(offset - size, offset + size), "Box")
            .AddProx(new L2Ball<T>(size + (offset * Math.Sqrt(n)), Vector(n, u => offset + u)), "L2Ball")
            .AddProx(new Simplex<T>(size), "Simplex");

        AssertPasses(problem.Validate(scale: scale));
        AssertPasses(problem.Validate(Vector(n, u => offset + u), scale));
    }
}
