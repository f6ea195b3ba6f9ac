using Microsoft.CodeAnalysis;
using Spingarn.Generators.Lowering;
using Spingarn.Generators.Model;
using Spingarn.Generators.Routines;
using Spingarn.Generators.Semantics;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Differentiation;

/// <summary>A derivative, or else the expression that prevents one and a phrase that names it.</summary>
internal sealed record Derivation(DerivativeModel? Derivative, Location? FaultLocation, string? Fault);

/// <summary>Differentiates a user's method in reverse mode.</summary>
internal static class Differentiator
{
    /// <summary>
    /// Writes a private member of the host: <c>void name(ReadOnlySpan&lt;T&gt; x, Span&lt;T&gt; gradient)</c> for a method on
    /// the whole vector, and <c>T name(T x, int i)</c> for a method on one coordinate. If it needs a tape, that comes last.
    /// </summary>
    public static Derivation Derive(Host host, IMethodSymbol method, string name)
    {
        try
        {
            return new(Write(host, Lowerer.Lower(host, method), name), null, null);
        }
        catch (NotDifferentiableException fault)
        {
            return new(null, fault.Location ?? method.Locations.FirstOrDefault(), fault.Message);
        }
        catch (InsufficientExecutionStackException)
        {
            return new(null, method.Locations.FirstOrDefault(), "a method that is nested this deeply");
        }
    }

    private static DerivativeModel Write(Host host, Routine routine, string name)
    {
        var reversal = new Reversal(routine);
        var names = new NameScope(routine.Taken);
        LimitWriter? limit = Ties.CanOccur(routine) ? new(routine, reversal, names, host.NewName(name + "Beside")) : null;
        List<Statement>? limitBody = limit?.Body();
        var gradient = new GradientWriter(routine, reversal, limit);
        List<Statement> body = gradient.Body();
        bool usesTape = gradient.UsesTape || limit is { UsesTape: true };

        var code = new CodeWriter();
        code.Line("#nullable disable");
        string result = routine.Input.IsReal ? routine.Input.TypeName : "void";
        string signature = Signature(routine, usesTape ? "double" : null);
        string sweeps = usesTape ? host.NewName(name + "Sweeps") : name;
        if (usesTape)
        {
            code.Block($"private {result} {name}({signature})", () => Borrow(code, routine, sweeps));
            code.Gap();
        }

        code.Block($"private {result} {sweeps}({signature})", () => new Printer(code, names.Copy(), gradient.TypeOf).Print(Pruner.Prune(body)));
        if (limit is not null)
        {
            WriteLimit(code, routine, limit, limitBody!, names);
        }

        code.Line("#nullable enable");
        return new(new(code.ToString().TrimEnd('\n').Split('\n')), usesTape, new(routine.Imports));
    }

    private static string Signature(Routine routine, string? tapeEntry)
    {
        Parameters p = routine.Parameters;
        string second = p.Index is null ? $"global::System.Span<{routine.Input.Type.SpanElement()!.FullName()}> {p.Gradient}" : "int " + p.Index;
        return $"{routine.Input.TypeName} {p.X}, {second}{(tapeEntry is null ? "" : $", {Plumbing.Global}.Tape<{tapeEntry}> {p.Tape}")}";
    }

    // The sweeps have a method of their own, since the JIT keeps fewer locals in registers inside a try.
    private static void Borrow(CodeWriter code, Routine routine, string sweeps)
    {
        Parameters p = routine.Parameters;
        code.Line($"{p.Tape} = {p.Tape}.Borrow();");
        code.Block("try", () => code.Line($"{(routine.Input.IsReal ? "return " : "")}this.{sweeps}({p.X}, {p.Index ?? p.Gradient}, {p.Tape});"));
        code.Block("finally", () => code.Line($"{p.Tape}.Return();"));
    }

    private static void WriteLimit(CodeWriter code, Routine routine, LimitWriter limit, List<Statement> body, NameScope names)
    {
        string fault = names.New("fault");
        string[] outside = ["IndexOutOfRangeException", "ArgumentException", "ArithmeticException"];
        code.Comment("The limit of the derivative from one side, or false if it is infinite or cannot be told. A side is passed over");
        code.Line("// if the function is not finite there, or tends to something farther from its value than the gap of the other side.");
        code.Block($"private bool {limit.Method}({Signature(routine, limit.UsesTape ? LimitWriter.Germ : null)}{limit.MoreParameters})", () =>
        {
            code.Block("try", () => new Printer(code, names, limit.TypeOf).Print(Pruner.Prune(body)));
            code.Block($"catch (global::System.Exception {fault}) when ({fault} is {string.Join(" or ", outside.Select(type => "global::System." + type))})", () =>
            {
                code.Line("// The function is not defined on this side.");
                code.Line("return true;");
            });
        });
    }
}
