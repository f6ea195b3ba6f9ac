using Spingarn.Generators.Model;
using Spingarn.Generators.Planning;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Emit;

/// <summary>
/// Writes Algorithm 5 for terms that are known at compile time. Missing halves cost nothing, separable terms share one
/// pass with step 2, and the last y is never kept: it is minus the sum of the others, and zero when m = 1.
/// </summary>
internal sealed class IterateEmitter
{
    private readonly KernelWriter kernel;
    private readonly CodeWriter code;
    private readonly IReadOnlyList<Term> terms;
    private readonly NameScope names;
    private readonly bool isUnrolled;
    private readonly Slot[] slots;
    private readonly string[] duals;
    private readonly string[][] dualLanes;
    private readonly GradientEmitter?[] gradients;
    private readonly ProxLocals?[] proxes;
    private int buffers;

    private IterateEmitter(KernelWriter kernel, int? vectors)
    {
        (this.kernel, code, terms, names, isUnrolled) = (kernel, kernel.Code, kernel.Plan.Terms!, kernel.Locals(), vectors is not null);
        slots = Slot.Make(kernel, names, vectors);
        duals = [.. terms.Take(terms.Count - 1).Select(term => names.New($"y{term.Index}"))];
        dualLanes = [.. slots.Select(slot => duals.Select(y => names.New($"{y}{(isUnrolled ? "_" + slot.Suffix : "j")}")).ToArray())];
        code.Line($"ref {kernel.Scalar} {string.Join(", ", duals.Select((y, i) => $"{y} = ref work.Dual({i})").Prepend("x = ref work.X"))};");
        gradients = [.. terms.Select(term => term.Smooth is null ? null : new GradientEmitter(kernel, names, term, vectors, () => buffers++))];
        proxes = [.. terms.Select(HoistProx)];
    }

    public static void Emit(KernelWriter kernel) => kernel.Specialize(
        "Iterate", $"{kernel.Work}, {kernel.Scalar} step, int count", "work, step, count",
        vectors => new IterateEmitter(kernel, vectors).Body(), () => new IterateEmitter(kernel, null).Body());

    private ProxLocals? HoistProx(Term term)
    {
        if (term.Prox is not FunctionModel phi)
        {
            return null;
        }

        string function = names.For(phi.Name), source = KernelWriter.Function(phi, isSmooth: false, CSharpText.Number(term.Index));
        if (!phi.IsCalledDirectly)
        {
            code.Line($"var {function} = {(phi.Form == FunctionForm.Separable ? $"ProxOf({source})" : source)};");
        }

        if (phi.Form == FunctionForm.Separable)
        {
            return new(function, null, null);
        }

        var locals = new ProxLocals(function, names.For(phi.Name, "Input"), names.For(phi.Name, "Output"));
        code.Line($"ref {kernel.Scalar} {locals.Input} = ref work.Buffer({buffers++}), {locals.Output} = ref work.Buffer({buffers++});");
        return locals;
    }

    private void Body()
    {
        if (terms.Any(term => term.Smooth is not null || term.Prox?.Form == FunctionForm.Separable))
        {
            code.Line($"{kernel.Lanes} lambda = {kernel.Lanes}.Broadcast(step);");
        }

        if (terms.Count > 1)
        {
            code.Line($"{kernel.Lanes} share = {kernel.Lanes}.Broadcast(1.0{(kernel.Scalar == "float" ? "f" : "")} / {terms.Count});");
        }

        bool storesX = gradients.Any(gradient => gradient is { ReadsAllOfX: true });
        ForUnrolled(Load);
        code.Block("for (int k = 0; k < count; k++)", () =>
        {
            foreach (GradientEmitter? gradient in gradients)
            {
                gradient?.Prepare();
            }

            CalledProxes();
            code.Comment("Step 1: x̃_i = prox of λφ_i at x + y_i − λ∇f_i(x). Step 2: x is their mean, and y_i grows by x − x̃_i.");
            Pass(slot =>
            {
                Steps(slot);
                Store(slot, x: storesX || !isUnrolled, y: !isUnrolled);
            });
        });

        code.Gap();
        ForUnrolled(slot => Store(slot, x: !storesX, y: true));
    }

