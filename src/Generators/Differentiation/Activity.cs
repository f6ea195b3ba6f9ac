using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Spingarn.Generators.Differentiation;

/// <summary>Finds what depends on x, and proves that each loop's adjoint can be had by running that loop forward again.</summary>
internal static class Activity
{
    public static void Analyze(Routine routine)
    {
        Assignment[] all = Assignments(routine.Steps);
        IEnumerable<Variable> inputs = routine.Locals.Where(local => local.Gradient is not null).Append(routine.Input);
        foreach (Variable variable in Reach(inputs, all))
        {
            variable.IsActive = true;
        }

        if (all.FirstOrDefault(step => step.Rule is null && step.Operands.Any(operand => operand.IsActive)) is { } escape)
        {
            throw new NotDifferentiableException(escape.Source, escape.Source switch
            {
                IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke } => "the call to a delegate with a value that depends on x",
                IInvocationOperation call => $"the call to '{call.TargetMethod.Name}', whose source is not in this project",
                _ => "this operation on a value that depends on x",
            });
        }

        foreach (Loop loop in Step.Flatten(routine.Steps).OfType<Loop>())
        {
            Assignment[] body = Assignments(loop.Body);
            foreach (Carried carried in loop.Carried.Where(carried => carried.Current.IsActive))
            {
                Classify(loop, body, carried);
            }
        }
    }

    public static Assignment[] Assignments(List<Step> steps) => [.. Step.Flatten(steps).OfType<Assignment>().Where(step => step.Rule != Assignment.Discrete)];

    /// <summary>The variables, and all that have a derivative by one of them.</summary>
    public static HashSet<Variable> Reach(IEnumerable<Variable> from, Assignment[] steps)
    {
        ILookup<Variable, Variable> users = steps.Where(step => step.Rule is not null)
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

    // The adjoint of a carried variable is known at the start of the rerun only if its next value has the derivative 1 by
    // its current one (a sum), or 1 or 0 (a selection), and no other carried variable has a derivative by it.
    private static void Classify(Loop loop, Assignment[] body, Carried carried)
    {
        HashSet<Variable> chain = Reach([carried.Current], body);
        Assignment[] links = [.. body.Where(step => chain.Contains(step.Target))];
        bool Adds(Assignment step) => step.Operands.Count(chain.Contains) == 1 && step.Rule switch
        {
            Assignment.Copy or "+" => true,
            "-" => chain.Contains(step.Operands[0]),
            "FusedMultiplyAdd" => chain.Contains(step.Operands[2]),
            _ => false,
        };
        bool Selects(Assignment step) => step.Rule == Assignment.Copy || (step.Rule is "Max" or "Min" && step.Operands.Count(chain.Contains) == 1);

        bool isSum = chain.Contains(carried.Next) && links.All(Adds);
        Assignment? fault = isSum || links.All(Selects) ? null : links.FirstOrDefault(step => !Adds(step) && !Selects(step)) ?? links.First(step => !Selects(step));
        fault ??= links.FirstOrDefault(step => loop.Carried.Any(other => !ReferenceEquals(other, carried) && other.Next == step.Target));
        if (fault is not null)
        {
            throw new NotDifferentiableException(fault.Source, $"this use of '{carried.Name}', which a loop carries from one iteration to the next other than as a sum, a maximum or a minimum");
        }

        carried.Selection = isSum ? null : [.. links.Select(step => step.Target).Concat([carried.Current, carried.Next, carried.Final]).Distinct()];
    }
}
