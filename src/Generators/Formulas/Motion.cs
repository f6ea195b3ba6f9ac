using Spingarn.Generators.Model;

namespace Spingarn.Generators.Formulas;

/// <summary>Tells in which lanes a value is constant around x. A zero slope does not tell that: x² has one too.</summary>
/// <param name="graph">The formula's graph.</param>
internal sealed class Motion(Graph graph)
{
    private readonly Dictionary<Node, Node> known = [];

    /// <summary>0 where the node is surely constant, and 1 elsewhere. It takes no account of jumps, which <see cref="Borders"/> finds.</summary>
    public Node Of(Node node)
    {
        if (!known.TryGetValue(node, out Node result))
        {
            IReadOnlyList<Node> x = node.Operands;
            known[node] = result = node.IsChoice ? graph.Choose(node.Operation, x[0], x[1], Of(x[2]), Of(x[3])) : node.Operation switch
            {
                LaneOperation.X => graph.True,
                "Sign" or "Floor" or "Ceiling" or "Truncate" or "Round" or "Quotient" => graph.False,
                "Max" => graph.IfLess(x[0], x[1], Of(x[1]), graph.IfLess(x[1], x[0], Of(x[0]), OfAny(x))),
                "Min" => graph.IfLess(x[0], x[1], Of(x[0]), graph.IfLess(x[1], x[0], Of(x[1]), OfAny(x))),
                "Clamp" => graph.IfLess(x[0], x[1], Of(x[1]), graph.IfLess(x[2], x[0], Of(x[2]), OfAny(x))),
                "CopySign" => Of(x[0]),
                "*" when x[0] != x[1] => UnlessHeldAtZero(x[0], UnlessHeldAtZero(x[1], OfAny(x))),
                _ => OfAny(x),
            };
        }

        return result;
    }

    public Node OfAny(IEnumerable<Node> nodes) => nodes.Select(Of).Distinct().Aggregate(graph.False, Either);

    private Node Either(Node a, Node b) => a.Is(0) || b.Is(1) ? b : b.Is(0) ? a : graph.IfLess(graph.False, a, graph.True, b);

    // Only a factor that moves in some lanes counts: testing every coefficient would slow formulas that have no choice at all.
    private Node UnlessHeldAtZero(Node factor, Node moves) =>
        Of(factor).Operation == LaneOperation.Constant ? moves : graph.Choose(LaneOperation.IfEqual, factor, graph.False, Of(factor), moves);
}
