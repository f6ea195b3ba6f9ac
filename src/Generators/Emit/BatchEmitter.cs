using Spingarn.Generators.Model;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Emit;

/// <summary>Writes the entry point of batches, and the kernel's methods that put one instance into a vector lane.</summary>
internal static class BatchEmitter
{
    private const string Support = Plumbing.Global + ".BatchSupport";

    public static void EntryPoint(KernelWriter kernel)
    {
        (CodeWriter code, ProblemModel problem) = (kernel.Code, kernel.Problem);
        if (problem.Dimension is not int n || !problem.Host.CanAddBatchSolver)
        {
            return;
        }

        string host = problem.Host.FullName;
        code.Gap();
        code.Line("/// <summary>Creates a solver of many independent instances of this problem.</summary>");
        code.Line("/// <param name=\"create\">Makes a new problem, once for each thread.</param>");
        code.Line("/// <param name=\"load\">Gives a problem all the data that differs for the instance with this index. It may be called more than once for an instance, on any thread.</param>");
        code.Line($"public static global::Spingarn.BatchSolver<{problem.Scalar}> CreateBatchSolver(global::System.Func<{host}> create, global::System.Action<{host}, int> load) =>");
        code.Indented(() => code.Line($"{Support}.Create<{host}, {problem.Scalar}>(create, load, problem => new {problem.Host.KernelName}(problem, {CSharpText.Number(n)}));"));
    }

    public static void Emit(KernelWriter kernel)
    {
        (CodeWriter code, ProblemModel problem, string t) = (kernel.Code, kernel.Problem, kernel.Scalar);
        IEnumerable<string> additions = problem.Smooth.Select(f => $"lane.AddSmooth({f.Access})").Concat(problem.Prox.Select(phi => $"lane.AddProx({phi.Access})"));
        code.Comment("Puts the instance that is loaded into one lane of a batch.");
        kernel.HotMethod($"public bool Pack({Plumbing.Global}.LaneWriter<{t}> lane)", () => code.List("return ", [.. additions], " && ", ";"));

        IEnumerable<string> values = problem.Smooth.Select(f => $"{Support}.Smooth<{t}>({f.Access}, x, scratch)")
            .Concat(problem.Prox.Where(phi => !phi.IsBounds).Select(phi => $"{Support}.Penalty<{t}>({phi.Access}, x, scratch)"));
        code.Gap();
        kernel.HotMethod($"public double Objective(global::System.ReadOnlySpan<{t}> x, global::System.Span<{t}> scratch)", () => code.List("return ", [.. values], " + ", ";"));
    }
}
