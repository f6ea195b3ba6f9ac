using Spingarn.Generators.Model;
using Spingarn.Generators.Planning;
using Spingarn.Generators.Writing;

namespace Spingarn.Generators.Emit;

/// <summary>Writes one term's gradient into a method: what is hoisted, what runs on the whole of x, and what each vector gets.</summary>
internal sealed class GradientEmitter
{
    // A product of up to this many multiply-adds is written out; a longer one loops over groups of columns.
    private const int MostUnrolledProducts = 32;

    private readonly KernelWriter kernel;
    private readonly NameScope names;
    private readonly FunctionModel f;
    private readonly int? vectors;
    private readonly string function;
    private readonly string matrix = "";
    private readonly string storage = "";
    private string[] sums = [];

    /// <summary>Writes the hoisted part. <paramref name="vectors"/> is the size of an unrolled x, and null in a loop.</summary>
    public GradientEmitter(KernelWriter kernel, NameScope names, Term term, int? vectors, Func<int> nextBuffer)
    {
        (this.kernel, this.names, f, this.vectors) = (kernel, names, term.Smooth!, vectors);
        function = names.For(f.Name);
        string source = KernelWriter.Function(f, isSmooth: true, CSharpText.Number(term.Index));
        if (f.Form == FunctionForm.Separable)
        {
            kernel.Code.Line($"var {function} = GradientOf({source});");
        }
        else if (vectors is not null)
        {
            (matrix, storage) = (names.For(f.Name, "Matrix"), names.For(f.Name, "Offset"));
            kernel.Code.Line($"var {function} = MatrixOf({source});");
            kernel.Code.Line($"ref {kernel.Scalar} {matrix} = ref {function}.Matrix, {storage} = ref {function}.Offset;");
        }
        else
        {
            storage = names.For(f.Name, "Gradient");
            if (!f.IsCalledDirectly)
            {
                kernel.Code.Line($"var {function} = {source};");
            }

            kernel.Code.Line($"ref {kernel.Scalar} {storage} = ref work.Buffer({nextBuffer()});");
        }
    }

    /// <summary>Whether it reads x from memory.</summary>
    public bool ReadsAllOfX => f.Form != FunctionForm.Separable;

    /// <summary>Writes the part that needs the whole of x.</summary>
    public void Prepare()
    {
        if (!ReadsAllOfX)
        {
            return;
        }

        kernel.Code.Comment($"∇{f.Name}(x){(vectors is null ? "" : " = M·x + c, by columns")}.");
        if (vectors is int count)
        {
            Product(count);
        }
        else
        {
            kernel.Code.Line(f.Form == FunctionForm.Affine
                ? $"work.Gradient({function}, ref x, ref {storage});"
                : KernelWriter.CallGradient(f, function, "work.Vector(ref x)", $"work.Vector(ref {storage})"));
        }
    }

    /// <summary>An expression for the gradient at one vector of x.</summary>
    public string At(Slot slot) => f.Form == FunctionForm.Separable ? $"{function}.Gradient({slot.X}, {slot.Offset})"
        : vectors is null ? kernel.Load(storage, slot.Offset)
        : sums[slot.Index];

    // Each vector of the result is summed in several chains, so that multiply-adds need not wait for each other.
    private void Product(int count)
    {
        (CodeWriter code, string lanes) = (kernel.Code, kernel.Lanes);
        int n = kernel.Problem.Dimension!.Value, stride = kernel.Plan.Stride, chains = Math.Min(count <= 2 ? 4 : count <= 4 ? 2 : 1, (n + 1) / 2);
        string[][] partial = [.. Enumerable.Range(0, count).Select(v => Enumerable.Range(0, chains).Select(chain => names.For(f.Name, $"{v}{(char)('a' + chain)}")).ToArray())];
        for (int v = 0; v < count; v++)
        {
            code.Line($"{lanes} {string.Join(", ", partial[v].Select((name, chain) => $"{name} = {(chain == 0 ? kernel.Load(storage, kernel.Offset(v)) : "default")}"))};");
        }

        string factor = names.For(f.Name, "Factor"), cursor = names.For(f.Name, "Column");
        code.Line($"{lanes} {factor};");
        void Column(int column, bool isInLoop)
        {
            code.Line($"{factor} = {lanes}.Broadcast(ref x, {Sum(isInLoop ? "c" : "0", CSharpText.Number(column))});");
            for (int v = 0; v < count; v++)
            {
                string sum = partial[v][column % chains], offset = Sum(CSharpText.Number(column * stride), kernel.Offset(v));
                code.Line($"{sum} = {lanes}.MultiplyAdd({factor}, ref {(isInLoop ? cursor : matrix)}, {offset}, {sum});");
            }
        }

        int group = Math.Max(chains, 2), looped = n * count <= MostUnrolledProducts ? 0 : n / group * group;
        if (looped > 0)
        {
            code.Line($"ref {kernel.Scalar} {cursor} = ref {matrix};");
            code.Block($"for (nint c = 0; c < {looped}; c += {group})", () =>
            {
                Enumerable.Range(0, group).ToList().ForEach(column => Column(column, isInLoop: true));
                code.Line($"{cursor} = ref global::System.Runtime.CompilerServices.Unsafe.Add(ref {cursor}, {group * stride});");
            });
            code.Gap();
        }

        for (int column = looped; column < n; column++)
        {
            Column(column, isInLoop: false);
        }

        sums = [.. partial.Select(names => Pairwise(names))];
    }

    private static string Sum(params string[] parts) => string.Join(" + ", parts.Where(part => part != "0").DefaultIfEmpty("0"));

    private static string Pairwise(string[] parts) => parts.Length == 1 ? parts[0]
        : $"({Pairwise([.. parts.Take((parts.Length + 1) / 2)])} + {Pairwise([.. parts.Skip((parts.Length + 1) / 2)])})";
}
