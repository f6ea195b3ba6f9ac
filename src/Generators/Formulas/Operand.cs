using Microsoft.CodeAnalysis;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Formulas;

/// <summary>The value of an expression: the same for every coordinate, and then kept as C#, or varying, and then a node.</summary>
/// <param name="Type">Its C# type.</param>
internal sealed record Operand(ITypeSymbol Type)
{
    /// <summary>C# for a uniform value, rebuilt from symbols. It is evaluated once, outside the loop, with C#'s own rules.</summary>
    public string? Text { get; init; }

    public object? Constant { get; init; }

    public Node? Lanes { get; init; }

    /// <summary>For an integer, a bound on its size: lanes hold integers as reals, which is exact only while they are small.</summary>
    public double Bound { get; init; } = int.MaxValue + 1.0;

    public bool IsInteger => Type.SpecialType == SpecialType.System_Int32;

    public bool IsBoolean => Type.SpecialType == SpecialType.System_Boolean;

    public bool IsReal => Type.IsReal();
}
