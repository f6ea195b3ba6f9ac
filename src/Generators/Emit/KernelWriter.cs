using Spingarn.Generators.Model;
using Spingarn.Generators.Planning;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Emit;

/// <summary>What all the methods of one kernel share: the writer, the plan, and how they spell types.</summary>
internal sealed class KernelWriter
{
    public KernelWriter(CodeWriter code, Plan plan)
    {
        (Code, Plan) = (code, plan);
        Lanes = new NameScope([plan.Problem.Host.KernelName, .. plan.Problem.Host.TypeParameters]).New("TLanes");
    }

    public CodeWriter Code { get; }

    public Plan Plan { get; }

    public ProblemModel Problem => Plan.Problem;

    public string Scalar => Problem.Scalar;

    /// <summary>The name of the type parameter for the vector width.</summary>
    public string Lanes { get; }

    public string Work => $"{Plumbing.Global}.Workspace<{Scalar}> work";

    public string LanesConstraint => $"where {Lanes} : struct, global::Spingarn.ILanes<{Lanes}, {Scalar}>";

    /// <summary>The header of a loop over the vectors of x.</summary>
    public string VectorLoop => Problem.Dimension is int n
        ? $"for (nint j = 0; j < {n}; j += {Lanes}.Count)"
        : $"for (nint j = 0, n = work.Dimension; j < n; j += {Lanes}.Count)";

    /// <summary>A scope for the locals of one method, which knows the names that every method uses.</summary>
    public NameScope Locals() => new(["problem", "work", "terms", "step", "steps", "count", "lambda", "share", "a", "b", "c", "g", "i", "j", "k", "n", "v", "x", Lanes, .. Problem.Host.TypeParameters]);

    public string Load(string vector, string offset) => $"{Lanes}.Load(ref {vector}, {offset})";

    /// <summary>The offset of a vector of x, counted from zero.</summary>
    public string Offset(int vector) => vector switch { 0 => "0", 1 => $"{Lanes}.Count", _ => $"{vector} * {Lanes}.Count" };

    /// <summary>A term's function, from the list that this solve has bound and checked.</summary>
    public static string Function(FunctionModel function, bool isSmooth, string term) => $"work.Terms.{(isSmooth ? "Smooth" : "Prox")}<{function.Map?.Type ?? function.Type}>({term})";

    /// <summary>A statement that calls a gradient on the whole vector.</summary>
    public static string CallGradient(FunctionModel f, string function, string x, string gradient) =>
        f.IsCalledDirectly ? $"{f.Companion}({x}, {gradient});" : $"{function}.Gradient({x}, {gradient}, work.Scratch);";

    /// <summary>A statement that calls a prox on the whole vector.</summary>
    public static string CallProx(FunctionModel phi, string function, string v, string result) =>
        phi.IsCalledDirectly ? $"{phi.Access}({v}, step, {result});" : $"{function}.Prox({v}, step, {result}, work.Scratch);";

    /// <summary>Writes a method that is optimized from its first call.</summary>
    public void HotMethod(string signature, Action body, params string[] constraints)
    {
        Code.Line("[global::System.Runtime.CompilerServices.MethodImpl(Hot)]");
        string[] lines = [signature, .. constraints.Select(constraint => "    " + constraint)];
        foreach (string line in lines.Take(lines.Length - 1))
        {
            Code.Line(line);
        }

        Code.Block(lines[lines.Length - 1], body);
    }

    /// <summary>Writes an override that runs the unrolled form for the vector width if there is one, and the loop otherwise.</summary>
    public void Specialize(string name, string parameters, string arguments, Action<int> unrolled, Action loop)
    {
        Code.Gap();
        string signature = $"public override void {name}<{Lanes}>({parameters})";
        if (Plan.Unrollings.Count == 0)
        {
            HotMethod(signature, loop);
            return;
        }

        HotMethod(signature, () =>
        {
            Code.Line("// The width is a constant to the JIT, which keeps one branch.");
            string keyword = "if";
            foreach (Unrolling unrolling in Plan.Unrollings)
            {
                Code.Block($"{keyword} ({Lanes}.Count is {string.Join(" or ", unrolling.LaneCounts)})", () => Code.Line($"{name}{unrolling.Vectors}<{Lanes}>({arguments});"));
                keyword = "else if";
            }

            Code.Block("else", () => Code.Line($"{name}Loop<{Lanes}>({arguments});"));
        });

        foreach (Unrolling unrolling in Plan.Unrollings)
        {
            Code.Comment($"x is {unrolling.Vectors} vector{(unrolling.Vectors == 1 ? "" : "s")}, and stays in registers.");
            HotMethod($"private static void {name}{unrolling.Vectors}<{Lanes}>({parameters})", () => unrolled(unrolling.Vectors), LanesConstraint);
        }

        Code.Comment("Narrower vectors, and scalars.");
        HotMethod($"private static void {name}Loop<{Lanes}>({parameters})", loop, LanesConstraint);
    }
}
