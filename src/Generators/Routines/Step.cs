namespace Spingarn.Generators.Routines;

/// <summary>A statement of a routine.</summary>
internal abstract class Step
{
    /// <summary>The user's line that it comes from.</summary>
    public string? Source { get; set; }

    protected virtual IEnumerable<Step> Children => [];

    /// <summary>The steps and all those inside them.</summary>
    public static IEnumerable<Step> Flatten(IEnumerable<Step> steps)
    {
        var pending = new Stack<Step>(steps.Reverse());
        while (pending.Count > 0)
        {
            Step step = pending.Pop();
            yield return step;
            foreach (Step child in step.Children.Reverse())
            {
                pending.Push(child);
            }
        }
    }
}

/// <summary>Computes a variable. The rule is an operation of <see cref="ChainRule"/>, a constant of this class, or null.</summary>
internal sealed class Assignment(Variable target, Code value, string? rule = null, params Variable[] operands) : Step
{
    /// <summary>The operand itself, perhaps in another precision.</summary>
    public const string Copy = "copy";

    /// <summary>The element of x at the operand.</summary>
    public const string Element = "element";

    /// <summary>The scratch memory at the operand.</summary>
    public const string Load = "load";

    /// <summary>The start of as much new scratch memory as the operand says.</summary>
    public const string Allocate = "allocate";

    /// <summary>The test of a conversion to an integer.</summary>
    public const string Whole = "whole";

    public Variable Target => target;

    public Code Value => value;

    public string? Rule => rule;

    public Variable[] Operands => operands;

    /// <summary>For a discrete result of reals, what decides it: a comparison, a function's name, or <see cref="Whole"/>.</summary>
    public string? Test { get; init; }

    public Cost Cost { get; init; }

    /// <summary>The variables that a call writes through <c>ref</c> or <c>out</c>.</summary>
    public Variable[] Outputs { get; init; } = [];
}

/// <summary>How freely a step may be repeated and moved.</summary>
internal enum Cost
{
    /// <summary>It gives the same result each time.</summary>
    Repeatable,

    /// <summary>Repeating it costs no more than reading its result from a tape.</summary>
    Cheap,

    /// <summary>Repeatable, but it takes its type from the variable that it is assigned to.</summary>
    Declared,

    /// <summary>It may change an object that the method created.</summary>
    Once,
}

/// <summary>Writes scratch memory, which has an adjoint if it is active.</summary>
internal sealed class Store(Variable address, Variable value, bool isActive) : Step
{
    public Variable Address => address;

    public Variable Value => value;

    public bool IsActive => isActive;
}

/// <summary>Changes an object that the method created, with nothing that depends on x.</summary>
internal sealed class Mutation(Code statement, params Variable[] outputs) : Step
{
    public Code Statement => statement;

    public Variable[] Outputs => outputs;
}

/// <summary>Where the user's method throws.</summary>
internal sealed class Failure : Step;

/// <summary>An if with its else. Both end by copying into the variables that outlive them.</summary>
internal sealed class Branch(Variable condition) : Step
{
    public Variable Condition => condition;

    public List<Step> Then { get; } = [];

    public List<Step> Else { get; } = [];

    /// <summary>The variables that outlive the branch.</summary>
    public List<Variable> Joined { get; } = [];

    protected override IEnumerable<Step> Children => Then.Concat(Else);
}

/// <summary>A loop that is tested at the top. The test computes nothing that the body reads.</summary>
internal sealed class Loop : Step
{
    public List<Carried> Carried { get; } = [];

    public List<Step> Test { get; } = [];

    public Variable Condition { get; set; } = new(null) { Literal = "true" };

    public List<Step> Body { get; } = [];

    /// <summary>For a loop that also ends with a collection's last item: that collection, and the item.</summary>
    public (Variable Collection, Variable Item)? Enumeration { get; init; }

    protected override IEnumerable<Step> Children =>
        Carried.SelectMany(carried => new Step[] { carried.Enter, carried.Repeat, carried.Leave }).Concat(Test).Concat(Body);
}

/// <summary>A variable that a loop changes, as the copies that take it into the loop, to the next iteration, and out.</summary>
internal sealed record Carried(Assignment Enter, Assignment Repeat, Assignment Leave)
{
    public Variable Initial => Enter.Operands[0];

    public Variable Current => Enter.Target;

    public Variable Next => Repeat.Operands[0];

    public Variable Final => Leave.Target;
}
