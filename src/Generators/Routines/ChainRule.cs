namespace Spingarn.Generators.Routines;

/// <summary>Builds real expressions of some kind: C# text, or the nodes of a formula.</summary>
internal interface IAlgebra<TExpression>
{
    TExpression Constant(double value);

    /// <summary>One of + − * / on two operands, "neg" on one, or a function of <see cref="Math"/> by its name.</summary>
    TExpression Apply(string operation, params TExpression[] operands);

    /// <summary><c>a &lt; b ? then : otherwise</c>.</summary>
    TExpression IfLess(TExpression a, TExpression b, TExpression then, TExpression otherwise);
}

/// <summary>The derivative of every operation that the generator differentiates, for vector and scalar code alike.</summary>
internal static class ChainRule
{
    private const double LogOf2 = 0.6931471805599453;
    private const double LogOf10 = 2.302585092994046;

    /// <summary>Whether an operation can have a finite value with an infinite slope, given its exponent if it is a power with a constant one.</summary>
    public static bool CanBeSteep(string? operation, double? exponent = null) =>
        operation is "Sqrt" or "Cbrt" or "Asin" or "Acos" or "Acosh" or "Hypot" || (operation == "Pow" && exponent is not >= 1);

    /// <summary>
    /// The partial derivative of <c>result = operation(x)</c> by operand k, times d; null if there is no rule. It is linear
    /// in d, so it serves for tangents and for adjoints. A tie gets the mean of its two sides, which is right only if they
    /// have the same slope: callers resolve all other ties, by looking beside the point.
    /// </summary>
    public static TExpression? Scale<TExpression>(IAlgebra<TExpression> algebra, string operation, IReadOnlyList<TExpression> x, TExpression result, int k, TExpression d)
        where TExpression : class
    {
        TExpression C(double value) => algebra.Constant(value);
        TExpression F(string name, params TExpression[] operands) => algebra.Apply(name, operands);
        TExpression Times(TExpression factor) => F("*", factor, d);
        TExpression Over(TExpression divisor) => F("/", d, divisor);
        TExpression Square(TExpression a) => F("*", a, a);
        TExpression WhereLess(TExpression a, TExpression b, TExpression change) => algebra.IfLess(a, b, change, algebra.IfLess(b, a, C(0), F("*", C(0.5), change)));
        TExpression Signed(TExpression a, TExpression change) => algebra.IfLess(a, C(0), F("neg", change), algebra.IfLess(C(0), a, change, C(0)));

        return (operation, x.Count, k) switch
        {
            ("+", 2, _) or ("-", 2, 0) or ("FusedMultiplyAdd", 3, 2) => d,
            ("-", 2, 1) or ("neg", 1, 0) => F("neg", d),
            ("*", 2, _) or ("FusedMultiplyAdd", 3, _) => Times(x[1 - k]),
            ("/", 2, 0) => Over(x[1]),
            ("/", 2, 1) => F("neg", Times(F("/", result, x[1]))),
            ("Abs", 1, 0) => Signed(x[0], d),
            ("CopySign", 2, 0) => Signed(x[0], Times(F("CopySign", C(1), x[1]))),
            ("CopySign", 2, 1) or ("Sign" or "Floor" or "Ceiling" or "Truncate" or "Round", 1, 0) => C(0),
            ("Min", 2, _) => WhereLess(x[k], x[1 - k], d),
            ("Max", 2, _) => WhereLess(x[1 - k], x[k], d),
            ("Clamp", 3, 0) => WhereLess(x[1], x[0], WhereLess(x[0], x[2], d)),
            ("Clamp", 3, 1) => WhereLess(x[0], x[1], d),
            ("Clamp", 3, 2) => WhereLess(x[2], x[0], d),
            ("Sqrt", 1, 0) => Over(F("+", result, result)),
            ("Cbrt", 1, 0) => Over(F("*", C(3), Square(result))),
            ("Exp", 1, 0) => Times(result),
            ("ExpM1", 1, 0) => Times(F("Exp", x[0])),
            ("Exp2", 1, 0) => Times(F("*", result, C(LogOf2))),
            ("Exp10", 1, 0) => Times(F("*", result, C(LogOf10))),
            ("LogP1", 1, 0) => Over(F("+", C(1), x[0])),
            ("Hypot", 2, _) => Times(F("/", x[k], result)),
            ("Lerp", 3, 0) => Times(F("-", C(1), x[2])),
            ("Lerp", 3, 1) => Times(x[2]),
            ("Lerp", 3, 2) => Times(F("-", x[1], x[0])),
            ("Log", 1, 0) => Over(x[0]),
            ("Log", 2, 0) => Over(F("*", x[0], F("Log", x[1]))),
            ("Log", 2, 1) => F("neg", Times(F("/", result, F("*", x[1], F("Log", x[1]))))),
            ("Log2", 1, 0) => Over(F("*", x[0], C(LogOf2))),
            ("Log10", 1, 0) => Over(F("*", x[0], C(LogOf10))),
            ("Pow", 2, 0) => algebra.IfLess(C(0), F("Abs", x[1]), Times(F("*", x[1], F("Pow", x[0], F("-", x[1], C(1))))), C(0)),
            ("Pow", 2, 1) => algebra.IfLess(C(0), x[0], Times(F("*", result, F("Log", x[0]))), C(0)),
            ("Sin", 1, 0) => Times(F("Cos", x[0])),
            ("Cos", 1, 0) => F("neg", Times(F("Sin", x[0]))),
            ("Tan", 1, 0) => Times(F("+", C(1), Square(result))),
            ("Sinh", 1, 0) => Times(F("Cosh", x[0])),
            ("Cosh", 1, 0) => Times(F("Sinh", x[0])),
            ("Tanh", 1, 0) => Times(F("-", C(1), Square(result))),
            ("Asin", 1, 0) => Over(F("Sqrt", F("-", C(1), Square(x[0])))),
            ("Acos", 1, 0) => F("neg", Over(F("Sqrt", F("-", C(1), Square(x[0]))))),
            ("Atan", 1, 0) => Over(F("+", C(1), Square(x[0]))),
            ("Atan2", 2, _) => Times(F("/", k == 0 ? x[1] : F("neg", x[0]), F("+", Square(x[0]), Square(x[1])))),
            ("Asinh", 1, 0) => Over(F("Sqrt", F("+", Square(x[0]), C(1)))),
            ("Acosh", 1, 0) => Over(F("Sqrt", F("-", Square(x[0]), C(1)))),
            ("Atanh", 1, 0) => Over(F("-", C(1), Square(x[0]))),
            _ => null,
        };
    }
}
