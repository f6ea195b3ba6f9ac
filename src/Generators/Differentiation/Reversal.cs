using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// Decides how each loop is reversed. A loop that only adds to sums is run forward again, since the adjoint of a sum is the
/// same in every iteration. Any other records on the tape what its reverse needs and cannot cheaply compute again.
/// </summary>
internal sealed class Reversal
{
    // Each level of sums whose total goes into something curved runs the loops inside it once more. Past this many runs,
    // a tape is cheaper, and keeps the cost from growing with the depth.
    private const int MostReruns = 3;

    private readonly Dictionary<Variable, List<Step>> homes = [];
    private readonly Dictionary<Variable, Assignment> definitions = [];
    private readonly Dictionary<Variable, bool> recomputable = [];
    private readonly HashSet<List<Step>> taped = [];
    private readonly Dictionary<Variable, int> strides = [];
    private readonly HashSet<Variable> outputs;
    private readonly bool mutates;

    public Reversal(Routine routine)
    {
        Step[] all = [.. Step.Flatten(routine.Steps)];
        outputs = [.. all.SelectMany(step => (step as Assignment)?.Outputs ?? (step as Mutation)?.Outputs ?? [])];
        mutates = all.Any(step => step is Mutation or Assignment { Cost: Cost.Once });
        homes[routine.Input] = routine.Steps;
        Survey(routine.Steps, isTaped: false);
    }

    /// <summary>The variables, and all that have a derivative by one of them, apart from through scratch memory.</summary>
    public static HashSet<Variable> Reach(IEnumerable<Variable> from, IEnumerable<Assignment> steps)
    {
        ILookup<Variable, Variable> users = steps.Where(step => step.Target.IsActive)
            .SelectMany(step => step.Operands.Select(operand => (operand, step.Target))).ToLookup(edge => edge.operand, edge => edge.Target);
        HashSet<Variable> reached = [];
        for (Stack<Variable> pending = new(from); pending.Count > 0;)
        {
            Variable variable = pending.Pop();
            foreach (Variable user in reached.Add(variable) ? users[variable] : [])
            {
                pending.Push(user);
            }
        }

        return reached;
    }

    /// <summary>Whether a step is linear in what depends on x.</summary>
    public static bool IsLinear(Assignment step) => step.Rule switch
    {
        Assignment.Copy or "+" or "-" or "neg" => true,
        "*" => !step.Operands.All(operand => operand.IsActive),
        "/" => !step.Operands[1].IsActive,
        _ => false,
    };

    /// <summary>The block in which a local gets its value.</summary>
    public List<Step>? HomeOf(Variable variable) => homes.TryGetValue(variable, out List<Step> home) ? home : null;

    /// <summary>Whether a block is the body of a loop with a tape, or is inside one.</summary>
    public bool IsTaped(List<Step> block) => taped.Contains(block);

    /// <summary>What each iteration adds to a loop's index, or null for a variable that does not move in equal steps.</summary>
    public int? StrideOf(Variable variable) => strides.TryGetValue(variable, out int stride) ? stride : null;

    /// <summary>The step that gives a variable again in the reverse sweep with nothing more on the tape, if there is one.</summary>
    public Assignment? Recomputation(Variable variable)
    {
        if (!definitions.TryGetValue(variable, out Assignment step) || step.Cost != Cost.Cheap || outputs.Contains(variable))
        {
            return null;
        }

        bool IsAtHand(Variable read) => HomeOf(read) is not { } home || !IsTaped(home) || strides.ContainsKey(read)
            || (home != homes[variable] && read.IsRecordable) || Recomputation(read) is not null;

        if (!recomputable.TryGetValue(variable, out bool result))
        {
            bool mayHaveChanged = mutates && step.Value.Reads.Any(read => read.Literal is null && !read.IsRecordable);
            recomputable[variable] = result = !mayHaveChanged && step.Value.Reads.All(IsAtHand);
        }

        return result ? step : null;
    }

    private static Assignment[] Assignments(Loop loop) => [.. Step.Flatten(loop.Body).OfType<Assignment>()];

    // Its next value has the derivative 1 by its current one on every path, and no other carried variable has any.
    private static bool IsSum(Loop loop, Assignment[] body, Carried carried)
    {
        HashSet<Variable> chain = Reach([carried.Current], body);
        bool Adds(Assignment step) => step.Operands.Count(chain.Contains) == 1 && step.Rule switch
        {
            Assignment.Copy or "+" => true,
            "-" => chain.Contains(step.Operands[0]),
            "FusedMultiplyAdd" => chain.Contains(step.Operands[2]),
            _ => false,
        };

        return chain.Contains(carried.Next)
            && body.Where(step => chain.Contains(step.Target)).All(Adds)
            && !loop.Carried.Any(other => !ReferenceEquals(other, carried) && chain.Contains(other.Next));
    }

    /// <summary>How often the innermost body runs while a loop of sums is reversed.</summary>
    private static int Reruns(Loop loop)
    {
        static IEnumerable<Loop> Inner(IEnumerable<Step> steps) =>
            steps.SelectMany(step => step is Branch branch ? Inner(branch.Then.Concat(branch.Else)) : new[] { step }.OfType<Loop>());

        Assignment[] body = Assignments(loop);
        bool IsNeeded(Loop inner)
        {
            HashSet<Variable> totals = Reach(inner.Carried.Select(carried => carried.Final), body);
            return body.Any(step => !IsLinear(step) && step.Target.IsActive && step.Operands.Any(totals.Contains));
        }

        return Inner(loop.Body).Select(inner => Reruns(inner) + (IsNeeded(inner) ? 1 : 0)).DefaultIfEmpty(1).Max();
    }

    private bool CanRerun(Loop loop)
    {
        Assignment[] body = Assignments(loop);
        return !mutates
            && !Step.Flatten([loop]).Any(step => step is Store or Assignment { Rule: Assignment.Load or Assignment.Allocate })
            && loop.Carried.Where(carried => carried.Current.IsActive).All(carried => IsSum(loop, body, carried))
            && Reruns(loop) <= MostReruns;
    }

    private void Survey(List<Step> block, bool isTaped)
    {
        taped.UnionWith(isTaped ? [block] : []);
        foreach (Step step in block)
        {
            switch (step)
            {
                case Assignment assignment when !homes.ContainsKey(assignment.Target):
                    homes[assignment.Target] = block;
                    definitions[assignment.Target] = assignment;
                    break;
                case Branch branch:
                    branch.Joined.ForEach(joined => homes[joined] = block);
                    Survey(branch.Then, isTaped);
                    Survey(branch.Else, isTaped);
                    break;
                case Loop loop:
                    Survey(loop, block, isTaped);
                    break;
            }
        }
    }

    private void Survey(Loop loop, List<Step> block, bool isTaped)
    {
        if (loop.Enumeration is { } each)
        {
            homes[each.Item] = loop.Body;
        }

        Survey(loop.Body, isTaped || !CanRerun(loop));
        foreach (Carried carried in loop.Carried)
        {
            homes[carried.Current] = loop.Body;
            homes[carried.Final] = block;
            bool isIndex = carried.Current.Type?.SpecialType == Microsoft.CodeAnalysis.SpecialType.System_Int32;
            if (isIndex && definitions.TryGetValue(carried.Next, out Assignment advance) && advance.Rule is "+" or "-"
                && advance.Operands[0] == carried.Current && advance.Operands[1].Constant is double stride and > 0)
            {
                strides[carried.Current] = (int)(advance.Rule == "+" ? stride : -stride);
            }
        }
    }
}
