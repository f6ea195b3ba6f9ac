using Microsoft.CodeAnalysis;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>A user's method as single operations, branches and loops, with its helpers inlined.</summary>
internal sealed record Routine(string Signature, string Arguments, Variable Input, Variable Result, List<Step> Steps, List<Variable> Locals, NameScope Names);

/// <summary>A constant, a parameter, or a local that is assigned once on any path through a loop's body.</summary>
internal sealed class Variable(string text, ITypeSymbol? type, string typeName = "")
{
    public ITypeSymbol? Type => type;

    public string TypeName => typeName;

    public bool IsReal => type.IsReal();

    /// <summary>For a real constant, its value.</summary>
    public double? Constant { get; init; }

    /// <summary>For x or a slice of it, the same part of the gradient.</summary>
    public string? Gradient { get; set; }

    /// <summary>An overestimate of <see cref="IsActive"/> that is known before the enclosing loops have been read.</summary>
    public bool MayBeActive { get; set; }

    /// <summary>Whether it has a derivative by x.</summary>
    public bool IsActive { get; set; }

    /// <summary>Whether it is a local for a part of an expression, with no name from the user's code.</summary>
    public bool IsAnonymous { get; set; }

    /// <summary>Its C#, which may change only while no step reads it.</summary>
    public string Text { get; set; } = text;

    public override string ToString() => Text;
}

/// <summary>A statement of a routine.</summary>
internal abstract class Step
{
    /// <summary>The steps and all those inside them.</summary>
    public static IEnumerable<Step> Flatten(IEnumerable<Step> steps) => steps.SelectMany(step => Flatten(step.Children).Prepend(step));

    protected virtual IEnumerable<Step> Children => [];
}

/// <summary>Computes a variable. The rule is an operation of <see cref="ChainRule"/>, one of the constants here, or null if there is none.</summary>
internal sealed class Assignment(Variable target, string text, string? rule, Variable[] operands, IOperation source) : Step
{
    /// <summary>The operand itself, perhaps in another precision.</summary>
    public const string Copy = "copy";

    /// <summary>An element of x: the operands are the span and the index.</summary>
    public const string Element = "element";

    /// <summary>A result that is piecewise constant in x, such as a comparison.</summary>
    public const string Discrete = "discrete";

    /// <summary>The test of a conversion to an integer.</summary>
    public const string Whole = "whole";

    public Variable Target => target;

    public string Text => text;

    public string? Rule => rule;

    public Variable[] Operands => operands;

    public IOperation Source => source;

    /// <summary>For a discrete result of reals, what decides it: a comparison's operator, a function's name, or <see cref="Whole"/>.</summary>
    public string? Test { get; init; }
}

/// <summary>A statement that the reverse sweep passes over.</summary>
internal sealed class Verbatim(string text) : Step
{
    public string Text => text;
}

/// <summary>An if with its else. Both end by copying into the variables that outlive them.</summary>
internal sealed class Branch(Variable condition) : Step
{
    public Variable Condition => condition;

    public List<Step> Then { get; } = [];

    public List<Step> Else { get; } = [];

    protected override IEnumerable<Step> Children => Then.Concat(Else);
}

/// <summary>A loop that is tested at the top.</summary>
internal sealed class Loop : Step
{
    public List<Carried> Carried { get; } = [];

    public List<Step> Test { get; } = [];

    public Variable Condition { get; set; } = new("true", null);

    public List<Step> Body { get; } = [];

    protected override IEnumerable<Step> Children => Carried.SelectMany(carried => new Step[] { carried.Enter, carried.Repeat, carried.Leave }).Concat(Test).Concat(Body);
}

/// <summary>A variable that a loop changes, as the copies that take it into the loop, to the next iteration, and out.</summary>
internal sealed record Carried(string Name, Assignment Enter, Assignment Repeat, Assignment Leave)
{
    public Variable Initial => Enter.Operands[0];

    public Variable Current => Enter.Target;

    public Variable Next => Repeat.Operands[0];

    public Variable Final => Leave.Target;

    /// <summary>
    /// Null for a sum, to which every iteration contributes. Otherwise each iteration keeps the value or replaces it, as a
    /// running maximum does, and these are the variables that it passes through.
    /// </summary>
    public List<Variable>? Selection { get; set; }
}
