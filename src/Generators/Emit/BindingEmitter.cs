using Spingarn.Generators.Model;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Emit;

/// <summary>Writes the kernel's fields, its constructor, and the method that lists the members' present functions.</summary>
internal static class BindingEmitter
{
    public static void Emit(KernelWriter kernel)
    {
        (CodeWriter code, ProblemModel problem, NameScope names) = (kernel.Code, kernel.Problem, kernel.Locals());
        List<(string Type, string Name, string[] Arguments)> fields = [];
        string Field(string type, string name, params string[] arguments)
        {
            fields.Add((type, name, arguments));
            return name;
        }

        string Statement(FunctionModel function, string kind)
        {
            string source = function.Shape switch
            {
                MemberShape.Method => Field($"global::Spingarn.{kind}Function<{problem.Scalar}>", names.For(function.Name, "Function"), Methods(function)),
                MemberShape.Formula => Field(function.Type, names.For(function.Name, "Function"),
                    [.. (kind == "Smooth" ? new[] { function.Value, function.Formula } : [function.Formula, function.Value]).Select(formula => FormulaEmitter.Construction(kernel, formula))]),
                _ => function.Access,
            };
            string lipschitz = function.Lipschitz is null ? "" : $", lipschitz: {function.Lipschitz}";
            string map = function.Map is null ? "" : $", map: {function.Map.Access}, mapName: {CSharpText.Literal(function.Map.Name)}";
            string options = (function.Term == Pairing.None ? "" : $", term: {function.Term}") + lipschitz + (function.IsPrimary ? ", primary: true" : "") + map;
            return $"terms.Add{kind}{(function.Shape == MemberShape.Array ? "Array" : "")}({source}, {CSharpText.Literal(function.Name)}{options});";
        }

        List<string> statements = [.. problem.Smooth.Select(f => Statement(f, "Smooth")), .. problem.Prox.Select(phi => Statement(phi, "Prox"))];
        code.Line($"private readonly {problem.Host.FullName} problem;");
        fields.ForEach(field => code.Line($"private readonly {field.Type} {field.Name};"));

        code.Gap();
        code.Line($"public {problem.Host.KernelName}({problem.Host.FullName} problem, int dimension)");
        code.Block($"    : base(dimension, buffers: {kernel.Plan.Buffers}, descends: {(kernel.Plan.Descends ? "true" : "false")})", () =>
        {
            code.Line("this.problem = problem;");
            if (problem.Smooth.Any(f => f.UsesTape))
            {
                code.Line($"var {DerivativeModel.Tape} = new {Plumbing.Global}.Tape<double>();");
            }

            fields.ForEach(field => code.List($"{field.Name} = new(", field.Arguments, ", ", ");"));
        });

        code.Comment("Runs at every solve, which is how a solver sees members that were replaced.");
        kernel.HotMethod($"protected override void Bind({Plumbing.Global}.TermList<{problem.Scalar}> terms)", () => statements.ForEach(code.Line));
    }

    private static string[] Methods(FunctionModel function) => function switch
    {
        { Companion: null } => [function.Access],
        { UsesTape: true } => [function.Access, $"(x, gradient) => {function.Companion}(x, gradient, {DerivativeModel.Tape})"],
        _ => [function.Access, function.Companion],
    };
}
