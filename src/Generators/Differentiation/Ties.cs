using Microsoft.CodeAnalysis;

namespace Spingarn.Generators.Differentiation;

/// <summary>Where a step is on the border between two pieces of a function, as C# conditions. Null means nowhere.</summary>
internal static class Ties
{
    public static bool CanOccur(Routine routine) => Step.Flatten(routine.Steps).OfType<Assignment>().Any(step => (Jump(step) ?? Kink(step)) is not null) || CanHideRoot(routine);

    /// <summary>Whether a step can have a finite value with an infinite slope.</summary>
    public static bool IsSteep(Assignment step) =>
        step.Target.IsActive && ChainRule.CanBeSteep(step.Rule, step.Rule == "Pow" ? step.Operands[1].Constant : null);

    /// <summary>Where the result jumps.</summary>
    public static string? Jump(Assignment step) => !step.Operands.Any(operand => operand.IsActive) ? null : (step.Test ?? step.Rule, step.Operands) switch
    {
        ("<" or "<=" or ">" or ">=" or "==" or "!=", var x) => $"{x[0]} == {x[1]}",
        ("Sign" or "IsNegative" or "IsPositive", var x) => $"{x[0]} == 0",
        ("CopySign", var x) when x[1].IsActive => $"{x[1]} == 0",
        ("Floor" or "Ceiling" or "Truncate" or Assignment.Whole, var x) => $"{x[0]} % 1 == 0",
        ("Round", var x) => $"global::System.Math.Abs({x[0]} % 1) == 0.5",
        _ => null,
    };

    /// <summary>Where the result is continuous, and its slope jumps.</summary>
    public static string? Kink(Assignment step) => !step.Operands.Any(operand => operand.IsActive) ? null : (step.Rule, step.Operands) switch
    {
        ("Abs" or "CopySign", var x) when x[0].IsActive => $"{x[0]} == 0",
        ("Min" or "Max", var x) => $"{x[0]} == {x[1]}",
        ("Clamp", var x) => $"({x[0]} == {x[1]} || {x[0]} == {x[2]})",
        _ => null,
    };

    /// <summary>
    /// A running maximum that starts from an element of x meets that element again at every point, and that is no border.
    /// This is what to append to the condition of a tie, to leave it out.
    /// </summary>
    public static string UnlessWithItself(Assignment step, Routine routine, AdjointNames names)
    {
        Variable[]? Element(Variable variable) => Step.Flatten(routine.Steps).OfType<Assignment>().Where(other => other.Target == variable).ToList() switch
        {
            { Count: not 1 } => null,
            var only when only[0].Rule == Assignment.Copy => Element(only[0].Operands[0]),
            var only => only[0].Rule == Assignment.Element && only[0].Operands[1].Type?.SpecialType == SpecialType.System_Int32 ? only[0].Operands : null,
        };

        return step.Operands.Length != 2 ? "" : string.Concat(
            from stamps in names.Selections
            from k in Enumerable.Range(0, 2)
            where step.Operands[k] == stamps.Carried.Current
            let start = Element(stamps.Carried.Initial)
            let other = Element(step.Operands[1 - k])
            where start is not null && other is not null && start[0] == other[0]
            select $" && !({stamps.Of[stamps.Carried.Current]} == 0 && {start[1]} == {other[1]})");
    }

    // A root that goes on into something curved can have a zero adjoint at zero, and yet a slope, as in Cbrt(x)³.
    private static bool CanHideRoot(Routine routine)
    {
        Assignment[] steps = Activity.Assignments(routine.Steps);
        HashSet<Variable> roots = Activity.Reach(steps.Where(IsSteep).Select(step => step.Target), steps);
        return steps.Any(step => step.Operands.Any(roots.Contains) && !(step.Rule switch
        {
            Assignment.Copy or "+" or "-" or "neg" => true,
            "*" => !step.Operands.All(operand => operand.IsActive),
            "/" => !step.Operands[1].IsActive,
            _ => false,
        }));
    }
}
