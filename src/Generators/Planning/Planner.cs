using Spingarn.Generators.Model;

namespace Spingarn.Generators.Planning;

/// <summary>Pairs the terms and chooses what to unroll.</summary>
internal static class Planner
{
    private const int PaddingBytes = 64;

    // Eight sums fill the multiply-add units. At that size, unrolled code measured 1.35 times as fast as the blocked loop.
    private const int MostVectors = 8;

    // The JIT stops inlining once a method has too many temporaries, and the method then runs five times slower. These
    // budgets, in formulas times vectors, were measured on .NET 10 and on .NET 8.
    private const int MostInlinedFormulas = 40;
    private const int MostInlinedBeforeNet10 = 20;

    private static readonly int[] VectorBytes = [64, 32, 16];

    public static Plan Make(ProblemModel problem)
    {
        int scalarBytes = problem.Scalar == "double" ? 8 : 4, block = PaddingBytes / scalarBytes;
        int stride = (int)Math.Min(int.MaxValue, ((problem.Dimension ?? 0L) + block - 1) / block * block);
        int count = problem.Functions.Count();
        if (problem.Functions.Any(function => function.Shape == MemberShape.Array))
        {
            return new(problem, null, [], Descends: false, Buffers: 0, stride);
        }

        var pairing = new Pairing();
        pairing.TryPair([.. problem.Smooth.Select(f => f.Term)], [.. problem.Prox.Select(f => f.Term)], out _, out _);
        List<Term> terms = [.. Enumerable.Range(0, pairing.Count).Select(i => new Term(i, At(problem.Smooth, pairing.SmoothOf(i)), At(problem.Prox, pairing.ProxOf(i))))];

        // Next to a call, which spills every register, unrolling gains nothing.
        bool isInlined = problem.Functions.All(function => function.Form != FunctionForm.Called);
        int weight = count + (2 * problem.Smooth.Count(f => f.Form == FunctionForm.Affine)) + problem.Functions.Sum(f => (f.Formula?.Vector?.Steps.Count ?? 0) / 3);
        List<Unrolling> unrollings = problem.Dimension is not int n || !isInlined ? [] : [.. VectorBytes
            .Select(bytes => bytes / scalarBytes)
            .GroupBy(lanes => ((n - 1) / lanes) + 1)
            .Where(group => group.Key <= MostVectors && group.Key * weight <= (problem.Runtime >= 10 ? MostInlinedFormulas : MostInlinedBeforeNet10))
            .Select(group => new Unrolling(group.Key, [.. group]))];

        int buffers = problem.Smooth.Count(f => f.Form != FunctionForm.Separable) + (2 * problem.Prox.Count(f => f.Form == FunctionForm.Called));
        return new(problem, terms, unrollings, isInlined, problem.HasMappedProx ? 0 : buffers, stride);
    }

    private static FunctionModel? At(EquatableArray<FunctionModel> functions, int position) => position == Pairing.None ? null : functions[position];
}
