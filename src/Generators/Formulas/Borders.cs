using Spingarn.Generators.Model;
using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Formulas;

/// <summary>Finds the lanes in which x is where a part of a formula jumps, so that the branch taken may have the wrong slope.</summary>
internal sealed class Borders
{
    private readonly Graph graph;
    private readonly Motion motion;
    private readonly HashSet<Node> varying = [];

    // A part jumps where A equals B, if one of its operands moves there.
    private readonly List<(Node A, Node B, Node Moves)> jumps;

    public Borders(Graph graph, Motion motion, Node root)
    {
        (this.graph, this.motion) = (graph, motion);
        List<Node> nodes = Schedule.Needed(root);
        foreach (Node node in nodes.Where(node => node.Operation == LaneOperation.X || node.Operands.Any(varying.Contains)))
        {
            varying.Add(node);
        }

        Node[] pieces = [.. nodes.Where(node => Jump(node) is not null || (varying.Contains(node) && node.Operation is "Abs" or "Min" or "Max" or "Clamp" or "CopySign"))];
        jumps = IsOneInequality(pieces) ? [] : [.. pieces.Select(Jump).OfType<(Node, Node, Node)>().Distinct()];
        NeedRepair = jumps.Count > 0 || (pieces.Length > 0 && nodes.Any(IsSteep));
    }

    /// <summary>Whether a lane of the derivative can be NaN or infinite where the scalar derivative has a limit.</summary>
    public bool NeedRepair { get; }

    /// <summary>The slope, with NaN on the borders.</summary>
    public Node Mark(Node slope) => jumps.Aggregate(slope, (marked, jump) =>
        graph.Choose(LaneOperation.IfEqual, jump.A, jump.B, graph.IfLess(graph.False, jump.Moves, graph.Constant(double.NaN), marked), marked));

    private (Node, Node, Node)? Jump(Node node)
    {
        IReadOnlyList<Node> x = node.Operands;
        (Node, Node, Node)? Where(Node a, Node b, params Node[] causes) => motion.OfAny(causes) is var moves && moves.Is(0) ? null : a.Id < b.Id ? (a, b, moves) : (b, a, moves);

        return node.IsChoice ? (x[0] == x[1] ? null : Where(x[0], x[1], x[0], x[1])) : node.Operation switch
        {
            "Sign" => Where(x[0], graph.False, x[0]),
            "CopySign" => Where(x[1], graph.False, x[1]),
            "Floor" or "Ceiling" or "Truncate" => Where(x[0], node, x[0]),
            "Round" => Where(graph.Apply("Abs", graph.Apply("-", x[0], node)), graph.Constant(0.5), x[0]),
            _ => null,
        };
    }

    // An inequality between affine functions holds on a whole side of its tie. With nothing else to disagree, its branch is right.
    private bool IsOneInequality(Node[] pieces)
    {
        HashSet<Node> affine = [];
        bool IsAffine(Node node) => !varying.Contains(node) || affine.Contains(node);
        foreach (Node node in varying.OrderBy(node => node.Id).Where(node => node.Operands.All(IsAffine) && node.Operation switch
        {
            LaneOperation.X or "+" or "-" or "neg" => true,
            "*" => !node.Operands.All(varying.Contains),
            "/" => !varying.Contains(node.Operands[1]),
            _ => false,
        }))
        {
            affine.Add(node);
        }

        return pieces.All(node => node.Operation is LaneOperation.IfLess or LaneOperation.IfAtMost && node.Operation == pieces[0].Operation
            && node.Operands.Take(2).SequenceEqual(pieces[0].Operands.Take(2)) && node.Operands.Take(2).All(IsAffine));
    }

    private bool IsSteep(Node node) =>
        varying.Contains(node) && ChainRule.CanBeSteep(node.Operation, node.Operation == "Pow" && node.Operands[1] is { Operation: LaneOperation.Constant } power ? power.Value : null);
}
