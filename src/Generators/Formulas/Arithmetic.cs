using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Model;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Formulas;

/// <summary>C#'s operators, conversions and <see cref="Math"/> functions on operands. Whatever is not listed is refused.</summary>
/// <param name="graph">The formula being built.</param>
/// <param name="scalar">The problem's scalar type.</param>
/// <param name="boolean">The type of a pattern's result.</param>
/// <param name="mayThrow">Told of a uniform expression that can throw.</param>
internal sealed class Arithmetic(Graph graph, ITypeSymbol scalar, ITypeSymbol boolean, Action<IOperation> mayThrow)
{
    private const int LongestText = 2000;

    private static readonly HashSet<string> Operators = ["+", "-", "*", "/", "%", "<", "<=", ">", ">=", "==", "!="];

    private static readonly HashSet<string> Unary =
    [
        "Abs", "Sign", "Sqrt", "Cbrt", "Exp", "ExpM1", "Exp2", "Exp10", "Log", "LogP1", "Log2", "Log10", "Floor", "Ceiling", "Truncate", "Round",
        "Sin", "Cos", "Tan", "Sinh", "Cosh", "Tanh", "Asin", "Acos", "Atan", "Asinh", "Acosh", "Atanh", "IsNaN",
    ];

    private static readonly HashSet<string> Binary = ["Min", "Max", "CopySign", "Pow", "Atan2", "Log", "Hypot"];

    private static readonly HashSet<string> Ternary = ["Clamp", "FusedMultiplyAdd", "Lerp"];

    public static UntranslatableException Refuse(IOperation at, string what) => new($"{what} '{at.Excerpt()}'", at);

    public static Operand Constant(ITypeSymbol type, object? value, IOperation at) => new(type)
    {
        Constant = value,
        Bound = value is int integer ? Math.Abs((double)integer) : double.MaxValue,
        Text = value switch
        {
            null => "null",
            bool truth => truth ? "true" : "false",
            double or float => $"({CSharpText.Real(System.Convert.ToDouble(value, CultureInfo.InvariantCulture), type.ToDisplayString())})",
            int or long => $"(({type.FullName()})({System.Convert.ToString(value, CultureInfo.InvariantCulture)}))",
            _ => throw Refuse(at, "the constant"),
        },
    };

    public static Operand Uniform(IOperation at, string text) => text.Length <= LongestText ? new(at.Type!) { Text = text } : throw Refuse(at, "the long expression");

    /// <summary>The operand in every lane.</summary>
    public Node Lift(Operand operand, IOperation at) => operand switch
    {
        { Lanes: Node lanes } => lanes,
        { Constant: bool truth } => truth ? graph.True : graph.False,
        { IsBoolean: true } => graph.IfLess(graph.False, graph.Leaf(LaneOperation.Captured, $"{operand.Text} ? 1 : 0"), graph.True, graph.False),
        { IsInteger: false } when !IsScalar(operand.Type) => throw Refuse(at, $"a varying {operand.Type.ToDisplayString()} in"),
        { Constant: not null } => graph.Constant(System.Convert.ToDouble(operand.Constant, CultureInfo.InvariantCulture)),
        _ => graph.Leaf(LaneOperation.Captured, operand.Text!),
    };

    public Operand Select(Operand condition, Operand then, Operand otherwise, IOperation at) =>
        then == otherwise ? then
        : condition.Constant is bool truth ? (truth ? then : otherwise)
        : condition.Text is not null && then.Text is not null && otherwise.Text is not null
            ? Uniform(at, $"({condition.Text} ? {then.Text} : {otherwise.Text})") with { Type = then.Type, Bound = Math.Max(then.Bound, otherwise.Bound) }
        : Checked(new(then.Type) { Lanes = graph.Select(Lift(condition, at), Lift(then, at), Lift(otherwise, at)), Bound = Math.Max(then.Bound, otherwise.Bound) }, at);

    public Operand Convert(IConversionOperation at, Operand operand)
    {
        var target = new Operand(at.Type!);
        if (SymbolEqualityComparer.Default.Equals(at.Type, operand.Type) || (operand.Text is not null && at.Conversion.IsReference && at.Conversion.IsImplicit))
        {
            return operand;
        }

        if (!at.Conversion.IsNumeric || !(target.IsReal || target.IsInteger) || (at.IsChecked && target.IsInteger))
        {
            throw Refuse(at, "the conversion");
        }

        return operand.Text is not null ? Uniform(at, $"unchecked(({at.Type!.FullName()}){operand.Text})")
            : operand.IsInteger && IsScalar(at.Type!) ? target with { Lanes = operand.Lanes }
            : throw Refuse(at, $"the conversion to {at.Type!.ToDisplayString()} of");
    }

    public Operand Not(Operand truth, IOperation at) =>
        truth.Text is not null ? Uniform(at, $"(!{truth.Text})") with { Type = boolean } : truth with { Lanes = graph.Not(truth.Lanes!) };

    public Operand Apply(IUnaryOperation at, Operand a) => (at.OperatorMethod is null ? at.OperatorKind : UnaryOperatorKind.None) switch
    {
        UnaryOperatorKind.Plus => a,
        UnaryOperatorKind.Not => Not(a, at),
        UnaryOperatorKind.Minus when a.IsInteger => Apply(at, BinaryOperatorKind.Subtract, Constant(a.Type, 0, at), a, at.IsChecked),
        UnaryOperatorKind.Minus when a.IsReal => a.Text is not null ? Uniform(at, $"(-{a.Text})") : a with { Lanes = graph.Apply("neg", a.Lanes!) },
        _ => throw Refuse(at, "the operator in"),
    };

