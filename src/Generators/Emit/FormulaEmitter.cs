using Spingarn.Generators.Model;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Emit;

/// <summary>Writes a translated formula as a struct, and the method that fills it from the problem's members.</summary>
internal static class FormulaEmitter
{
    /// <summary>An expression that wraps a formula for the runtime.</summary>
    public static string Construction(KernelWriter kernel, FormulaModel? formula) => formula switch
    {
        null => "null",
        { Vector: { } vector } => $"new {Plumbing.Global}.Formula<{kernel.Scalar}, {vector.Name}>((x, step, i) => {formula.Call}, problem.{vector.CaptureName})",
        _ => $"new {Plumbing.Global}.Formula<{kernel.Scalar}>((x, step, i) => {formula.Call})",
    };

    public static void Emit(KernelWriter kernel, FunctionModel function, VectorFormula formula)
    {
        (CodeWriter code, string lanes, string t, NameScope names) = (kernel.Code, kernel.Lanes, kernel.Scalar, kernel.Locals());
        Dictionary<FormulaStep, string> fields = formula.Steps.Where(step => step.Operation == LaneOperation.Captured || IsElement(step)).ToDictionary(step => step, step => names.For(Stem(step)));
        string TypeOf(FormulaStep step) => step.Operation switch
        {
            LaneOperation.Element => t + "[]",
            LaneOperation.ListElement => $"global::System.Collections.Generic.List<{t}>",
            LaneOperation.FlagElement => "bool[]",
            _ => t,
        };

        List<(string Type, string Name, string Value)> members = [.. fields.Select(field => (TypeOf(field.Key), field.Value, field.Key.Text + (IsElement(field.Key) ? "!" : "")))];
        bool repairs = formula.Steps.Any(step => step.Operation == LaneOperation.Repair);
        if (repairs)
        {
            members.Add((kernel.Problem.Host.FullName, "problem", "this"));
        }

        code.Gap();
        code.Line($"private {formula.Name} {formula.CaptureName}() => new({string.Join(", ", members.Select(member => member.Value))});");
        code.Comment($"{formula.Description}, on lanes. Both sides of a condition are computed, and each lane takes its own.");
        code.Block($"private readonly struct {formula.Name} : {Plumbing.Global}.IFormula<{t}>", () =>
        {
            members.ForEach(member => code.Line($"private readonly {member.Type} {member.Name};"));
            if (members.Count > 0)
            {
                code.Gap();
                code.Block(
                    $"public {formula.Name}({string.Join(", ", members.Select(member => $"{member.Type} {member.Name}"))})",
                    () => members.ForEach(member => code.Line($"this.{member.Name} = {member.Name};")));
            }

            IEnumerable<string> limits = fields.Where(field => IsElement(field.Key)).Select(field => $"{field.Value}?.{Length(field.Key)} >= n")
                .Concat(formula.Steps.Where(step => step.Operation == LaneOperation.Index).Select(_ => $"n <= {VectorFormula.LargestIndex(t == "double")}"));
            code.Gap();
            code.Line($"public bool Fits(int n) => {string.Join(" && ", limits.DefaultIfEmpty("true"))};");
            code.Gap();
            code.Line($"[global::System.Runtime.CompilerServices.MethodImpl({Plumbing.Global}.ProblemKernel<{t}>.Inlined)]");
            code.Line($"public {lanes} At<{lanes}>({lanes} x, {lanes} step, nint j)");
            code.Block("    " + kernel.LanesConstraint, () =>
            {
                List<string> values = [];
                string? source = null;
                HashSet<int> computed = [formula.Steps.Count - 1, .. formula.Steps.SelectMany(step => step.Operation == LaneOperation.Repair ? step.Operands.Take(1) : step.Operands)];
                foreach (FormulaStep step in formula.Steps)
                {
                    string expression = fields.TryGetValue(step, out string field) ? Read(kernel, step, field)
                        : step.Operation == LaneOperation.Repair ? Repair(kernel, function, values[step.Operands[0]], fields.Where(pair => IsElement(pair.Key)).Select(pair => $"{pair.Value}.{Length(pair.Key)}"))
                        : Compute(kernel, formula, step, [.. step.Operands.Select(k => values[k])]);
                    values.Add(step.Operation is LaneOperation.X or LaneOperation.Step ? expression : names.New(step.Name ?? "t" + CSharpText.Number(values.Count)));
                    if (values[values.Count - 1] != expression && computed.Contains(values.Count - 1))
                    {
                        if (step.Source is { } line && line != source)
                        {
                            code.Comment(source = line);
                        }

                        code.Line($"{lanes} {values[values.Count - 1]} = {expression};");
                    }
                }

                code.Line($"return {values[values.Count - 1]};");
            });
        });
    }

