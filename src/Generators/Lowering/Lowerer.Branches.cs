using Microsoft.CodeAnalysis;
using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Lowering;

// Alternatives, and what the variables hold where they meet again.
internal sealed partial class Lowerer
{
    private static bool AreSame(Variable a, Variable b) => a == b || (a.Literal is not null && a.Literal == b.Literal);

    /// <summary>Lowers two alternatives, and joins what they leave in the slots.</summary>
    private void Fork(Variable condition, Action then, Action otherwise, IOperation at)
    {
        var branch = new Branch(Passive(condition, at)) { Source = source };
        Dictionary<Slot, Variable> before = values;
        Dictionary<Slot, Variable> Run(List<Step> arm, Action lower)
        {
            values = new(before);
            Into(arm, lower);
            source = branch.Source;
            return values;
        }

        Dictionary<Slot, Variable> first = Run(branch.Then, then);
        Dictionary<Slot, Variable> second = Run(branch.Else, otherwise);
        values = [];
        foreach (Slot slot in first.Keys.Union(second.Keys))
        {
            first.TryGetValue(slot, out Variable? a);
            second.TryGetValue(slot, out Variable? b);
            values[slot] = Join(branch, a ?? Default(b!.Type, at), b ?? Default(a!.Type, at), slot.Name, at);
        }

        steps.Add(branch);
    }

    // Lowering the value may replace the dictionary, so it comes first.
    private void Set(Slot slot, Variable value) => values[slot] = value;

    private Variable Choose(Variable condition, Func<Variable> then, Func<Variable> otherwise, IOperation at)
    {
        var slot = new Slot(Site(at, "choice"), null);
        Fork(condition, () => Set(slot, then()), () => Set(slot, otherwise()), at);
        Variable chosen = values[slot];
        values.Remove(slot);
        return chosen;
    }

    private Variable And(Variable first, Func<Variable> second, IOperation at) => first == yes ? second() : Choose(first, second, () => no, at);

    private Variable Or(Variable first, Func<Variable> second, IOperation at) => first == no ? second() : Choose(first, () => yes, second, at);

    private Variable Not(Variable truth, IOperation at) => truth == no ? yes : Compute(Boolean, $"!{truth}", at);

    private Variable Join(Branch branch, Variable a, Variable b, string? name, IOperation at)
    {
        if (AreSame(a, b) || a is Unusable)
        {
            return a;
        }

        if ((a as Compound ?? b as Compound) is { } shape)
        {
            Into(branch.Then, () => a = Reshape(a, shape, at));
            Into(branch.Else, () => b = Reshape(b, shape, at));
        }

        if (a is Unusable || b is Unusable)
        {
            return a as Unusable ?? b;
        }

        if (a is Compound first)
        {
            return first.Map((part, value) => Join(branch, value, Part((Compound)b, part, at), PartName(name, part), at));
        }

        Variable joined = Declare(a.Type ?? b.Type, at, name);
        joined.IsOwn = (a.IsOwn || a.IsDefault) && (b.IsOwn || b.IsDefault);
        branch.Then.Add(Copy(joined, a));
        branch.Else.Add(Copy(joined, b));
        branch.Joined.Add(joined);
        return joined;
    }

    /// <summary>A value taken apart in the same way as another that the same variable may hold.</summary>
    private Variable Reshape(Variable value, Compound shape, IOperation at)
    {
        if (value is Unusable)
        {
            return value;
        }

        if (shape is not Window window)
        {
            Compound parts = TakeApart(value, at);
            return shape.Map((part, like) => value.IsDefault ? Default(like.Type, at) : Part(parts, part, at));
        }

        if (value.IsDefault)
        {
            return new Window(window.Type, window.Region, Number(0), Number(0), Number(1));
        }

        if (value is Window other && other.Region.IsInput == window.Region.IsInput)
        {
            facts.LearnAlias(window.Region, other.Region);
            return other;
        }

        if (value is not Window && !window.Region.IsActive)
        {
            facts.LearnEscape(window.Region);
        }

        return new Unusable(value.Type, new(at, "a span or an array that is only sometimes a part of x, or only sometimes scratch memory"));
    }
}
