using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Differentiation;

/// <summary>A statement of a derivative.</summary>
internal abstract record Statement
{
    /// <summary>The user's line that it comes from.</summary>
    public string? Source { get; init; }

    /// <summary>The variables that it reads, in the statements inside it too.</summary>
    public abstract IEnumerable<Variable> Reads { get; }

    public abstract IEnumerable<Variable> Writes { get; }
}

/// <summary>A comment that starts a part of the method.</summary>
internal sealed record Heading(string Text) : Statement
{
    public override IEnumerable<Variable> Reads => [];

    public override IEnumerable<Variable> Writes => [];
}

/// <summary>An assignment, or without a target any statement on one line.</summary>
internal sealed record Simple(Variable? Target, Code Value) : Statement
{
    public string Operator { get; init; } = "=";

    /// <summary>What it also writes, through <c>ref</c> or <c>out</c>.</summary>
    public Variable[] Outputs { get; init; } = [];

    /// <summary>Whether it must run even if nothing reads its target.</summary>
    public bool IsKept { get; init; } = Target is null;

    /// <summary>Whether its value may stand in the place of its target in the next statement.</summary>
    public bool CanMove { get; init; } = true;

    public override IEnumerable<Variable> Reads => Operator == "=" ? Value.Reads : Value.Reads.Append(Target!);

    public override IEnumerable<Variable> Writes => Target is null ? Outputs : Outputs.Append(Target);
}

/// <summary>A statement with others inside it.</summary>
internal abstract record Nest(Code Condition, List<Statement> First, List<Statement> Second) : Statement
{
    /// <summary>The variables whose values enter or leave it, and which are therefore declared outside.</summary>
    public HashSet<Variable> Shared { get; init; } = [];

    public override IEnumerable<Variable> Reads => First.Concat(Second).SelectMany(inner => inner.Reads).Concat(Condition.Reads);

    public override IEnumerable<Variable> Writes => First.Concat(Second).SelectMany(inner => inner.Writes);
}

/// <summary>The first statements if the condition holds, and else the second.</summary>
internal sealed record Choice(Code Condition, List<Statement> First, List<Statement> Second) : Nest(Condition, First, Second);

/// <summary>A loop: the first statements, then out unless the condition holds, then the second.</summary>
internal sealed record Cycle(Code Condition, List<Statement> First, List<Statement> Second) : Nest(Condition, First, Second)
{
    /// <summary>For a <c>foreach</c>, the collection and the item.</summary>
    public (Variable Collection, Variable Item)? Enumeration { get; init; }

    public override IEnumerable<Variable> Reads => Enumeration is { } each ? base.Reads.Append(each.Collection) : base.Reads;
}
