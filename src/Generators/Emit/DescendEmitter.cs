using Spingarn.Generators.Planning;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Emit;

/// <summary>Writes the accelerated method's step: Algorithm 5 for the one term that all the functions merge into.</summary>
internal static class DescendEmitter
{
    public static void Emit(KernelWriter kernel)
    {
        string t = kernel.Scalar;
        kernel.Specialize(
            "Descend", $"{kernel.Work}, ref {t} steps, ref {t} v, ref {t} x, ref {t} g, int count", "work, ref steps, ref v, ref x, ref g, count",
            vectors => Body(kernel, vectors), () => Body(kernel, null));
    }

    private static void Body(KernelWriter kernel, int? vectors)
    {
        (CodeWriter code, string lanes, NameScope names) = (kernel.Code, kernel.Lanes, kernel.Locals());
        Slot[] slots = Slot.Make(kernel, names, vectors);
        int buffers = 0;
        List<GradientEmitter> gradients = [.. kernel.Plan.Terms!.Where(term => term.Smooth is not null).Select(term => new GradientEmitter(kernel, names, term, vectors, () => buffers++))];
        List<string> proxes = [];
        foreach (Term term in kernel.Plan.Terms!.Where(term => term.Prox is not null).OrderBy(term => term.Prox!.IsBounds))
        {
            proxes.Add(names.For(term.Prox!.Name));
            code.Line($"var {proxes[proxes.Count - 1]} = ProxOf({KernelWriter.Function(term.Prox, isSmooth: false, CSharpText.Number(term.Index))});");
        }

        string[] Locals(string stem) => [.. slots.Select(slot => names.New(stem + (vectors is null ? "j" : slot.Suffix)))];
        (string[] steps, string[] inputs, string[] sums) = (Locals("step"), Locals("v"), Locals("g"));

        // Unrolled, the steps and inputs are loaded once and stay in registers; a loop loads them in each pass.
        void Load(Slot slot) => code.Line($"{lanes} {steps[slot.Index]} = {kernel.Load("steps", slot.Offset)}, {inputs[slot.Index]} = {kernel.Load("v", slot.Offset)};");
        void Pass(Action<Slot> inLoop, Action<Slot> body)
        {
            if (vectors is null)
            {
                code.Block(kernel.VectorLoop, () => (inLoop + body)(slots[0]));
            }
            else
            {
                slots.ToList().ForEach(body);
            }
        }

        slots.Take(vectors ?? 0).ToList().ForEach(Load);
        code.Block("while (true)", () =>
        {
            code.Comment("x = the prox of the merged φ at v. The padding has zero steps, and is kept at zero.");
            Pass(Load, slot =>
            {
                string point = proxes.Aggregate(inputs[slot.Index], (inner, prox) => $"{prox}.Prox({inner}, {steps[slot.Index]}, {slot.Offset})");
                code.Line($"{lanes} {slot.X} = {lanes}.IfLess(default, {steps[slot.Index]}, {point}, default);");
                code.Line($"{slot.X}.Store(ref x, {slot.Offset});");
            });

            gradients.ForEach(gradient => gradient.Prepare());
            code.Comment("g = the sum of the gradients at x.");
            Pass(slot => code.Line($"{lanes} {slot.X} = {kernel.Load("x", slot.Offset)};"), slot =>
            {
                string sum = string.Join(" + ", gradients.Select(gradient => gradient.At(slot)).DefaultIfEmpty("default"));
                bool masks = kernel.Problem.Smooth.Any(f => f.NeedsMask);
                code.Line($"{lanes} {sums[slot.Index]} = {(masks ? $"{lanes}.IfLess(default, {kernel.Load("steps", slot.Offset)}, {sum}, default)" : sum)};");
                code.Line($"{sums[slot.Index]}.Store(ref g, {slot.Offset});");
            });

            code.Gap();
            code.Block("if (--count == 0)", () => code.Line("return;"));
            code.Comment("v = x − steps·g.");
            Pass(
                slot => code.Line($"{lanes} {steps[0]} = {kernel.Load("steps", "j")}, {slot.X} = {kernel.Load("x", "j")}, {sums[0]} = {kernel.Load("g", "j")};"),
                slot =>
                {
                    code.Line($"{(vectors is null ? lanes + " " : "")}{inputs[slot.Index]} = {lanes}.MultiplyAdd(-{steps[slot.Index]}, {sums[slot.Index]}, {slot.X});");
                    code.Line($"{inputs[slot.Index]}.Store(ref v, {slot.Offset});");
                });
        });
    }
}
