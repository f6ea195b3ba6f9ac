using Microsoft.CodeAnalysis;
using Spingarn.Generators.Emit;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// Writes a routine's forward sweep and then its reverse sweep. Every local lives as long as the method, so the reverse
/// sweep finds the values it needs, except in a loop, which it runs again, reversing one iteration at a time.
/// </summary>
internal sealed class AdjointWriter
{
    // Unreachable code, unused values, comparisons with itself, and obsolete members: all are the user's own to be told of.
    private const string Warnings = "CS0162, CS0219, CS0612, CS0618, CS1718";

    private readonly CodeWriter code = new();
    private readonly Routine routine;
    private readonly Dictionary<Variable, string> adjoints = [];
    private readonly Dictionary<Loop, string> counters = [];
    private readonly List<Stamps> selections = [];

    private AdjointWriter(Routine routine) => this.routine = routine;

    public static string[] Write(Routine routine, string name)
    {
        var writer = new AdjointWriter(routine);
        writer.code.Line("#nullable disable");
        writer.code.Line("#pragma warning disable " + Warnings);
        writer.code.Block($"private {(routine.Input.IsReal ? routine.Input.TypeName : "void")} {CSharpText.Identifier(name)}({routine.Signature})", writer.Method);
        writer.code.Line("#pragma warning restore " + Warnings);
        writer.code.Line("#nullable enable");
        return writer.code.ToString().TrimEnd('\n').Split('\n');
    }

    private static string Wide(Variable variable) => variable.Type?.SpecialType == SpecialType.System_Double ? $"{variable}" : $"(double){variable}";

    private void Method()
    {
        Declare();
        code.Comment("The function.");
        Forward(routine.Steps);
        code.Comment("Its derivative, from the last operation to the first.");
        if (routine.Input.Gradient is { } gradient)
        {
            code.Line($"{gradient}.Clear();");
        }

        Add(routine.Result, "1.0");
        Reverse(routine.Steps);
        if (routine.Input.IsReal)
        {
            code.Line($"return ({routine.Input.TypeName}){adjoints[routine.Input]};");
        }
    }

    private void Declare()
    {
        foreach (IGrouping<string, Variable> group in routine.Locals.GroupBy(local => local.TypeName))
        {
            Declare(group.Key, group.Select(local => $"{local}"));
        }

        Variable[] active = [.. routine.Locals.Prepend(routine.Input).Where(variable => variable is { IsActive: true, IsReal: true })];
        Declare("double", [.. active.Select(variable => adjoints[variable] = routine.Names.New($"d_{variable}"))]);
        foreach (Loop loop in Step.Flatten(routine.Steps).OfType<Loop>().Where(loop => loop.Carried.Any(carried => carried.Selection is not null)))
        {
            Declare("long", [counters[loop] = routine.Names.New("iteration")]);
            foreach (Carried carried in loop.Carried.Where(carried => carried.Selection is not null))
            {
                var stamps = new Stamps(carried, counters[loop], carried.Selection!.ToDictionary(variable => variable, variable => routine.Names.New($"{variable}_from")));
                selections.Add(stamps);
                Declare("long", carried.Selection!.Select(variable => stamps.Of[variable]));
            }
        }
    }

    private void Declare(string type, IEnumerable<string> names)
    {
        foreach (IGrouping<int, string> line in names.Select((name, k) => (name, k)).GroupBy(item => item.k / 6, item => $"{item.name} = default"))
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
                    code.Line($"{assignment.Target} = {assignment.Text};");
                    Stamp(assignment);
                    break;
                case Verbatim verbatim:
                    code.Line(verbatim.Text);
                    break;
                case Branch branch:
                    Choose(branch, Forward);
                    break;
                case Loop loop:
                    Run(loop, () => { });
                    Forward(loop.Carried.Select(carried => carried.Leave));
                    break;
            }
        }
    }

    private void Stamp(Assignment step)
    {
        foreach (Stamps stamps in selections.Where(stamps => stamps.Of.ContainsKey(step.Target)))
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
        code.Gap();
        if (counters.TryGetValue(loop, out string? counter))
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
                case Assignment assignment when adjoints.TryGetValue(assignment.Target, out string? adjoint):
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
            code.Line($"{operands[0].Gradient}[{operands[1]}] += ({step.Target.TypeName}){adjoint};");
            return;
        }

        // A value that nothing uses must contribute nothing, even where its own derivative is infinite or NaN.
        string guard = step.Rule is Assignment.Copy or "+" or "-" or "neg" ? "" : $"if ({adjoint} != 0) ";
        for (int k = 0; k < operands.Length; k++)
        {
            Add(operands[k], step.Rule == Assignment.Copy ? adjoint : ChainRule.Scale(TextAlgebra.Instance, step.Rule!, [.. operands.Select(Wide)], Wide(step.Target), k, adjoint)!, guard);
        }
    }

    private void Reverse(Loop loop)
    {
        Carried[] active = [.. loop.Carried.Where(carried => carried.Current.IsActive)];
        string When(Carried carried, string? iteration) => selections.Find(stamps => ReferenceEquals(stamps.Carried, carried)) is { } stamps
            ? $"if ({stamps.Of[carried.Final]} == {iteration ?? stamps.Counter}) "
            : "";

        Run(loop, () =>
        {
            code.Gap();
            foreach (Variable variable in Step.Flatten(loop.Body).OfType<Assignment>().Select(step => step.Target).Distinct().Where(adjoints.ContainsKey))
            {
                code.Line($"{adjoints[variable]} = 0;");
            }

            foreach (Carried carried in active)
            {
                Add(carried.Next, adjoints[carried.Final], When(carried, null));
            }

            Reverse(loop.Body);
        });
        foreach (Carried carried in active)
        {
            Add(carried.Initial, adjoints[carried.Final], When(carried, "0"));
        }
    }

    private void Add(Variable variable, string change, string guard = "")
    {
        if (adjoints.TryGetValue(variable, out string? adjoint))
        {
            code.Line($"{guard}{adjoint} += {change};");
        }
    }

    /// <summary>For each variable of a selection, a local with the iteration that its value came from, which is 0 for the initial value.</summary>
    private sealed record Stamps(Carried Carried, string Counter, Dictionary<Variable, string> Of);
}
