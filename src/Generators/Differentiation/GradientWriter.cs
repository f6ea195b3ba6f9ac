using Spingarn.Generators.Routines;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// Writes the gradient in ordinary numbers. Where it meets a tie, the branch taken and the rules of Abs, Min and Max may
/// describe different sides of the point, so it hands over to the method of <see cref="LimitWriter"/>.
/// </summary>
/// <param name="routine">What it differentiates.</param>
/// <param name="reversal">How its loops are reversed.</param>
/// <param name="limit">The writer of the limit, if there can be a tie.</param>
internal sealed class GradientWriter(Routine routine, Reversal reversal, LimitWriter? limit) : AdjointWriter(routine, reversal, "double")
{
    private readonly Variable tied = new(null, "bool") { Name = "tied" };
    private readonly Origins origins = new(routine);

    protected override CodeAlgebra Algebra => CodeAlgebra.Instance;

    public List<Statement> Body()
    {
        (List<Statement> forward, List<Statement> reverse) = Sweeps();
        List<Statement> body = [new Simple(tied, $"false"), .. forward, .. reverse];
        Variable? slope = Adjoints[Routine.Input];
        if (limit is not null)
        {
            body.Add(new Heading("On a border between pieces of the function, and at an infinite slope, the derivative is a limit"));
            body.AddRange(Note(Routine.Assignments.Any(Ties.IsSteep) ? limit.NotFinite(slope) : null));
            body.Add(new Choice($"{tied}", limit.Call(slope), []));
        }

        return slope is null ? body : [.. body, new Simple(null, $"return {Narrow($"{slope}", Routine.Input)}")];
    }

    protected override Code Operand(Variable variable) => Wide(variable);

    protected override Code Real(Variable adjoint) => $"{adjoint}";

    protected override Code Read(Code entry, Variable variable) => Narrow(entry, variable);

    // The user's method takes the same path, so calling it throws the user's own exception.
    protected override IEnumerable<Statement> Fail() =>
    [
        new Simple(null, $"{Routine.Call}"),
        new Simple(null, $"throw new global::System.InvalidOperationException(\"The function gave two different outcomes at the same point.\")"),
    ];

    protected override IEnumerable<Statement> Write(Assignment step, bool isRepeat)
    {
        if (isRepeat)
        {
            return [AsWritten(step)];
        }

        // Only the forward sweep knows which element a running maximum is, so its kink is noted here.
        Code? differ = origins.Differ(step);
        Code? tie = Ties.Jump(step) ?? (differ is null ? null : Ties.Kink(step));
        return [.. Note(tie is null || differ is null ? tie : (Code)$"{tie} && {differ}"), AsWritten(step), .. origins.Track(step)];
    }

    // A kink without an adjoint cannot matter, which keeps Max(x, 0)² fast at the exact zeros of a sparse x.
    protected override void BeforeReverse(Assignment step, Variable adjoint)
    {
        if (Ties.Kink(step) is { } kink && origins.Differ(step) is null)
        {
            Note($"{adjoint} != 0 && {kink}").ForEach(Adjoints.Emit);
        }
    }

    // A value that nothing uses must contribute nothing, even where its own derivative is infinite or NaN. But the zero
    // adjoint of a root at zero may be a true factor, as in Sqrt(Max(x, 0))²: its NaN is let through, for the limit to settle.
    protected override Code Guard(Assignment step, Variable adjoint) =>
        limit is not null && Ties.IsSteep(step) ? $"{adjoint} != 0 || {step.Target} == 0" : (Code)$"{adjoint} != 0";

    private List<Statement> Note(Code? tie) => tie is null ? [] : [new Simple(tied, tie) { Operator = "|=" }];
}
