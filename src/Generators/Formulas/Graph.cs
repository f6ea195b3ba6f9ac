using Spingarn.Generators.Model;
using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Formulas;

/// <summary>
/// Builds a formula with no branches: both sides of a condition are computed, and a choice picks one in each lane. A
/// condition is itself a choice between 1 and 0, so no masks are needed.
/// </summary>
internal sealed class Graph : IAlgebra<Node>
{
    private const int MostNodes = 2000;

    private readonly Dictionary<string, Node> nodes = [];
    private readonly Dictionary<(Node, Node, Node), Node> selections = [];

    /// <summary>The user's line that new nodes come from.</summary>
    public string? Source { get; set; }

    public Node True => Constant(1);

    public Node False => Constant(0);

    /// <summary>Every array element that the method reads, whether or not a result needs it.</summary>
    public IEnumerable<Node> Elements => nodes.Values.Where(node => LaneOperation.IsElement(node.Operation)).OrderBy(node => node.Id);

    public Node Constant(double value) => Make(LaneOperation.Constant, [], "", value);

    public Node Leaf(string operation, string text = "") => Make(operation, [], text);

    /// <summary>Simplifies only where the result cannot change.</summary>
    public Node Apply(string operation, params Node[] operands) => (operation, operands[0], operands[operands.Length - 1]) switch
    {
        ("*", var a, var b) when a.Is(1) || b.Is(1) => a.Is(1) ? b : a,
        ("Pow", var a, var b) when b.Is(1) || b.Is(2) => b.Is(1) ? a : Apply("*", a, a),
        ("-", var a, var b) when a.Is(2) && b.Is(1) => b,
        ("Abs", { Operation: LaneOperation.Constant } a, _) => Constant(Math.Abs(a.Value)),
        _ => Make(operation, operands),
    };

    public Node IfLess(Node a, Node b, Node then, Node otherwise) => Choose(LaneOperation.IfLess, a, b, then, otherwise);

    public Node Choose(string comparison, Node a, Node b, Node then, Node otherwise) =>
        then == otherwise ? then
        : comparison == LaneOperation.IfLess && a.Operation == LaneOperation.Constant && b.Operation == LaneOperation.Constant ? (a.Value < b.Value ? then : otherwise)
        : Make(comparison, [a, b, then, otherwise]);

    public Node Not(Node condition) => Select(condition, False, True);

    /// <summary><c>condition ? then : otherwise</c>.</summary>
    public Node Select(Node condition, Node then, Node otherwise)
    {
        if (!condition.IsChoice)
        {
            return condition.Is(1) ? then : otherwise;
        }

        if (!selections.TryGetValue((condition, then, otherwise), out Node result))
        {
            IReadOnlyList<Node> parts = condition.Operands;
            result = Choose(condition.Operation, parts[0], parts[1], Select(parts[2], then, otherwise), Select(parts[3], then, otherwise));
            selections[(condition, then, otherwise)] = result;
        }

        return result;
    }

    /// <summary>The derivative by x.</summary>
    public Node Derivative(Node root) => new Slopes(this).Of(root);

    private Node Make(string operation, Node[] operands, string text = "", double value = 0)
    {
        string key = $"{operation}|{string.Join(",", operands.Select(operand => operand.Id))}|{BitConverter.DoubleToInt64Bits(value)}|{text}";
        if (!nodes.TryGetValue(key, out Node node))
        {
            nodes[key] = node = nodes.Count < MostNodes
                ? new(nodes.Count, operation, operands, text, value) { Source = Source }
                : throw new UntranslatableException("a formula of this length");
        }

        return node;
    }
}
