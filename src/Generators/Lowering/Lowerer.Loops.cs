using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;

namespace Spingarn.Generators.Lowering;

// Loops. Which variables a loop changes, and which of them come to depend on x, is learned by lowering its body.
internal sealed partial class Lowerer
{
    private Flow Iterate(ILoopOperation loop)
    {
        Slot exit = Label(loop.ExitLabel, "broke", loop);
        Flow Body()
        {
            Slot skip = Label(loop.ContinueLabel, "continued", loop);
            Flow body = Statement(loop.Body);
            values.Remove(skip);
            source = loop.SourceLine();
            return body.Landing(skip);
        }

        Flow flow = loop switch
        {
            IForLoopOperation counted => For(counted, exit, Body),
            IWhileLoopOperation { ConditionIsTop: true } other => While(other, other.Condition, exit, Body),
            IWhileLoopOperation { Condition: { } last } => Repeat(loop, new(), () => yes, () => Then(Body(), () => Unless(last, exit, () => Flow.Onward), loop)),
            IForEachLoopOperation { IsAsynchronous: false } each => ForEach(each, Body),
            _ => throw Unsupported(loop),
        };
        values.Remove(exit);
        return flow.Landing(exit);
    }

    private Flow For(IForLoopOperation loop, Slot exit, Func<Flow> body)
    {
        Statements(loop.Before);
        source = loop.SourceLine();
        Flow Advance()
        {
            foreach (IOperation step in loop.AtLoopBottom)
            {
                Value((step as IExpressionStatementOperation)?.Operation ?? step);
            }

            return Flow.Onward;
        }

        return While(loop, loop.Condition, exit, () => Then(body(), Advance, loop));
    }

    private Flow While(ILoopOperation loop, IOperation? condition, Slot exit, Func<Flow> body)
    {
        string site = Site(loop, "test");
        if (condition is null || facts.Has(site, Fact.TestHasEffect))
        {
            return Repeat(loop, new(), () => yes, () => condition is null ? body() : Unless(condition, exit, body));
        }

        Variable Test()
        {
            Dictionary<Slot, Variable> before = new(values);
            Variable holds = Value(condition);
            bool assigns = values.Any(pair => !before.TryGetValue(pair.Key, out Variable old) || old != pair.Value);
            if (assigns || Step.Flatten(steps).Any(step => step is Store or Mutation or Assignment { Cost: Cost.Once }))
            {
                facts.Learn(site, Fact.TestHasEffect);
            }

            return holds;
        }

        return Repeat(loop, new(), Test, body);
    }

    /// <summary>Leaves the loop unless the condition holds.</summary>
    private Flow Unless(IOperation condition, Slot exit, Func<Flow> body)
    {
        Flow then = Flow.Never, otherwise = Flow.Never;
        Fork(Value(condition), () => then = body(), () => otherwise = Jump(exit), condition);
        return then.Or(otherwise);
    }

    private Flow ForEach(IForEachLoopOperation loop, Func<Flow> body)
    {
        IOperation items = loop.Collection is IConversionOperation { IsImplicit: true } conversion ? conversion.Operand : loop.Collection;
        Variable collection = Value(items);
        Flow Visit(Place item)
        {
            if (loop.LoopControlVariable is not IVariableDeclaratorOperation { Symbol: var local })
            {
                Deconstruct(loop.LoopControlVariable, item.Read(), loop.LoopControlVariable)();
            }
            else if (local.IsRef)
            {
                frame.Places[local] = item;
            }
            else
            {
                Variable value = Cast(item.Read(), frame.Types.Apply(local.Type), isChecked: false, items);
                frame.Places[local] = ReadOnly(Hold(value, local.Name, items));
            }

            return body();
        }

        if (collection is Window window)
        {
            Variable count = Product(window.Length, window.Columns, items);
            return Count(loop, () => count, index => Visit(ElementAt(window, index, items)));
        }

        if (collection.Type.ItemType() is { } type)
        {
            return Count(loop, () => LengthOf(collection, items), index => Visit(ElementOf(collection, [index], type, items)));
        }

        Variable current = Declare(ItemTypeOf(loop, items), items, "item");
        return Repeat(loop, new() { Enumeration = (Passive(collection, items), current) }, () => yes, () => Visit(ReadOnly(current)));
    }