    private void CalledProxes()
    {
        List<Term> called = [.. terms.Where(term => proxes[term.Index]?.Input is not null)];
        if (called.Count == 0)
        {
            return;
        }

        code.Comment($"Step 1 for {string.Join(" and ", called.Select(term => term.Prox!.Name))}, on the whole vector.");
        Pass(slot => called.ForEach(term => code.Line($"{Argument(term, slot, asOperand: true)}.Store(ref {proxes[term.Index]!.Input}, j);")));
        code.Gap();
        foreach (Term term in called)
        {
            ProxLocals locals = proxes[term.Index]!;
            code.Line(KernelWriter.CallProx(term.Prox!, locals.Function, $"work.Vector(ref {locals.Input})", $"work.Vector(ref {locals.Output})"));
        }
    }

    private void Steps(Slot slot)
    {
        string[] points = [.. terms.Select(term => names.For((term.Prox ?? term.Smooth!).Name, "Point" + slot.Suffix))];
        foreach (Term term in terms)
        {
            string point = proxes[term.Index] switch
            {
                null => Argument(term, slot),
                { Output: string output } => kernel.Load(output, slot.Offset),
                var inlined => $"{inlined.Function}.Prox({Argument(term, slot)}, lambda, {slot.Offset})",
            };
            code.Line($"{kernel.Lanes} {points[term.Index]} = {point};");
        }

        code.Line($"{slot.X} = {(terms.Count == 1 ? points[0] : $"({string.Join(" + ", points)}) * share")};");
        for (int i = 0; i < duals.Length; i++)
        {
            code.Line($"{dualLanes[slot.Index][i]} += {slot.X} - {points[i]};");
        }
    }

    // x + y_i − λ∇f_i(x), without the parts that are zero.
    private string Argument(Term term, Slot slot, bool asOperand = false)
    {
        string[] y = dualLanes[slot.Index];
        string shifted = term.Index < y.Length ? $"{slot.X} + {y[term.Index]}" : string.Join(" - ", y.Prepend(slot.X));
        return gradients[term.Index] is { } gradient ? $"{kernel.Lanes}.MultiplyAdd(-lambda, {gradient.At(slot)}, {shifted})"
            : asOperand && y.Length > 0 ? $"({shifted})"
            : shifted;
    }

    private void Pass(Action<Slot> body)
    {
        if (isUnrolled)
        {
            ForUnrolled(slot =>
            {
                body(slot);
                code.Gap();
            });
            return;
        }

        code.Block(kernel.VectorLoop, () =>
        {
            Load(slots[0]);
            body(slots[0]);
        });
    }

    private void ForUnrolled(Action<Slot> action)
    {
        foreach (Slot slot in isUnrolled ? slots : [])
        {
            action(slot);
        }
    }

    private void Load(Slot slot) => code.Line(
        $"{kernel.Lanes} {string.Join(", ", duals.Select((y, i) => $"{dualLanes[slot.Index][i]} = {kernel.Load(y, slot.Offset)}").Prepend($"{slot.X} = {kernel.Load("x", slot.Offset)}"))};");

    private void Store(Slot slot, bool x, bool y)
    {
        if (x)
        {
            code.Line($"{slot.X}.Store(ref x, {slot.Offset});");
        }

        for (int i = 0; y && i < duals.Length; i++)
        {
            code.Line($"{dualLanes[slot.Index][i]}.Store(ref {duals[i]}, {slot.Offset});");
        }
    }

    /// <summary>The locals of one φ. Only one that is called has the two buffers.</summary>
    private sealed record ProxLocals(string Function, string? Input, string? Output);
}
