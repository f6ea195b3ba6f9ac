using Spingarn.Generators.Model;
using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Formulas;

/// <summary>
/// Differentiates a formula in forward mode. Abs, Min, Max and Clamp take their slopes from the right, which agree with
/// one another at any tie. Lanes that this does not settle become NaN, and go to the scalar derivative.
/// </summary>
/// <param name="graph">The formula's graph.</param>
internal sealed class Slopes(Graph graph)
{
    private readonly Motion motion = new(graph);
    private readonly Growth growth = new();
    private readonly Dictionary<Node, Node?> known = [];
    private bool mayFlattenInfinity;

    public Node Of(Node root)
    {
        graph.Source = null;
        var borders = new Borders(graph, motion, root);
        Node slope = borders.Mark(Slope(root) ?? graph.False);
        return borders.NeedRepair || mayFlattenInfinity ? graph.Apply(LaneOperation.Repair, [slope, .. graph.Elements]) : slope;
    }

    // Null is zero. A choice picks between slopes, so a NaN on the side not taken stays there.
    private Node? Slope(Node node)
    {
        if (!known.TryGetValue(node, out Node? result))
        {
            IReadOnlyList<Node> x = node.Operands;
            Node D(int k) => Slope(x[k]) ?? graph.False;
            bool isStill = x.Select(Slope).ToList().All(slope => slope is null);
            graph.Source = node.Source is null ? null : "The slope of: " + node.Source;
            result = node.Operation == LaneOperation.X ? graph.True
                : isStill ? null
                : node.IsChoice ? graph.Choose(node.Operation, x[0], x[1], D(2), D(3))
                : node.Operation switch
                {
                    "Quotient" => null,
                    "Abs" => OfSize(x[0], D(0)),
                    "CopySign" => Slope(x[0]) is null ? null : graph.Apply("*", graph.Apply("CopySign", graph.True, x[1]), OfSize(x[0], D(0))),
                    "Max" => Pick(x[0], x[1], D(1), D(0), Extreme("Max", D(0), D(1))),
                    "Min" => Pick(x[0], x[1], D(0), D(1), Extreme("Min", D(0), D(1))),
                    "Clamp" => OfClamp(x, D(0), D(1), D(2)),
                    _ => x.Select((operand, k) => Slope(operand) is Node d ? Scale(node, k, d) : null)
                        .Where(part => part is not null && !part.Is(0)).Aggregate((Node?)null, (sum, part) => sum is null ? part : graph.Apply("+", sum, part!)),
                };
            known[node] = result = result is not null && result.Is(0) ? null : result;
            if (result is { Name: null, Operands.Count: > 0 } && node.Name is not null)
            {
                result.Name = "d_" + node.Name;
            }
        }

        return result;
    }

    private Node OfSize(Node a, Node d) => Pick(a, graph.False, graph.Apply("neg", d), d, graph.Apply("Abs", d));

    private Node OfClamp(IReadOnlyList<Node> x, Node d, Node lower, Node upper)
    {
        Node raised = Pick(x[0], x[1], lower, d, Extreme("Max", d, lower));
        return Pick(graph.IfLess(x[0], x[1], x[1], x[0]), x[2], raised, upper, Extreme("Min", raised, upper));
    }

    private Node Pick(Node a, Node b, Node ifLess, Node ifGreater, Node ifTied) =>
        ifTied == ifLess ? graph.IfLess(b, a, ifGreater, ifLess) : graph.IfLess(a, b, ifLess, graph.IfLess(b, a, ifGreater, ifTied));

    // Against a constant, one comparison keeps a NaN.
    private Node Extreme(string operation, Node a, Node b) =>
        a.Operation == LaneOperation.Constant && b.Operation != LaneOperation.Constant ? Extreme(operation, b, a)
        : b.Operation != LaneOperation.Constant ? graph.Apply(operation, a, b)
        : operation == "Max" ? graph.IfLess(a, b, b, a) : graph.IfLess(b, a, b, a);

    // Where a choice holds an operand still, as in sqrt(max(x, 0)), an infinite slope after it must not make 0·∞ of that.
    private Node Scale(Node node, int k, Node d)
    {
        Node part = ChainRule.Scale(graph, node.Operation, node.Operands, node, k, d) ?? throw new UntranslatableException($"the derivative of {node.Operation}");
        if (growth.IsWild(node.Operands[k]) && node.Operation is not ("+" or "-" or "neg"))
        {
            // A weight of zero is the common case, and one more comparison settles it in the lanes.
            Node other = node.Operands[k == 0 ? node.Operands.Count - 1 : 0];
            if (node.Operation == "*" && Slope(other) is null)
            {
                return other is { Operation: LaneOperation.Constant, Value: not 0 } ? part : graph.Choose(LaneOperation.IfEqual, other, graph.False, graph.False, part);
            }

            bool isScaling = node.Operation == "/" && k == 0 && other.Operation == LaneOperation.Constant;
            mayFlattenInfinity |= !isScaling;
        }

        return ChainRule.CanBeSteep(node.Operation) ? graph.IfLess(graph.False, motion.Of(node.Operands[k]), part, graph.False) : part;
    }
}
