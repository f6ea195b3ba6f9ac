using Microsoft.CodeAnalysis.CSharp;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>Prints a method's statements, with the user's names, and declares each local as late as it can.</summary>
/// <param name="code">Where it writes.</param>
/// <param name="scope">The names that are free.</param>
/// <param name="typeOf">Gives the type of a local.</param>
internal sealed class Printer(CodeWriter code, NameScope scope, Func<Variable, string> typeOf)
{
    private readonly Dictionary<Variable, string> names = [];
    private readonly Dictionary<string, int> versions = [];
    private readonly HashSet<Variable> declared = [];
    private string? source;

    public void Print(List<Statement> statements)
    {
        // A local of this block must be declared before any inner block uses it: C# lets no inner one have its name.
        HashSet<Variable> own = [.. statements.SelectMany(statement => statement is Nest nest ? nest.Writes.Where(nest.Shared.Contains) : statement.Writes)];
        own.ExceptWith(declared);
        foreach (Statement statement in statements)
        {
            Annotate(statement);
            bool IsNew(Variable local) => own.Contains(local) && declared.Add(local);

            string declaration = statement is Simple { Operator: "=", Target: { } target } && IsNew(target) ? typeOf(target) + " " : "";
            foreach (IGrouping<string, Variable> group in statement.Writes.Concat(statement.Reads).Where(IsNew).ToList().GroupBy(typeOf))
            {
                code.List(group.Key + " ", [.. group.Select(local => NameOf(local) + " = default")], ", ", ";");
            }

            Print(statement, declaration);
        }

        declared.ExceptWith(own);
    }

    private void Annotate(Statement statement)
    {
        if (statement.Source is { } line && line != source)
        {
            code.Comment(line);
        }

        source = statement.Source ?? source;
    }

    private void Print(Statement statement, string declaration)
    {
        switch (statement)
        {
            case Heading heading:
                code.Comment($"--- {heading.Text} ---");
                source = null;
                break;
            case Simple { Target: { } target } assignment:
                code.Line($"{declaration}{NameOf(target)} {assignment.Operator} {Text(assignment.Value)};");
                break;
            case Simple simple:
                code.Line(Text(simple.Value) + ";");
                break;
            case Choice choice:
                Print(choice);
                break;
            case Cycle cycle:
                Print(cycle);
                break;
        }
    }

    private void Print(Choice choice)
    {
        if (choice.First.Count == 0)
        {
            code.Block($"if (!({Text(choice.Condition)}))", () => Print(choice.Second));
        }
        else
        {
            code.Block($"if ({Text(choice.Condition)})", () => Print(choice.First));
            if (choice.Second.Count > 0)
            {
                code.Block("else", () => Print(choice.Second));
            }
        }

        code.Gap();
    }

    private void Print(Cycle cycle)
    {
        bool testsFirst = cycle.First.Count == 0 && cycle.Enumeration is null;
        string header = cycle.Enumeration is { } each
            ? $"foreach ({typeOf(each.Item)} {NameOf(each.Item)} in {NameOf(each.Collection)})"
            : $"while ({(testsFirst ? Text(cycle.Condition) : "true")})";
        List<Statement> exit = testsFirst || cycle.Condition.Outline == "true" ? [] : [new Simple(null, $"if (!({cycle.Condition})) break")];
        code.Block(header, () => Print([.. cycle.First, .. exit, .. cycle.Second]));
        code.Gap();
    }

    private string Text(Code value) => value.Bare.Print(NameOf);

    // The first value of the user's p is p, and the later ones are p2, p3 and so on. Their adjoints are d_p, d_p2 and d_p3.
    private string NameOf(Variable variable)
    {
        if (variable.Literal is { } literal)
        {
            return literal;
        }

        if (!names.TryGetValue(variable, out string name))
        {
            names[variable] = name = scope.New(variable.Primal is { } primal ? "d_" + NameOf(primal) : Version(variable.Name));
        }

        return name;
    }

    private string Version(string? wanted)
    {
        string stem = wanted is not null && SyntaxFacts.IsValidIdentifier(wanted) && wanted != "_" ? wanted : "tmp";
        versions.TryGetValue(stem, out int count);
        string name;
        do
        {
            count++;
            name = count == 1 ? stem : stem + (char.IsDigit(stem[stem.Length - 1]) ? "_" : "") + CSharpText.Number(count);
        }
        while (scope.Has(name));

        versions[stem] = count;
        return name;
    }
}
