using Microsoft.CodeAnalysis.Operations;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// Writes the gradient in ordinary numbers. Where it meets a tie, the branch taken and the rules of Abs, Min and Max may
/// describe different sides of the point, so it hands over to the method of <see cref="LimitWriter"/>.
/// </summary>
internal sealed class GradientWriter : AdjointWriter
{
    // Unreachable code, unused values, comparisons with itself, and obsolete members: all are the user's own to be told of.
    private const string Warnings = "CS0162, CS0219, CS0612, CS0618, CS1718";

    // The local that records a tie, if there can be one.
    private readonly string? tied;

    private GradientWriter(Routine routine)
        : base(new(), routine, new(routine)) => tied = Ties.CanOccur(routine) ? routine.Names.New("tied") : null;

    protected override string Number => "double";

    protected override TextAlgebra Algebra => TextAlgebra.Instance;

    public static string[] Write(Routine routine, string name, Func<string, string> newMember)
    {
        var writer = new GradientWriter(routine);
        CodeWriter code = writer.Code;
        LimitWriter? limit = writer.tied is null ? null : new(code, routine, writer.Names, newMember(name + "Beside"));
        code.Line("#nullable disable");
        code.Line("#pragma warning disable " + Warnings);
        code.Block($"private {(routine.Input.IsReal ? routine.Input.TypeName : "void")} {CSharpText.Identifier(name)}({routine.Signature})", () => writer.Body(limit));
        limit?.Members();
        code.Line("#pragma warning restore " + Warnings);
        code.Line("#nullable enable");
        return code.ToString().TrimEnd('\n').Split('\n');
    }

    protected override string TypeOf(Variable local) => local.TypeName;

    protected override string Operand(Variable variable) => Wide(variable);

    protected override string Real(string adjoint) => adjoint;

    protected override void Write(Verbatim step) => Code.Line(step.Text);

    protected override void Write(Assignment step)
    {
        bool isQuoted = step.Source is IBinaryOperation or IUnaryOperation or IInvocationOperation or ICompoundAssignmentOperation && step.Rule != Assignment.Copy;
        Code.Line($"{step.Target} = {step.Text};{(isQuoted ? " // " + step.Source.Excerpt() : "")}");
        Note((Ties.Jump(step) ?? (IsRunning(step) ? Ties.Kink(step) : null)) is { } tie ? tie + Ties.UnlessWithItself(step, Routine, Names) : null);
    }

    // A kink without an adjoint cannot matter, which keeps Max(x, 0)² fast at the exact zeros of a sparse x.
    protected override void BeforeReverse(Assignment step, string adjoint) => Note(!IsRunning(step) && Ties.Kink(step) is { } kink ? $"{adjoint} != 0 && {kink}" : null);

    // A value that nothing uses must contribute nothing, even where its own derivative is infinite or NaN. But the zero
    // adjoint of a root at zero may be a true factor, as in Sqrt(Max(x, 0))²: its NaN is let through, for the limit to settle.
    protected override string Guard(Assignment step, string adjoint) =>
        tied is not null && Ties.IsSteep(step) ? $"{adjoint} != 0 || {step.Target} == 0" : $"{adjoint} != 0";

    // A running maximum sends its whole adjoint to one iteration, so the reverse sweep would not see a tie in another.
    private bool IsRunning(Assignment step) => Names.Selections.Any(stamps => stamps.Of.ContainsKey(step.Target));

    private void Note(string? tie)
    {
        if (tie is not null)
        {
            Code.Line($"{tied} |= {tie};");
        }
    }

    private void Body(LimitWriter? limit)
    {
        if (limit is not null)
        {
            Code.Line($"bool {tied} = false;");
        }

        ForwardSweep();
        ReverseSweep();
        if (limit is not null)
        {
            Code.Comment("On the border between two pieces of the function, and at an infinite slope, the derivative is a limit.");
            if (Step.Flatten(Routine.Steps).OfType<Assignment>().Any(Ties.IsSteep))
            {
                Code.Line($"{tied} |= {limit.Failed};");
            }

            Code.Block($"if ({tied})", limit.Call);
            Code.Gap();
        }

        if (Routine.Input.IsReal)
        {
            Code.Line($"return {Narrow(Names.Adjoints[Routine.Input], Routine.Input)};");
        }
    }
}
