namespace Spingarn.Generators.Differentiation;

/// <summary>Applies <see cref="ChainRule"/> to its own result, for the second derivative of a function of one variable.</summary>
internal sealed class Taylor : IAlgebra<Taylor.Dual>
{
    private static readonly TextAlgebra Text = TextAlgebra.Instance;

    /// <summary>C# for a function's value and its first two derivatives at a point.</summary>
    public static string[] Derivatives(string function, string point)
    {
        var algebra = new Taylor();
        Dual x = new(point, "1.0"), result = algebra.Apply(function, x), slope = ChainRule.Scale(algebra, function, [x], result, 0, algebra.Constant(1))!;
        return [result.Value, slope.Value, slope.Slope!];
    }

    public Dual Constant(double value) => new(Text.Constant(value), null);

    public Dual Apply(string operation, params Dual[] operands)
    {
        string[] values = [.. operands.Select(operand => operand.Value)];
        string value = Text.Apply(operation, values);
        string[] parts = [.. operands.Select((operand, k) => operand.Slope is null ? null : ChainRule.Scale(Text, operation, values, value, k, operand.Slope)).OfType<string>()];
        return new(value, parts.Length == 0 ? null : parts.Aggregate((sum, part) => Text.Apply("+", sum, part)));
    }

    public Dual IfLess(Dual a, Dual b, Dual then, Dual otherwise) =>
        new(Text.IfLess(a.Value, b.Value, then.Value, otherwise.Value), Text.IfLess(a.Value, b.Value, then.Slope ?? "0.0", otherwise.Slope ?? "0.0"));

    /// <summary>An expression and its derivative, which is null for a constant.</summary>
    internal sealed record Dual(string Value, string? Slope);
}
