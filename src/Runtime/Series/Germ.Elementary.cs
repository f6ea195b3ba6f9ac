namespace Spingarn.CompilerServices;

// The elementary functions, under the names that Math gives them: the generator calls them by those names.
public readonly partial struct Germ
{
    // Remainders that stand for what is smaller than any power of t, and for what grows more slowly than any.
    private const double ExponentialOrder = 1000;
    private const double LogarithmicOrder = -1e-6;

    /// <inheritdoc cref="Math.Sqrt"/>
    public static Germ Sqrt(Germ a) => Raise(a, 0.5, Math.Sqrt(a.Lead));

    /// <inheritdoc cref="Math.Cbrt"/>
    public static Germ Cbrt(Germ a) => Raise(a, 1.0 / 3, Math.Cbrt(a.Lead));

    /// <summary>a to the power b. The first two powers are exact.</summary>
    public static Germ Pow(Germ a, Germ b) => !b.IsConstant ? Exp(b * Log(a)) : b.Lead switch
    {
        1 => a,
        2 => a * a,
        _ => Raise(a, b.Lead, Math.Pow(a.Lead, b.Lead)),
    };

    /// <inheritdoc cref="Math.Exp"/>
    public static Germ Exp(Germ a) =>
        a.Lead < 0 && a.first.Power < 0 ? Remainder(ExponentialOrder) : Expand(a, static x => (Math.Exp(x), Math.Exp(x), Math.Exp(x)));

    /// <inheritdoc cref="double.ExpM1"/>
    public static Germ ExpM1(Germ a) => Exp(a) - 1;

    /// <inheritdoc cref="double.Exp2"/>
    public static Germ Exp2(Germ a) => WithLimit(Exp(a * Math.Log(2)), double.Exp2(a.Limit));

    /// <inheritdoc cref="double.Exp10"/>
    public static Germ Exp10(Germ a) => WithLimit(Exp(a * Math.Log(10)), double.Exp10(a.Limit));

    /// <inheritdoc cref="double.LogP1"/>
    public static Germ LogP1(Germ a) => Log(a + 1);

    /// <summary>The length of (a, b).</summary>
    public static Germ Hypot(Germ a, Germ b) => WithLimit(Sqrt((a * a) + (b * b)), double.Hypot(a.Limit, b.Limit));

    /// <summary>The point that is a share of the way from a to b.</summary>
    public static Germ Lerp(Germ a, Germ b, Germ share) => WithLimit((a * (1 - share)) + (b * share), double.Lerp(a.Limit, b.Limit, share.Limit));

    /// <summary>The logarithm of a to the base b.</summary>
    public static Germ Log(Germ a, Germ b) => Log(a) / Log(b);

    /// <inheritdoc cref="Math.Log(double)"/>
    public static Germ Log(Germ a) => Expand(a, static x => (Math.Log(x), 1 / x, -1 / x / x));

    /// <inheritdoc cref="Math.Log2"/>
    public static Germ Log2(Germ a) => Expand(a, static x => (Math.Log2(x), 1 / (x * Math.Log(2)), -1 / (x * Math.Log(2)) / x));

    /// <inheritdoc cref="Math.Log10"/>
    public static Germ Log10(Germ a) => Expand(a, static x => (Math.Log10(x), 1 / (x * Math.Log(10)), -1 / (x * Math.Log(10)) / x));

    /// <inheritdoc cref="Math.Sin"/>
    public static Germ Sin(Germ a) => Expand(a, static x => (Math.Sin(x), Math.Cos(x), -Math.Sin(x)));

    /// <inheritdoc cref="Math.Cos"/>
    public static Germ Cos(Germ a) => Expand(a, static x => (Math.Cos(x), -Math.Sin(x), -Math.Cos(x)));

    /// <inheritdoc cref="Math.Tan"/>
    public static Germ Tan(Germ a) => Expand(a, static x => (Math.Tan(x), 1 + Square(Math.Tan(x)), 2 * Math.Tan(x) * (1 + Square(Math.Tan(x)))));

    /// <inheritdoc cref="Math.Sinh"/>
    public static Germ Sinh(Germ a) => Expand(a, static x => (Math.Sinh(x), Math.Cosh(x), Math.Sinh(x)));

    /// <inheritdoc cref="Math.Cosh"/>
    public static Germ Cosh(Germ a) => Expand(a, static x => (Math.Cosh(x), Math.Sinh(x), Math.Cosh(x)));

    /// <inheritdoc cref="Math.Tanh"/>
    public static Germ Tanh(Germ a) => Expand(a, static x => (Math.Tanh(x), 1 - Square(Math.Tanh(x)), -2 * Math.Tanh(x) * (1 - Square(Math.Tanh(x)))));

    /// <inheritdoc cref="Math.Asin"/>
    public static Germ Asin(Germ a) => Expand(a, static x => (Math.Asin(x), 1 / Math.Sqrt(1 - (x * x)), x / Math.Pow(1 - (x * x), 1.5)));

    /// <inheritdoc cref="Math.Acos"/>
    public static Germ Acos(Germ a) => Expand(a, static x => (Math.Acos(x), -1 / Math.Sqrt(1 - (x * x)), -x / Math.Pow(1 - (x * x), 1.5)));

    /// <inheritdoc cref="Math.Atan"/>
    public static Germ Atan(Germ a) => Expand(a, static x => (Math.Atan(x), 1 / (1 + (x * x)), -2 * x / Square(1 + (x * x))));

    /// <inheritdoc cref="Math.Asinh"/>
    public static Germ Asinh(Germ a) => Expand(a, static x => (Math.Asinh(x), 1 / Math.Sqrt((x * x) + 1), -x / Math.Pow((x * x) + 1, 1.5)));

    /// <inheritdoc cref="Math.Acosh"/>
    public static Germ Acosh(Germ a) => Expand(a, static x => (Math.Acosh(x), 1 / Math.Sqrt((x * x) - 1), -x / Math.Pow((x * x) - 1, 1.5)));

    /// <inheritdoc cref="Math.Atanh"/>
    public static Germ Atanh(Germ a) => Expand(a, static x => (Math.Atanh(x), 1 / (1 - (x * x)), 2 * x / Square(1 - (x * x))));

    /// <summary>The angle of the point (x, y), as that of its limit plus the small angle between the two.</summary>
    public static Germ Atan2(Germ y, Germ x) => Math.Atan2(y.Limit, x.Limit) + Atan(((y * x.Limit) - (x * y.Limit)) / ((x * x.Limit) + (y * y.Limit)));

    private static double Square(double x) => x * x;

    // A series that was put together from other functions, with the constant term rounded as the function's own value is.
    private static Germ WithLimit(Germ a, double limit) => double.IsFinite(a.Limit + limit) ? a.Change + limit : a;

    // A smooth function of a, from its value and its first two derivatives at the limit of a.
    private static Germ Expand(Germ a, Func<double, (double Value, double Slope, double Curvature)> function)
    {
        (double value, double slope, double curvature) = function(a.Limit);
        if (a.IsConstant)
        {
            return value;
        }

        if (!a.IsBounded)
        {
            return Unknown;
        }

        if (double.IsFinite(value))
        {
            return Taylor(a.Change, value, slope, curvature);
        }

        // A function that is infinite at zero is a logarithm.
        bool isLogarithmOfZero = a.Limit == 0 && double.IsInfinity(value);
        return !isLogarithmOfZero ? value : a.Lead > 0 ? Remainder(LogarithmicOrder) : a.Lead < 0 ? double.NaN : Unknown;
    }
}
