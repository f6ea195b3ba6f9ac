using Spingarn.Generators.Model;

namespace Spingarn.Generators.Formulas;

/// <summary>
/// Finds the parts of a formula whose slope can be infinite at an ordinary x. The lanes differentiate from x outward, so
/// where a later operation flattens such a part, as in 1/(1 + exp(x)), they compute 0·∞. The scalar derivative does not.
/// </summary>
internal sealed class Growth
{
    // The slope of a quadratic is affine, and overflows only where x or the data nearly do.
    private const double TamestDegree = 2;

    private readonly Dictionary<Node, double> degrees = [];

    /// <summary>Whether a node's slope can be infinite at an ordinary x.</summary>
    public bool IsWild(Node node) => Degree(node) > TamestDegree;

    private static bool IsNonNegative(Node node) => node.Operation switch
    {
        LaneOperation.Constant => node.Value >= 0,
        "Abs" or "Exp" or "Sqrt" or "Cosh" => true,
        "*" when node.Operands[0] == node.Operands[1] => true,
        "+" or "*" or "/" => node.Operands.All(operand => operand.Operands.Count == 0 ? IsNonNegative(operand) : IsPlainlyNonNegative(operand)),
        _ => false,
    };

    private static bool IsNonPositive(Node node) => node.Operation switch
    {
        "neg" => IsNonNegative(node.Operands[0]),
        "*" => node.Operands[0] is { Operation: LaneOperation.Constant, Value: < 0 } && IsNonNegative(node.Operands[1]),
        _ => false,
    };

    // It looks no deeper, since a graph can have far more paths than nodes.
    private static bool IsPlainlyNonNegative(Node node) =>
        node.Operation is "Abs" or "Exp" or "Sqrt" or "Cosh" || (node.Operation == "*" && node.Operands[0] == node.Operands[1]);

    /// <summary>Whether it is a positive constant plus something that is not negative.</summary>
    private static bool AvoidsZero(Node node) => node.Operation == "+" && node.Operands.All(IsNonNegative)
        && node.Operands.Any(operand => operand is { Operation: LaneOperation.Constant, Value: > 0 });

    /// <summary>A power of x that bounds both the node and x times its slope, or infinity.</summary>
    private double Degree(Node node)
    {
        if (!degrees.TryGetValue(node, out double degree))
        {
            double[] parts = [.. node.Operands.Skip(node.IsChoice ? 2 : 0).Select(Degree)];
            degrees[node] = degree = parts.All(part => part == 0) && node.Operation != LaneOperation.X ? 0 : Degree(node, parts);
        }

        return degree;
    }

    private static double Degree(Node node, double[] parts) => node.Operation switch
    {
        LaneOperation.X => 1,
        "*" or "FusedMultiplyAdd" => parts.Sum(),
        "/" when parts[1] == 0 || AvoidsZero(node.Operands[1]) => parts.Sum(),
        "Pow" when node.Operands[1] is { Operation: LaneOperation.Constant, Value: >= 1 } power => parts[0] * power.Value,
        "Sqrt" when AvoidsZero(node.Operands[0]) => Math.Max(1, parts[0] / 2),
        "Log" when parts.Length == 1 && AvoidsZero(node.Operands[0]) => parts[0],
        "Exp" when IsNonPositive(node.Operands[0]) => parts[0],
        "+" or "-" or "neg" or "Abs" or "Min" or "Max" or "Clamp" or "CopySign" or "Sin" or "Cos" or "Tanh" or "Atan" => parts.Max(),
        _ => node.IsChoice ? parts.Max() : double.PositiveInfinity,
    };
}
