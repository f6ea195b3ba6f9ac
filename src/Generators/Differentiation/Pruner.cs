using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// Drops the statements whose results nothing reads, and writes a value that only the next statement reads into that
/// statement. The writers can then emit whatever might be needed.
/// </summary>
internal sealed class Pruner
{
    // Beyond this many characters, two statements read better than one.
    private const int LongestExpression = 90;

    // What is live at the top of each loop. It only grows, so an inner loop does not start afresh in each round of an outer one.
    private readonly Dictionary<List<Statement>, HashSet<Variable>> tops = [];

    public static List<Statement> Prune(List<Statement> statements) => new Pruner().Prune(statements, []);

    private static bool CanFold(Simple definition, Code user, HashSet<Variable> lastReads) =>
        definition is { CanMove: true, IsKept: false, Operator: "=", Outputs.Length: 0, Target: { Name: null, Primal: null or { Name: null } } target }
        && lastReads.Contains(target)
        && user.Reads.Count(read => read == target) == 1
        && !IsConstant(definition)
        && user.Outline.Length + definition.Value.Outline.Length <= LongestExpression;

    // The compiler would evaluate it together with its user, and reject a division by zero that never runs.
    private static bool IsConstant(Simple definition) => !definition.Target!.IsActive
        && definition.Value.Reads.All(read => read is { Literal: not null, Name: null } && read.Literal != "this");

    /// <summary>Prunes statements, given what is live after them, which becomes what is live before them.</summary>
    private List<Statement> Prune(List<Statement> statements, HashSet<Variable> live)
    {
        List<Statement> kept = [];

        // What the last kept statement reads for the last time.
        HashSet<Variable> lastReads = [];
        foreach (Statement statement in Enumerable.Reverse(statements))
        {
            switch (statement)
            {
                case Simple simple when simple.IsKept || simple.Writes.Any(live.Contains):
                    Statement? folded = Fold(simple, kept.LastOrDefault(), lastReads);
                    live.ExceptWith(simple is { Operator: "=", Target: { } target } ? [target] : []);
                    lastReads = [.. simple.Value.Reads.Where(read => !live.Contains(read)), .. folded is null ? [] : lastReads];
                    live.UnionWith(simple.Reads);
                    if (folded is not null)
                    {
                        kept.RemoveAt(kept.Count - 1);
                    }

                    kept.Add(folded ?? simple);
                    break;
                case Choice choice when Prune(choice, live) is { } pruned:
                    lastReads = [.. pruned.Condition.Reads.Where(read => !live.Contains(read))];
                    live.UnionWith(pruned.Condition.Reads);
                    kept.Add(pruned);
                    break;
                case Cycle cycle when Prune(cycle, live) is { } pruned:
                    lastReads = [];
                    kept.Add(pruned);
                    break;
                case Heading:
                    lastReads = [];
                    kept.Add(statement);
                    break;
            }
        }

        kept.Reverse();
        return kept;
    }

    private static Statement? Fold(Simple definition, Statement? user, HashSet<Variable> lastReads) => user switch
    {
        Simple simple when simple.Source == definition.Source && CanFold(definition, simple.Value, lastReads) =>
            simple with { Value = simple.Value.Replace(definition.Target!, definition.Value.Bare) },
        Choice choice when CanFold(definition, choice.Condition, lastReads) =>
            choice with { Condition = choice.Condition.Replace(definition.Target!, definition.Value.Bare) },
        _ => null,
    };

    private Choice? Prune(Choice choice, HashSet<Variable> live)
    {
        HashSet<Variable> after = [.. live], other = [.. live];
        List<Statement> then = Prune(choice.First, live);
        List<Statement> otherwise = Prune(choice.Second, other);
        live.UnionWith(other);
        return then.Count + otherwise.Count == 0 ? null : choice with { First = then, Second = otherwise, Shared = [.. after, .. live] };
    }

    private Cycle? Prune(Cycle cycle, HashSet<Variable> live)
    {
        static bool MustRun(Statement statement) =>
            statement is Simple { IsKept: true } || (statement is Nest nest && nest.First.Concat(nest.Second).Any(MustRun));

        if (!MustRun(cycle) && !cycle.Writes.Any(live.Contains))
        {
            return null;
        }

        if (!tops.TryGetValue(cycle.First, out HashSet<Variable> top))
        {
            tops[cycle.First] = top = [];
        }

        top.UnionWith(live);
        while (true)
        {
            HashSet<Variable> inside = [.. top];
            List<Statement> second = Prune(cycle.Second, inside);
            inside.UnionWith(live);

            // The condition is pruned as a statement, so that what computes it can be folded into it.
            List<Statement> first = Prune([.. cycle.First, new Simple(null, cycle.Condition) { Source = cycle.First.LastOrDefault()?.Source }], inside);
            inside.ExceptWith(cycle.Enumeration is { } each ? [each.Item] : []);
            if (top.IsSupersetOf(inside))
            {
                live.UnionWith(top);
                live.UnionWith(cycle.Enumeration is { } source ? [source.Collection] : []);
                Code condition = ((Simple)first[first.Count - 1]).Value;
                return cycle with { Condition = condition, First = first.GetRange(0, first.Count - 1), Second = second, Shared = [.. live] };
            }

            top.UnionWith(inside);
        }
    }
}
