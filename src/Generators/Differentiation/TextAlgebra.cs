using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>Builds C# expressions.</summary>
/// <param name="functions">The type that has the functions of <see cref="Math"/> for these numbers.</param>
internal sealed class TextAlgebra(string functions) : IAlgebra<string>
{
    /// <summary>In double precision.</summary>
    public static readonly TextAlgebra Instance = new("global::System.Math");

    public static bool HasRule(string operation, int arity) => ChainRule.Scale(Instance, operation, [.. Enumerable.Repeat("a", arity)], "r", 0, "d") is not null;

    /// <summary>An expression without the parentheses around the whole of it.</summary>
    public static string Bare(string expression)
    {
        int end = 0;
        for (int depth = 0; end < expression.Length && (end == 0 || depth > 0); end++)
        {
            depth += expression[end] == '(' ? 1 : expression[end] == ')' ? -1 : 0;
        }

        return expression[0] == '(' && end == expression.Length ? expression.Substring(1, end - 2) : expression;
    }

    public string Constant(double value) => CSharpText.Literal(value);

    public string Apply(string operation, params string[] operands) => operation switch
    {
        "+" or "-" or "*" or "/" => $"({operands[0]} {operation} {operands[1]})",
        "neg" => $"(-{operands[0]})",
        _ => $"{functions}.{operation}({string.Join(", ", operands)})",
    };

    public string IfLess(string a, string b, string then, string otherwise) => $"({a} < {b} ? {then} : {otherwise})";
}
