using Spingarn.Generators.Model;

namespace Spingarn.Generators.Formulas;

/// <summary>Lists the nodes that a result needs, in order, as plain records.</summary>
internal static class Schedule
{
    public static EquatableArray<FormulaStep> Steps(Node result)
    {
        List<Node> ordered = Needed(result);
        FormulaStep Step(Node node) =>
            new(node.Operation, new(node.Operands.Select(operand => ordered.IndexOf(operand))), node.Text, BitConverter.DoubleToInt64Bits(node.Value))
            {
                Name = node.Name,
                Source = node.Source,
            };

        return new(ordered.Select(Step));
    }

    public static List<Node> Needed(Node result)
    {
        HashSet<Node> needed = [];
        void Visit(Node node)
        {
            if (needed.Add(node))
            {
                node.Operands.ToList().ForEach(Visit);
            }
        }

        Visit(result);
        return [.. needed.OrderBy(node => node.Id)];
    }
}