    public Operand Apply(IOperation at, BinaryOperatorKind kind, Operand a, Operand b, bool isChecked)
    {
        string symbol = kind switch
        {
            // Nothing has a side effect, so there is no need to skip the right operand.
            BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.And when a.IsBoolean => "&",
            BinaryOperatorKind.ConditionalOr or BinaryOperatorKind.Or when a.IsBoolean => "|",
            _ => kind.Token() is { } token && Operators.Contains(token) ? token : throw Refuse(at, "the operator in"),
        };
        ITypeSymbol type = at.Type ?? boolean;
        bool divides = symbol is "/" or "%", isSafeDivisor = b.Constant is int and not (0 or -1);
        if (a.Text is not null && b.Text is not null)
        {
            // A local that holds a constant turns into one here, and the compiler refuses constant arithmetic that throws.
            bool canThrow = !a.IsReal && type.SpecialType != SpecialType.System_Boolean && (divides ? !isSafeDivisor : isChecked);
            if (canThrow)
            {
                mayThrow(IsLiteral(b) && (divides || IsLiteral(a)) ? throw Refuse(at, "the integer arithmetic") : at);
            }

            return Uniform(at, $"{(a.IsReal || a.IsBoolean ? "" : isChecked ? "checked" : "unchecked")}({a.Text} {symbol} {b.Text})") with { Type = type };
        }

        (Node x, Node y) = (Lift(a, at), Lift(b, at));
        Node Compare(string comparison, Node left, Node right) => graph.Choose(comparison, left, right, graph.True, graph.False);
        Node Same() => a.IsBoolean ? graph.Select(x, y, graph.Not(y)) : Compare(LaneOperation.IfEqual, x, y);
        Node lanes = symbol switch
        {
            "&" => graph.Select(x, y, graph.False),
            "|" => graph.Select(x, graph.True, y),
            "<" => Compare(LaneOperation.IfLess, x, y),
            ">" => Compare(LaneOperation.IfLess, y, x),
            "<=" => Compare(LaneOperation.IfAtMost, x, y),
            ">=" => Compare(LaneOperation.IfAtMost, y, x),
            "==" => Same(),
            "!=" => graph.Not(Same()),
            "/" when a.IsInteger && isSafeDivisor => graph.Apply("Quotient", x, y),
            "%" when a.IsInteger && isSafeDivisor => graph.Apply("-", x, graph.Apply("*", graph.Apply("Quotient", x, y), y)),
            _ when symbol == "%" || (a.IsInteger && divides) => throw Refuse(at, "the operator in"),

            // Adding zero turns the −0 of a real product into the 0 of an integer one.
            "*" when a.IsInteger => graph.Apply("+", graph.Apply("*", x, y), graph.False),
            _ => graph.Apply(symbol, x, y),
        };
        return Checked(new(type) { Lanes = lanes, Bound = symbol == "*" ? a.Bound * b.Bound : a.Bound + b.Bound }, at);
    }

    public Operand Call(IInvocationOperation at, Operand[] arguments)
    {
        IMethodSymbol method = at.TargetMethod;

        // Sign and Clamp can throw, and their forms on lanes cannot.
        bool prefersLanes = method.Name is "Sign" or "Clamp" && arguments.All(argument => IsScalar(argument.Type));
        if (!prefersLanes && arguments.All(argument => argument.Text is not null && (argument.IsReal || argument.IsInteger)))
        {
            if (method.Name is "Sign" or "Clamp" || !arguments.All(argument => argument.IsReal))
            {
                mayThrow(at);
            }

            return Uniform(at, $"{method.ContainingType.FullName()}.{method.Name}({string.Join(", ", arguments.Select(argument => argument.Text))})");
        }

        if (!arguments.All(argument => IsScalar(argument.Type)) || !(arguments.Length switch { 1 => Unary.Contains(method.Name), 2 => Binary.Contains(method.Name), _ => Ternary.Contains(method.Name) }))
        {
            throw Refuse(at, "the call");
        }

        Node[] x = [.. arguments.Select(argument => Lift(argument, at))];
        Node lanes = method.Name switch
        {
            "IsNaN" => graph.Choose(LaneOperation.IfEqual, x[0], x[0], graph.False, graph.True),

            // The class library computes these two in the same way.
            "LogP1" => graph.Apply("Log", graph.Apply("+", x[0], graph.True)),
            "Lerp" => graph.Apply("FusedMultiplyAdd", x[0], graph.Apply("-", graph.True, x[2]), graph.Apply("*", x[1], x[2])),
            _ => graph.Apply(method.Name, x),
        };
        return new(at.Type!) { Lanes = lanes, Bound = 1 };
    }

    public bool IsScalar(ITypeSymbol type) => type.SpecialType == scalar.SpecialType;

    // Whether the compiler would see a constant: nothing in it but numbers, casts and operators.
    private static bool IsLiteral(Operand operand) =>
        !System.Text.RegularExpressions.Regex.Replace(operand.Text!, @"\b(int|long|float|double|unchecked|checked|true|false|[0-9]\w*)\b", "").Any(letter => char.IsLetter(letter) || letter == '_');

    private Operand Checked(Operand result, IOperation at) =>
        !result.IsInteger || result.Bound <= 8.0 * VectorFormula.LargestIndex(scalar.SpecialType == SpecialType.System_Double) ? result : throw Refuse(at, "the integer, which could be large,");
}
