using Spingarn.Generators.Model;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Emit;

/// <summary>
/// Writes Algorithm 5 for a number of terms that is known only at run time. Each term goes through one switch on the
/// member that gives its f and one on its φ, and the JIT compiles a fused pass for each pair that occurs.
/// </summary>
internal static class TermLoopEmitter
{
    public static void Emit(KernelWriter kernel)
    {
        (CodeWriter code, string lanes) = (kernel.Code, kernel.Lanes);
        string stepsType = $"{Plumbing.Global}.TermSteps<{kernel.Scalar}, {lanes}>", gradientType = kernel.Locals().New("TGradient");

        code.Gap();
        code.Line("public override bool StepsTerms => true;");
        code.Comment("Step 1: x̃_i = prox of λφ_i at x + y_i − λ∇f_i(x). The runtime deals the terms out to threads, and takes step 2.");
        kernel.HotMethod($"public override void StepTerms<{lanes}>({kernel.Work}, {kernel.Scalar} step, int first, int end)", () =>
        {
            code.Line($"var steps = new {stepsType}(work, step);");
            code.Block("for (int i = first; i < end; i++)", () => Switch(code, "SmoothMember", kernel.Problem.Smooth, Forward, Backward("steps.None")));
        });

        code.Comment("The rest of step 1 for one term, given its gradient.");
        kernel.HotMethod(
            $"private void Backward<{lanes}, {gradientType}>({kernel.Work}, {stepsType} steps, {kernel.Scalar} step, int i, {gradientType} gradient)",
            () => Switch(code, "ProxMember", kernel.Problem.Prox, Prox, "steps.Fused(i, gradient, steps.None);"),
            kernel.LanesConstraint,
            $"where {gradientType} : struct, global::Spingarn.IGradientKernel<{kernel.Scalar}>");
    }

    private static string Backward(string gradient) => $"Backward(work, steps, step, i, {gradient});";

    private static string[] Forward(FunctionModel f)
    {
        string function = KernelWriter.Function(f, isSmooth: true, "i");
        return f.Form == FunctionForm.Separable ? [Backward($"GradientOf({function})")]
            : [KernelWriter.CallGradient(f, function, "steps.X", "steps.Gradient"), Backward("steps.Stored")];
    }

    private static string[] Prox(FunctionModel phi)
    {
        string function = KernelWriter.Function(phi, isSmooth: false, "i");
        return phi.Form == FunctionForm.Separable ? [$"steps.Fused(i, gradient, ProxOf({function}));"]
            : [KernelWriter.CallProx(phi, function, "steps.Forward(i, gradient)", "steps.Point"), "steps.Collect(i);"];
    }

    private static void Switch(CodeWriter code, string selector, EquatableArray<FunctionModel> members, Func<FunctionModel, string[]> statements, string otherwise)
    {
        void Case(string label, string[] lines)
        {
            code.Line(label);
            code.Indented(() => lines.Append("break;").ToList().ForEach(code.Line));
        }

        code.Block($"switch (work.Terms.{selector}(i))", () =>
        {
            for (int member = 0; member < members.Count; member++)
            {
                Case($"case {member}: // {members[member].Name}", statements(members[member]));
            }

            Case("default:", [otherwise]);
        });
    }
}