    // Lanes past the dimension or the end of an array are padding, for which the scalar method could throw. A formula of a
    // map has a coordinate for each row, so the dimension does not limit it.
    private static string Repair(KernelWriter kernel, FunctionModel function, string slopes, IEnumerable<string> lengths)
    {
        string call = function.Formula!.Call;
        string end = lengths.Aggregate(function.Map is null && kernel.Problem.Dimension is int n ? CSharpText.Number(n) : "int.MaxValue", (least, length) => $"global::System.Math.Min({least}, this.{length})");
        return $"{Helpers(kernel)}.AreFinite({slopes}) ? {slopes} : {Helpers(kernel)}.Repair({slopes}, x, j, {end}, this.problem, static (problem, x, i) => {call})";
    }

    private static bool IsElement(FormulaStep step) => LaneOperation.IsElement(step.Operation);

    private static string Length(FormulaStep element) => element.Operation == LaneOperation.ListElement ? "Count" : "Length";

    // A field is named after the member that it holds, if it holds just one.
    private static string Stem(FormulaStep step) =>
        step.Text.Substring(step.Text.LastIndexOf('.') + 1) is var last && Microsoft.CodeAnalysis.CSharp.SyntaxFacts.IsValidIdentifier(last) ? last : "uniform";

    private static string Helpers(KernelWriter kernel) => $"{Plumbing.Global}.FormulaMath<{kernel.Scalar}, {kernel.Lanes}>";

    private static string Read(KernelWriter kernel, FormulaStep step, string field) =>
        IsElement(step) ? $"{Helpers(kernel)}.Element(this.{field}, j)" : $"{kernel.Lanes}.Broadcast(this.{field})";

    private static string Compute(KernelWriter kernel, VectorFormula formula, FormulaStep step, string[] x) => step.Operation switch
    {
        LaneOperation.X => "x",
        LaneOperation.Step => "step",
        LaneOperation.Index => $"{Helpers(kernel)}.Index(j)",
        LaneOperation.Constant => $"{kernel.Lanes}.Broadcast({CSharpText.Real(BitConverter.Int64BitsToDouble(step.Bits), kernel.Scalar)})",
        "neg" => "-" + x[0],
        "+" or "-" or "*" or "/" => $"{x[0]} {step.Operation} {x[1]}",
        LaneOperation.IfLess or LaneOperation.IfAtMost or LaneOperation.IfEqual or "Abs" or "Sqrt" or "CopySign" => $"{kernel.Lanes}.{step.Operation}({string.Join(", ", x)})",
        "FusedMultiplyAdd" => $"{kernel.Lanes}.MultiplyAdd({string.Join(", ", x)})",
        "Log" when x.Length == 1 => $"{kernel.Lanes}.Log({x[0]})",

        // Against +0, the commonest case, one comparison treats NaN and −0 as Math does.
        "Max" when formula.Steps[step.Operands[1]] is { Operation: LaneOperation.Constant, Bits: 0 } => $"{kernel.Lanes}.IfAtMost({x[0]}, {x[1]}, {x[1]}, {x[0]})",
        "Min" or "Max" or "Clamp" or "Sign" or "Exp" => $"global::Spingarn.LaneMath<{kernel.Scalar}, {kernel.Lanes}>.{step.Operation}({string.Join(", ", x)})",
        "Quotient" => $"{Helpers(kernel)}.Quotient({x[0]}, {x[1]})",
        _ => $"{Helpers(kernel)}.EachLane({x[0]}, {x[x.Length - 1]}, static (a, b) => {kernel.Scalar}.{step.Operation}({(x.Length == 1 ? "a" : "a, b")}))",
    };
}
