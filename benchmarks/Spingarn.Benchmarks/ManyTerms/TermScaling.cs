using System.Globalization;

namespace Spingarn.Benchmarks.ManyTerms;

/// <summary>
/// How time and memory grow from 10,000 terms to 100,000. The two sizes take turns in one process, and each figure is the
/// least processor time of any turn, the garbage collector's included.
/// </summary>
internal static class TermScaling
{
    private const int Small = 10_000;
    private const int Large = 100_000;
    private const double MostRatio = 12;
    private const int TimedIterations = 16;
    private const int MostIterations = 300;

    // The number of iterations is the problem's own affair, so a whole solve has no limit.
    private static readonly (string Name, bool IsLimited)[] Columns =
        [("Set-up (ms)", false), ("Iteration (ms)", true), ("Solve (ms)", false), ("GetCertificate (ms)", true), ("Check (ms)", true), ("Held (MB)", true), ("File (MB)", true)];

    /// <summary>Takes the number of turns and then names of families, if any. Fails if a ratio is above the limit or a certificate is not valid.</summary>
    public static int Run(string[] args)
    {
        int turns = 3;
        if ((args.Length > 0 && !(int.TryParse(args[0], CultureInfo.InvariantCulture, out turns) && turns > 0)) || args.Skip(1).Except(Families.All.Select(family => family.Name)).Any())
        {
            Console.Error.WriteLine($"Usage: many-terms [turns [{string.Join(" | ", Families.All.Select(family => family.Name))}]...]");
            return 2;
        }

        (double worst, bool areValid) = (0, true);
        Console.WriteLine($"| Family | m | {string.Join(" | ", Columns.Select(column => column.Name))} | Result |\n|{string.Concat(Enumerable.Repeat("---|", Columns.Length + 3))}");
        foreach (Family family in Families.All.Where(family => args.Length < 2 || args.Contains(family.Name)))
        {
            (Turn Small, Turn Large)[] all = [.. Enumerable.Range(0, turns).Select(_ => (Measure(family, Small), Measure(family, Large)))];
            double[] less = Report(family, Small, [.. all.Select(turn => turn.Small)]), more = Report(family, Large, [.. all.Select(turn => turn.Large)]);
            double[] ratios = [.. more.Zip(less, (a, b) => a / b)];
            Console.WriteLine($"| | ratio | {string.Join(" | ", ratios.Select(ratio => $"{ratio:F1}"))} | |");
            worst = Math.Max(worst, ratios.Where((_, k) => Columns[k].IsLimited).Max());
            areValid &= all.All(turn => turn.Small.IsValid && turn.Large.IsValid);
        }

        Console.WriteLine($"\nThe largest ratio of an iteration, a certificate or memory is {worst:F1}; the limit is {MostRatio}.");
        return worst <= MostRatio && areValid ? 0 : 1;
    }

    private static double[] Report(Family family, int m, Turn[] turns)
    {
        double[] best = [.. Columns.Select((_, k) => turns.Min(turn => turn.Figures[k]))];
        string validity = turns.All(turn => turn.IsValid) ? "" : ", certificate not valid";
        Console.WriteLine($"| {family.Name} | {m:N0} | {string.Join(" | ", best.Select(figure => $"{figure:G4}"))} | {turns[0].Result.Status} in {turns[0].Result.Iterations}{validity} |");
        return best;
    }

    // Set-up makes the terms and the solver, and runs the first iteration. What is held is all of that and the certificate.
    private static Turn Measure(Family family, int m)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var options = new SolveOptions { Method = family.Method, MaxIterations = MostIterations };
        (Problem<double> problem, Solver<double> solver) = Time(() => family.Make(m), out double making);
        var x = new double[problem.Dimension];
        SolveResult Solve(SolveOptions how)
        {
            Array.Clear(x);
            return solver.Solve(x, how);
        }

        Time(() => Solve(options with { MaxIterations = 1 }), out double starting);

        // The difference of two solves leaves out what each does only once.
        SolveResult few = Time(() => Solve(options with { Tolerance = 0, MaxIterations = 4 }), out double shorter, repeats: 3);
        SolveResult many = Time(() => Solve(options with { Tolerance = 0, MaxIterations = 4 + TimedIterations }), out double longer, repeats: 3);
        SolveResult result = Time(() => Solve(options), out double solving);

        // One call at the smaller size would fit between two collections and never pay for its garbage, so it makes ten.
        int calls = Large / m;
        Certificate certificate = Time(() => Enumerable.Range(0, calls).Select(_ => solver.GetCertificate()).ToArray(), out double writing, repeats: 2)[0];
        CertificateReport report = Time(() => Enumerable.Range(0, calls).Select(_ => CertificateChecker.Check(problem, certificate)).ToArray(), out double checking, repeats: 2)[0];
        long held = GC.GetTotalMemory(forceFullCollection: true) - before;
        GC.KeepAlive(solver);
        GC.KeepAlive(problem);
        using var file = new MemoryStream();
        certificate.Save(file);
        return new([making + starting, (longer - shorter) / (many.Iterations - few.Iterations), solving, writing / calls, checking / calls, held / 1e6, file.Length / 1e6], result, report.IsValid);
    }

    private static TResult Time<TResult>(Func<TResult> work, out double milliseconds, int repeats = 1)
    {
        TResult result = default!;
        milliseconds = double.PositiveInfinity;
        for (int k = 0; k < repeats; k++)
        {
            // No step pays for the garbage of the one before it.
            result = default!;
            GC.Collect();
            TimeSpan start = Environment.CpuUsage.TotalTime;
            result = work();
            milliseconds = Math.Min(milliseconds, (Environment.CpuUsage.TotalTime - start).TotalMilliseconds);
        }

        return result;
    }

    private sealed record Turn(double[] Figures, SolveResult Result, bool IsValid);
}
