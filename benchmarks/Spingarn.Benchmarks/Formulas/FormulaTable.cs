namespace Spingarn.Benchmarks.Formulas;

/// <summary>The sides of <see cref="FormulaBenchmark"/> in turns.</summary>
internal static class FormulaTable
{
    public static int Run()
    {
        var sides = new FormulaBenchmark();
        sides.Setup();
        Console.WriteLine("| Term | Time (ns) | Compared with | Time (ns) | Ratio |\n|---|---|---|---|---|");
        Row("Soft thresholding as one line of C#", sides.UsersSoftThreshold, "`L1Norm`", sides.L1Norm);
        Row("Pseudo-Huber with a derived gradient", sides.PseudoHuberDerived, "Its derivative, called for each coordinate", sides.PseudoHuberCalled);
        return 0;
    }

    private static void Row(string name, Func<double[]> own, string otherName, Func<double[]> other)
    {
        double[] times = [.. Turns.Take(41, 0.01, () => own(), () => other()).Select(time => 1e9 * time / FormulaBenchmark.Iterations)];
        Console.WriteLine($"| {name} | {times[0]:N0} | {otherName} | {times[1]:N0} | {times[1] / times[0]:F2} |");
    }
}