    private ITypeSymbol? ItemTypeOf(IForEachLoopOperation loop, IOperation items)
    {
        var syntax = (CommonForEachStatementSyntax)loop.Syntax;
        ForEachStatementInfo pattern = loop.SemanticModel.GetForEachStatementInfo(syntax);
        if (pattern.GetEnumeratorMethod is { } start)
        {
            RequireRepeatable(start, items);
            Import(start, items);
        }

        return frame.Types.Apply(pattern.ElementType);
    }

    /// <summary>A loop over the integers from zero up to a count.</summary>
    private Flow Count(IOperation at, Func<Variable> count, Func<Variable, Flow> body, string role = "loop")
    {
        var slot = new Slot(Site(at, role + "Index"), "index");
        values[slot] = Number(0);
        Flow Visit()
        {
            Variable index = values[slot];
            Flow inner = body(index);
            values[slot] = Sum(index, Number(1), at);
            return inner;
        }

        Flow flow = Repeat(at, new(), () => Compute(Boolean, $"{values[slot]} < {count()}", at), Visit, role);
        values.Remove(slot);
        return flow;
    }

    /// <summary>Lowers a loop that runs while the test holds, and until its body jumps.</summary>
    private Flow Repeat(IOperation at, Loop loop, Func<Variable> test, Func<Flow> body, string role = "loop")
    {
        string site = Site(at, role);
        loop.Source = source;
        var stop = new Slot(site + "/stop", "stop");
        values[stop] = no;

        // The reverse sweep counts the iterations down, if the loop has no index that it can run backward.
        var count = new Slot(site + "/count", "iteration");
        values[count] = Number(0);
        facts.Learn(site + count.Id, Fact.Changes);

        Dictionary<Variable, Assignment> entries = [];
        Dictionary<Slot, Variable> start = values.ToDictionary(pair => pair.Key, pair => Enter(site + pair.Key.Id, pair.Key.Name, pair.Value, entries, at));
        values = new(start);
        Into(loop.Test, () => loop.Condition = Passive(And(Not(values[stop], at), test, at), at));

        Flow flow = Flow.Never;
        Dictionary<Slot, Variable> after = [];
        Into(loop.Body, () =>
        {
            flow = body();
            source = loop.Source;
            values[stop] = AnySet(flow.Jumps, at);
            values[count] = Sum(start[count], Number(1), at);
            after = start.ToDictionary(pair => pair.Key, pair => Leave(site + pair.Key.Id, pair.Value, values[pair.Key], loop, entries, at));
        });
        values = after;
        values.Remove(stop);
        values.Remove(count);
        steps.Add(loop);
        return Flow.Onward.Or(flow);
    }

    /// <summary>What a variable holds at the top of a loop.</summary>
    private Variable Enter(string subject, string? name, Variable value, Dictionary<Variable, Assignment> entries, IOperation at)
    {
        if (facts.ShapeOf(subject) is { } shape && shape is not Window { Region.Escapes: true })
        {
            value = Usable(Reshape(value, shape, at));
        }

        if (value is Compound compound)
        {
            return compound.Map((part, inner) => Enter($"{subject}.{part}", PartName(name, part), inner, entries, at));
        }

        if (!facts.Has(subject, Fact.Changes))
        {
            return value;
        }

        Variable current = Declare(value.Type, at, name);
        current.IsActive = facts.Has(subject, Fact.IsActive);
        entries[current] = Copy(current, value);
        return current;
    }

    /// <summary>What a variable holds after a loop, from what it held at the top and holds at the bottom.</summary>
    private Variable Leave(string subject, Variable current, Variable next, Loop loop, Dictionary<Variable, Assignment> entries, IOperation at)
    {
        if (current is Compound compound)
        {
            var parts = (Compound)Usable(Reshape(next, compound, at));
            return compound.Map((part, inner) => Leave($"{subject}.{part}", inner, Part(parts, part, at), loop, entries, at));
        }

        if (next is Compound shape)
        {
            facts.LearnShape(subject, shape);
            return next;
        }

        if (!AreSame(current, next))
        {
            facts.Learn(subject, Fact.Changes);
        }

        if (next.IsActive && !current.IsActive)
        {
            facts.Learn(subject, Fact.IsActive);
        }

        if (!entries.TryGetValue(current, out Assignment enter))
        {
            return next;
        }

        // The copies to the next iteration are made one after another, so none may read what another writes.
        Variable carried = next != current && entries.ContainsKey(next) ? Duplicate(next, null, at) : next;
        Variable final = Declare(current.Type, at, current.Name);
        loop.Carried.Add(new(enter, Copy(current, carried), Copy(final, current)));
        return final;
    }
}
