using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>
/// Writes the limit of the gradient at x + t·d as t falls to zero, by running both sweeps on the runtime's series type,
/// <c>Germ</c>. One direction d decides every tie, so all of them describe the same piece of the function.
/// A convex function that is differentiable at x has a continuous gradient there, which is then this limit.
/// </summary>
/// <param name="code">Where it writes.</param>
/// <param name="routine">What it differentiates.</param>
/// <param name="names">The locals of the reverse sweep.</param>
/// <param name="method">A name for the method.</param>
internal sealed class LimitWriter(CodeWriter code, Routine routine, AdjointNames names, string method) : AdjointWriter(code, routine, names)
{
    private const string Germ = Plumbing.Global + ".Germ";
    private const string Approach = Plumbing.Global + ".Approach";

    private readonly string side = routine.Names.New("side");
    private readonly string value = routine.Names.New("value");
    private readonly string gap = routine.Names.New("gap");
    private readonly string slope = routine.Names.New("slope");
    private readonly string fault = routine.Names.New("fault");

    /// <summary>For the gradient method, the condition that its result is not finite.</summary>
    public string Failed => NotFinite(Routine.Input.Gradient ?? Names.Adjoints[Routine.Input]);

    protected override string Number => Germ;

    protected override TextAlgebra Algebra { get; } = new(Germ);

    /// <summary>Writes the statements with which the gradient method replaces its result.</summary>
    public void Call()
    {
        string? gradient = Routine.Input.Gradient;
        string Beside(int sign) => $"this.{method}({Routine.Arguments}, {sign}, {Routine.Result}, ref {gap}{(gradient is null ? ", ref " + Names.Adjoints[Routine.Input] : "")})";

        Code.Line($"double {gap} = double.MaxValue;");
        Code.Line($"if (!{Beside(-1)} || !{Beside(1)}) {(gradient is null ? $"{Names.Adjoints[Routine.Input]} = double.NaN" : $"{gradient}.Fill(float.NaN)")};");
    }

    public void Members()
    {
        string? gradient = Routine.Input.Gradient;
        Code.Comment("The limit of the derivative from one side, or false if it is infinite or cannot be told. A side is passed over");
        Code.Line("// if the function is not finite there, or tends to something farther from its value than the gap of the other side.");
        Code.Block($"private bool {method}({Routine.Signature}, double {side}, double {value}, ref double {gap}{(gradient is null ? ", ref double " + slope : "")})", () =>
        {
            Code.Block("try", () =>
            {
                ForwardSweep();
                Code.Gap();
                Code.Line($"if (!{Germ}.IsKnown({Routine.Result})) return false;");
                Code.Line($"if (!{Approach}.Narrows({Routine.Result}, {value}, ref {gap})) return true;");
                ReverseSweep();
                if (gradient is null)
                {
                    Code.Line($"{slope} = {Real(Names.Adjoints[Routine.Input])};");
                }

                Code.Line($"return !({NotFinite(gradient ?? slope)});");
            });
            Code.Block($"catch (global::System.Exception {fault}) when ({fault} is global::System.IndexOutOfRangeException or global::System.ArgumentException or global::System.ArithmeticException)", () =>
            {
                Code.Line("// The function is not defined on this side.");
                Code.Line("return true;");
            });
        });
    }

    protected override string TypeOf(Variable local) => local is { IsActive: true, IsReal: true } ? Germ : local.TypeName;

    protected override string Operand(Variable variable) =>
        variable == Routine.Input ? $"{Germ}.Along({variable}, {side})" : variable.IsActive ? $"{variable}" : Wide(variable);

    protected override string Real(string adjoint) => adjoint + ".Limit";

    // What stays constant along a direction in general position has no gradient, however steep its parts are.
    protected override string Guard(Assignment step, string adjoint) => $"!{adjoint}.IsZero && !{step.Target}.IsConstant";

    // Only a path that throws is verbatim, and that side is outside the domain.
    protected override void Write(Verbatim step) => Code.Line("return true;");

    protected override void Write(Assignment step)
    {
        string[] x = [.. step.Operands.Select(Operand)];
        string text = step.Test is not null && step.Operands.Any(operand => operand.IsActive) ? Decision(step, x)
            : step.Target is not { IsActive: true, IsReal: true } ? step.Text
            : step.Rule == Assignment.Element ? $"{Germ}.Along({step.Text}, {side} * {Approach}.Direction({Routine.Input.Gradient}, ref {step.Operands[0].Gradient}[{step.Operands[1]}]))"
            : Rounded(step, step.Rule == Assignment.Copy ? x[0] : Algebra.Apply(step.Rule!, x));
        Code.Line($"{step.Target} = {text};");
    }

    private string NotFinite(string result) => Routine.Input.IsReal ? $"!double.IsFinite({result})" : $"!{Approach}.AreFinite({result})";

    // A tie in single precision must still be one here.
    private static string Rounded(Assignment step, string text) => step.Target.Type?.SpecialType == SpecialType.System_Single ? $"{Germ}.Narrow({text})" : text;

    private string Decision(Assignment step, string[] x)
    {
        string Signed(string number)
        {
            Code.Line($"if (!{number}.HasSign) return false;");
            return number + ".Lead";
        }

        string Real(string number)
        {
            Code.Line($"if (!{Germ}.IsKnown({number})) return false;");
            return Regex.Replace(step.Text, $@"(?<![\w.]){x[0]}\b", $"(({step.Operands[0].TypeName}){number}.Limit)");
        }

        return step.Test switch
        {
            "<" or "<=" or ">" or ">=" or "==" or "!=" => $"{Signed($"{Germ}.Excess({x[0]}, {x[1]})")} {step.Test} 0",
            "Sign" => $"global::System.Math.Sign({Signed(x[0])})",
            "IsNegative" or "IsPositive" => $"double.{step.Test}({Signed(x[0])})",
            Assignment.Whole => Real($"{Germ}.Truncate({x[0]})"),
            _ => Real(x[0]),
        };
    }
}
