using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Routines;

/// <summary>Builds C# expressions.</summary>
/// <param name="functions">The type that has the functions of <see cref="Math"/> for these numbers.</param>
internal sealed class CodeAlgebra(string functions) : IAlgebra<Code>
{
    /// <summary>In double precision.</summary>
    public static readonly CodeAlgebra Instance = new("double");

    public static bool HasRule(string operation, int arity) =>
        ChainRule.Scale(Instance, operation, [.. Enumerable.Repeat(new Code(), arity)], new Code(), 0, new Code()) is not null;

    public Code Constant(double value) => $"{CSharpText.Literal(value)}";

    public Code Apply(string operation, params Code[] operands) => operation switch
    {
        "+" or "-" or "*" or "/" => Group($"{operands[0]} {operation} {operands[1]}"),
        "neg" => Group($"-{operands[0]}"),
        _ => $"{functions}.{operation}({Code.Join(operands.Select(operand => operand.Bare))})",
    };

    public Code IfLess(Code a, Code b, Code then, Code otherwise) => Group($"{a} < {b} ? {then} : {otherwise}");

    private static Code Group(Code code) => code.InParentheses();
}
