using System.Numerics;

namespace Spingarn.Tests.Validation;

/// <summary>Problems whose one function, named Term, applies a formula to each coordinate.</summary>
internal static class Formulas
{
    public static double Shrink(double v, double step) => Math.CopySign(Math.Max(Math.Abs(v) - step, 0), v);

    public static Problem<T> Smooth<T>(Func<double, double> value, Func<double, double> derivative, double? lipschitz = null, int dimension = 5)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new Problem<T>(dimension).AddSmooth(new SmoothFunction<T>(x => Sum(x, value), (x, gradient) => Map(x, derivative, gradient), lipschitz), "Term");

    public static Problem<T> Prox<T>(Func<double, double, double> prox, Func<double, double>? value = null, int dimension = 5)
        where T : unmanaged, IFloatingPointIeee754<T> => new Problem<T>(dimension).AddProx(
            new ProxFunction<T>((v, step, result) => Map(v, entry => prox(entry, double.CreateChecked(step)), result), value is null ? null : x => Sum(x, value)), "Term");

    private static T Sum<T>(ReadOnlySpan<T> x, Func<double, double> formula)
        where T : IFloatingPointIeee754<T> => x.ToArray().Aggregate(T.Zero, (sum, entry) => sum + T.CreateChecked(formula(double.CreateChecked(entry))));

    private static void Map<T>(ReadOnlySpan<T> x, Func<double, double> formula, Span<T> result)
        where T : IFloatingPointIeee754<T>
    {
        for (int j = 0; j < x.Length; j++)
        {
            result[j] = T.CreateChecked(formula(double.CreateChecked(x[j])));
        }
    }
}
