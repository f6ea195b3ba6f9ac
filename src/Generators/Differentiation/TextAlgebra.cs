namespace Spingarn.Generators.Differentiation;

/// <summary>Builds C# expressions in double precision.</summary>
internal sealed class TextAlgebra : IAlgebra<string>
{
    public static readonly TextAlgebra Instance = new();

    public static bool HasRule(string operation, int arity) => ChainRule.Scale(Instance, operation, [.. Enumerable.Repeat("a", arity)], "r", 0, "d") is not null;

    public string Constant(double value) => CSharpText.Literal(value);

    public string Apply(string operation, params string[] operands) => operation switch
    {
        "+" or "-" or "*" or "/" => $"({operands[0]} {operation} {operands[1]})",
        "neg" => $"(-{operands[0]})",
        _ => $"global::System.Math.{operation}({string.Join(", ", operands)})",
    };

    public string IfLess(string a, string b, string then, string otherwise) => $"({a} < {b} ? {then} : {otherwise})";
}
