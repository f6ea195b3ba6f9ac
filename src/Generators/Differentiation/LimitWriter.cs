using Microsoft.CodeAnalysis;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// Writes the limit of the gradient at x + t·d as t falls to zero, by running both sweeps on the runtime's series type,
/// <c>Germ</c>. One direction d decides every tie, so all of them describe the same piece of the function.
/// A convex function that is differentiable at x has a continuous gradient there, which is then this limit.
/// </summary>
/// <param name="routine">What it differentiates.</param>
/// <param name="reversal">How its loops are reversed.</param>
/// <param name="names">The names that are free in the derivative's methods.</param>
/// <param name="method">A name for the method.</param>
internal sealed class LimitWriter(Routine routine, Reversal reversal, NameScope names, string method) : AdjointWriter(routine, reversal, Germ)
{
    public const string Germ = Plumbing.Global + ".Germ";
    private const string Approach = Plumbing.Global + ".Approach";

    private readonly string side = names.New("side");
    private readonly string value = names.New("value");
    private readonly string gap = names.New("gap");
    private readonly string slope = names.New("slope");

    /// <summary>The method's name.</summary>
    public string Method => method;

    /// <summary>The parameters that follow those of the gradient.</summary>
    public string MoreParameters => $", double {side}, double {value}, ref double {gap}{(Routine.Input.IsReal ? ", ref double " + slope : "")}";

    protected override CodeAlgebra Algebra { get; } = new(Germ);

    /// <summary>The condition that a derivative is not finite: the given slope, or else the gradient.</summary>
    public Code NotFinite(Variable? result) =>
        result is null ? $"!{Approach}.AreFinite({Routine.Parameters.Gradient!})" : (Code)$"!double.IsFinite({result})";

    /// <summary>The statements with which the gradient method replaces its result. They follow <see cref="Body"/>.</summary>
    public List<Statement> Call(Variable? result)
    {
        Parameters p = Routine.Parameters;
        var nearest = new Variable(null, "double") { Name = "nearest" };
        var function = new Variable(null, "double") { Name = "functionValue" };
        string arguments = $"{p.X}, {p.Index ?? p.Gradient}{(UsesTape ? $", {p.Tape}.Series" : "")}";
        Code output = result is null ? new() : (Code)$", ref {result}";
        Code Beside(int sign) => $"this.{method}({arguments}, {sign}, {function}, ref {nearest}{output})";

        Simple giveUp = result is null ? new(null, $"{p.Gradient!}.Fill(float.NaN)") : new(result, $"double.NaN");
        return
        [
            new Simple(function, $"{Routine.Result}"),
            new Simple(nearest, $"double.MaxValue"),
            new Choice($"!{Beside(-1)} || !{Beside(1)}", [giveUp], []),
        ];
    }

    public List<Statement> Body()
    {
        (List<Statement> forward, List<Statement> reverse) = Sweeps();
        Variable? result = Routine.Input.IsReal ? new(null) { Literal = slope } : null;
        return
        [
            .. forward,
            new Simple(null, $"if (!{Germ}.IsKnown({Routine.Result})) return false"),
            new Simple(null, $"if (!{Approach}.Narrows({Routine.Result}, {value}, ref {gap})) return true"),
            .. reverse,
            .. result is null ? [] : new[] { new Simple(null, $"{result} = {Real(Adjoints[Routine.Input]!)}") },
            new Simple(null, $"return !({NotFinite(result)})"),
        ];
    }

    public override string TypeOf(Variable local) => local.IsActive ? Germ : local.TypeName;

    protected override Code Operand(Variable variable)
    {
        if (variable == Routine.Input)
        {
            return $"{Germ}.Along({variable}, {side})";
        }

        return variable.IsActive ? $"{variable}" : Wide(variable);
    }

    protected override Code Real(Variable adjoint) => $"{adjoint}.Limit";

    protected override Code Read(Code entry, Variable variable) => variable.IsActive ? entry : Narrow($"{entry}.Lead", variable);

    // What stays constant along a direction in general position has no gradient, however steep its parts are.
    protected override Code Guard(Assignment step, Variable adjoint) => $"!{adjoint}.IsZero && !{step.Target}.IsConstant";

    // That side is outside the domain.
    protected override IEnumerable<Statement> Fail() => [new Simple(null, $"return true")];

    protected override IEnumerable<Statement> Write(Assignment step, bool isRepeat)
    {
        Code[] x = [.. step.Operands.Select(Operand)];
        if (step.Test is not null && step.Operands.Any(operand => operand.IsActive))
        {
            return Decision(step, x);
        }

        if (!step.Target.IsActive || step.Rule == Assignment.Load)
        {
            return [AsWritten(step)];
        }

        string? gradient = Routine.Parameters.Gradient;
        Code series = step.Rule switch
        {
            Assignment.Element => $"{Germ}.Along({step.Value}, {side} * {Approach}.Direction({gradient!}, ref {gradient!}[{step.Operands[0]}]))",
            Assignment.Copy => Rounded(step, x[0]),
            _ => Rounded(step, Algebra.Apply(step.Rule!, x)),
        };

        // A copy of an ordinary number becomes a series only by being assigned.
        return [new Simple(step.Target, series) { CanMove = step.Rule != Assignment.Copy }];
    }

    // A tie in single precision must still be one here.
    private static Code Rounded(Assignment step, Code series) =>
        step.Target.Type?.SpecialType == SpecialType.System_Single ? $"{Germ}.Narrow({series.Bare})" : series;

    private static IEnumerable<Statement> Decision(Assignment step, Code[] x)
    {
        var decider = new Variable(null, Germ) { Name = "decider" };
        Code hasSign = $"{decider}.HasSign";
        Code isKnown = $"{Germ}.IsKnown({decider})";
        Code ofLimit = step.Value.Replace(step.Operands[0], $"({step.Operands[0].TypeName}){decider}.Limit");
        IEnumerable<Statement> By(Code series, Code isSettled, Code outcome) =>
            [new Simple(decider, series), new Simple(null, $"if (!{isSettled}) return false"), new Simple(step.Target, outcome)];

        return step.Test switch
        {
            "<" or "<=" or ">" or ">=" or "==" or "!=" => By($"{Germ}.Excess({x[0]}, {x[1]})", hasSign, $"{decider}.Lead {step.Test} 0"),
            "Sign" => By(x[0], hasSign, $"global::System.Math.Sign({decider}.Lead)"),
            "IsNegative" or "IsPositive" => By(x[0], hasSign, $"double.{step.Test}({decider}.Lead)"),
            Assignment.Whole => By($"{Germ}.Truncate({x[0]})", isKnown, ofLimit),
            _ => By(x[0], isKnown, ofLimit),
        };
    }
}
