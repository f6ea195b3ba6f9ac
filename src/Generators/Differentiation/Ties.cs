using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Differentiation;

/// <summary>Where a step is on the border between two pieces of a function, as C# conditions. Null means nowhere.</summary>
internal static class Ties
{
    public static bool CanOccur(Routine routine) => routine.Assignments.Any(step => (Jump(step) ?? Kink(step)) is not null) || CanHideRoot(routine);

    /// <summary>Whether a step can have a finite value with an infinite slope.</summary>
    public static bool IsSteep(Assignment step) =>
        step.Target.IsActive && ChainRule.CanBeSteep(step.Rule, step.Rule == "Pow" ? step.Operands[1].Constant : null);

    /// <summary>Where the result jumps.</summary>
    public static Code? Jump(Assignment step) => !step.Operands.Any(operand => operand.IsActive) ? null : (step.Test ?? step.Rule, step.Operands) switch
    {
        ("<" or "<=" or ">" or ">=" or "==" or "!=", var x) => $"{x[0]} == {x[1]}",
        ("Sign" or "IsNegative" or "IsPositive", var x) => $"{x[0]} == 0",
        ("CopySign", var x) when x[1].IsActive => $"{x[1]} == 0",
        ("Floor" or "Ceiling" or "Truncate" or Assignment.Whole, var x) => $"{x[0]} % 1 == 0",
        ("Round", var x) => $"global::System.Math.Abs({x[0]} % 1) == 0.5",
        _ => (Code?)null,
    };

    /// <summary>Where the result is continuous, and its slope jumps.</summary>
    public static Code? Kink(Assignment step) => !step.Operands.Any(operand => operand.IsActive) ? null : (step.Rule, step.Operands) switch
    {
        ("Abs" or "CopySign", var x) when x[0].IsActive => $"{x[0]} == 0",
        ("Min" or "Max", var x) => $"{x[0]} == {x[1]}",
        ("Clamp", var x) => $"({x[0]} == {x[1]} || {x[0]} == {x[2]})",
        _ => (Code?)null,
    };

    // A root that goes on into something curved can have a zero adjoint at zero, and yet a slope, as in Cbrt(x)³.
    private static bool CanHideRoot(Routine routine)
    {
        Assignment[] steps = [.. routine.Assignments.Where(step => step.Target.IsActive)];
        HashSet<Variable> roots = Reversal.Reach(steps.Where(IsSteep).Select(step => step.Target), steps);
        return steps.Any(step => step.Operands.Any(roots.Contains) && !Reversal.IsLinear(step))
            || Step.Flatten(routine.Steps).OfType<Store>().Any(store => roots.Contains(store.Value));
    }
}
