namespace Spingarn.Generators.Routines;

/// <summary>A user's method as single operations, branches and loops, with its helpers inlined.</summary>
/// <param name="Parameters">What the derivative's parameters are called.</param>
/// <param name="Input">x: a span, or one coordinate.</param>
/// <param name="Result">The function's value.</param>
/// <param name="Steps">The body.</param>
/// <param name="Call">A call of the user's method, for a path on which it throws.</param>
/// <param name="Taken">The names that no local may have.</param>
/// <param name="Imports">The classes whose extension methods its lambdas and queries call.</param>
internal sealed record Routine(
    Parameters Parameters,
    Variable Input,
    Variable Result,
    List<Step> Steps,
    string Call,
    IReadOnlyCollection<string> Taken,
    IReadOnlyCollection<string> Imports)
{
    public IEnumerable<Assignment> Assignments => Step.Flatten(Steps).OfType<Assignment>();
}

/// <summary>The names of a derivative's parameters. One on the whole vector has no index, and any other no gradient.</summary>
internal sealed record Parameters(string X, string? Index, string? Gradient, string Tape);
