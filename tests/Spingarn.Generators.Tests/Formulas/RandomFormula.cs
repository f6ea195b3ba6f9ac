namespace Spingarn.Generators.Tests.Formulas;

/// <summary>
/// Writes random method bodies in x, of a type T, with M for <see cref="Math"/> and R for plain numbers. The same text
/// compiles on numbers and on dual numbers.
/// </summary>
internal sealed class RandomFormula(int seed)
{
    private readonly Random random = new(seed);
    private readonly List<string> variables = ["x", "x", "x"];

    /// <summary>Whether it uses only operations whose vector form has the same bits as the scalar one.</summary>
    public bool IsExact { get; private set; } = true;

    public string Body()
    {
        string body = "";
        for (int count = random.Next(4); count > 0; count--)
        {
            body += Statement();
        }

        // Exp and Log may differ in the last place, so nothing that jumps or cancels comes after them.
        IsExact = random.Next(4) > 0;
        body += $"return {(IsExact ? Real(3) : Pick("M.Exp({0})", "M.Log(1 + M.Abs({0}))", "M.Log({0})", "M.Pow({0}, (R)2)").Replace("{0}", Real(2), StringComparison.Ordinal))};";

        // The JIT of .NET 10 folds MathF.Min(0f, a constant −0f) to +0, so there the scalar method is no reference.
        return body.Contains("M.Min", StringComparison.Ordinal) ? body.Replace("-0.0", "-0.25", StringComparison.Ordinal) : body;
    }

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    private string Statement()
    {
        string target = Pick([.. variables]);
        switch (random.Next(5))
        {
            case 0:
                return $"if ({Condition(2)}) return {Real(2)}; ";
            case 1:
                return $"if ({Condition(1)}) {{ {target} {Pick("=", "+=", "*=")} {Real(1)}; }} else if ({Condition(1)}) {{ return {Real(1)}; }} else {{ {target} -= {Real(1)}; }} ";
            case 2:
                return $"if ({Condition(1)}) {{ if ({Condition(1)}) return {Real(1)}; {target} = {Real(1)}; }} ";
            default:
                string declaration = $"T v{variables.Count} = {Real(2)}; ";
                variables.Add($"v{variables.Count}");
                return declaration;
        }
    }

    private string Real(int depth) => depth == 0 ? Leaf() : random.Next(12) switch
    {
        < 4 => $"({Real(depth - 1)} {Pick("+", "-", "*", "*", "/")} {Real(depth - 1)})",
        4 => $"(-{Real(depth - 1)})",
        5 => $"({Condition(depth - 1)} ? {Real(depth - 1)} : {Real(depth - 1)})",
        6 or 7 => $"M.{Pick("Abs", "Sqrt", "Tanh", "Sin", "Atan", "Floor")}({Real(depth - 1)})",
        8 => $"M.{Pick("Min", "Max", "CopySign")}({Real(depth - 1)}, {Real(depth - 1)})",
        9 => Pick($"M.Max({Real(depth - 1)}, (R)0)", $"T.Clamp({Real(depth - 1)}, (R)(-1), Delta)", $"(T)(R)M.Sign({Real(depth - 1)})"),
        10 => Pick($"Square({Real(depth - 1)})", $"Huber({Real(depth - 1)}, i)"),
        _ => Leaf(),
    };

    private string Leaf() => random.Next(5) < 3 ? Pick([.. variables]) : "(T)(R)(" + Pick(
        "0.5", "-0.0", "2", "1e-6", "1 / 2", "1.0 / 2.0", "double.PositiveInfinity", "Delta", "W[i]", "W[i]", "K / 2", "unchecked(-K % 4)", "Delta * K",
        "i", "(i - 9) / 4", "(i - 5) % 3", "(i % 2) * -3", "i < 7 ? 1 : -2") + ")";

    private string Condition(int depth) => (depth > 0 ? random.Next(8) : random.Next(4, 8)) switch
    {
        0 or 1 => $"({Condition(depth - 1)} {Pick("&&", "||", "!=")} {Condition(depth - 1)})",
        2 => $"(!{Condition(depth - 1)})",
        7 => Pick("Flag", "(i < K)", "(i % 2 == 0)", "(K > 3)"),
        _ => $"({Real(depth)} {Pick("<", "<=", ">", ">=", "==", "!=")} {Real(depth)})",
    };
}
