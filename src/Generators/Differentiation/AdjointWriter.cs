using Microsoft.CodeAnalysis;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// Writes a routine's forward sweep and then its reverse sweep. Every local lives as long as the method, so the reverse
/// sweep finds the values it needs, except in a loop, which it runs again, reversing one iteration at a time.
/// </summary>
/// <param name="code">Where it writes.</param>
/// <param name="routine">What it differentiates.</param>
/// <param name="names">The locals of the reverse sweep.</param>
internal abstract class AdjointWriter(CodeWriter code, Routine routine, AdjointNames names)
{
    protected CodeWriter Code => code;

    protected Routine Routine => routine;

    protected AdjointNames Names => names;

    /// <summary>The type of the adjoints.</summary>
    protected abstract string Number { get; }

    protected abstract TextAlgebra Algebra { get; }

    protected static string Wide(Variable variable) => variable.Type?.SpecialType == SpecialType.System_Double ? $"{variable}" : $"(double){variable}";

    /// <summary>A double in the precision of a variable.</summary>
    protected static string Narrow(string value, Variable like) => like.Type?.SpecialType == SpecialType.System_Double ? value : $"({like.TypeName}){value}";

    protected abstract string TypeOf(Variable local);

    /// <summary>A variable as an operand of <see cref="Algebra"/>.</summary>
    protected abstract string Operand(Variable variable);

    /// <summary>An adjoint as a double.</summary>
    protected abstract string Real(string adjoint);

    protected abstract void Write(Assignment step);

    protected abstract void Write(Verbatim step);

    /// <summary>The condition under which a step that is not linear passes its adjoint on.</summary>
    protected abstract string Guard(Assignment step, string adjoint);

    protected virtual void BeforeReverse(Assignment step, string adjoint)
    {
    }

    protected void ForwardSweep()
    {
        foreach (IGrouping<string, Variable> group in routine.Locals.GroupBy(TypeOf))
        {
            Declare(group.Key, group.Select(local => $"{local}"));
        }

        Declare(Number, names.Active.Select(variable => names.Adjoints[variable]));
        Declare("long", names.Selections.SelectMany(stamps => stamps.Carried.Selection!.Select(variable => stamps.Of[variable]).Prepend(stamps.Counter)).Distinct());
        code.Comment("The function.");
        Forward(routine.Steps);
    }

    protected void ReverseSweep()
    {
        code.Comment("Its derivative, from the last operation to the first.");
        if (routine.Input.Gradient is { } gradient)
        {
            code.Line($"{gradient}.Clear();");
        }

        Add(routine.Result, "1.0");
        Reverse(routine.Steps);
    }

    private void Declare(string type, IEnumerable<string> locals)
    {
        foreach (IGrouping<int, string> line in locals.Select((name, k) => (name, k)).GroupBy(item => item.k / 6, item => $"{item.name} = default"))
        {
            code.Line($"{type} {string.Join(", ", line)};");
        }
    }

    private void Forward(IEnumerable<Step> steps)
    {
        foreach (Step step in steps)
        {
            switch (step)
            {
                case Assignment assignment:
                    Write(assignment);
                    Stamp(assignment);
                    break;
                case Verbatim verbatim:
                    Write(verbatim);
                    break;
                case Branch branch:
                    Choose(branch, Forward);
                    break;
                case Loop loop:
                    code.Gap();
                    Run(loop, () => { });
                    Forward(loop.Carried.Select(carried => carried.Leave));
                    break;
            }
        }
    }

    private void Stamp(Assignment step)
    {
        foreach (Stamps stamps in names.Selections.Where(stamps => stamps.Of.ContainsKey(step.Target)))
        {
            Variable? kept = step == stamps.Carried.Enter ? null : step.Operands.FirstOrDefault(stamps.Of.ContainsKey);
            string from = kept is null ? stamps.Counter : step.Rule == Assignment.Copy ? stamps.Of[kept] : $"{step.Target} == {kept} ? {stamps.Of[kept]} : {stamps.Counter}";
            code.Line($"{stamps.Of[step.Target]} = {from};");
        }
    }

    private void Choose(Branch branch, Action<List<Step>> write)
    {
        code.Block($"if ({branch.Condition})", () => write(branch.Then));
        if (branch.Else.Count > 0)
        {
            code.Block("else", () => write(branch.Else));
        }

        code.Gap();
    }

    private void Run(Loop loop, Action afterBody)
    {
        if (names.Counters.TryGetValue(loop, out string? counter))
        {
            code.Line($"{counter} = 0;");
        }

        Forward(loop.Carried.Select(carried => carried.Enter));
        code.Open("while (true)");
        Forward(loop.Test);
        code.Line($"if (!{loop.Condition}) break;");
        if (counter is not null)
        {
            code.Line($"{counter}++;");
        }

        Forward(loop.Body);
        afterBody();
        Forward(loop.Carried.Select(carried => carried.Repeat));
        code.Close();
        code.Gap();
    }

    private void Reverse(List<Step> steps)
    {
        foreach (Step step in Enumerable.Reverse(steps))
        {
            switch (step)
            {
                case Assignment assignment when names.Adjoints.TryGetValue(assignment.Target, out string? adjoint):
                    Reverse(assignment, adjoint);
                    break;
                case Branch branch when Step.Flatten([branch]).OfType<Assignment>().Any(inner => inner.Target.IsActive):
                    Choose(branch, Reverse);
                    break;
                case Loop loop when loop.Carried.Any(carried => carried.Current.IsActive):
                    Reverse(loop);
                    break;
            }
        }
    }

    private void Reverse(Assignment step, string adjoint)
    {
        Variable[] operands = step.Operands;
        if (step.Rule == Assignment.Element)
        {
            code.Line($"{operands[0].Gradient}[{operands[1]}] += {Narrow(Real(adjoint), step.Target)};");
            return;
        }

        BeforeReverse(step, adjoint);
        string guard = step.Rule is Assignment.Copy or "+" or "-" or "neg" ? "" : $"if ({Guard(step, adjoint)}) ";
        for (int k = 0; k < operands.Length; k++)
        {
            Add(operands[k], step.Rule == Assignment.Copy ? adjoint : ChainRule.Scale(Algebra, step.Rule!, [.. operands.Select(Operand)], Operand(step.Target), k, adjoint)!, guard);
        }
    }

    private void Reverse(Loop loop)
    {
        Carried[] active = [.. loop.Carried.Where(carried => carried.Current.IsActive)];
        string When(Carried carried, string? iteration) => names.Selections.Find(stamps => ReferenceEquals(stamps.Carried, carried)) is { } stamps
            ? $"if ({stamps.Of[carried.Final]} == {iteration ?? stamps.Counter}) "
            : "";

        code.Comment("No values were kept, so the loop runs again.");
        Run(loop, () =>
        {
            code.Comment("This iteration's share of the derivative.");
            foreach (Variable variable in Step.Flatten(loop.Body).OfType<Assignment>().Select(step => step.Target).Distinct().Where(names.Adjoints.ContainsKey))
            {
                code.Line($"{names.Adjoints[variable]} = 0;");
            }

            foreach (Carried carried in active)
            {
                Add(carried.Next, names.Adjoints[carried.Final], When(carried, null));
            }

            Reverse(loop.Body);
        });
        foreach (Carried carried in active)
        {
            Add(carried.Initial, names.Adjoints[carried.Final], When(carried, "0"));
        }
    }

    private void Add(Variable variable, string change, string guard = "")
    {
        if (names.Adjoints.TryGetValue(variable, out string? adjoint))
        {
            code.Line($"{guard}{adjoint} += {TextAlgebra.Bare(change)};");
        }
    }
}
