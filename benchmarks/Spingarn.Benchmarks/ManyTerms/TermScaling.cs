namespace Spingarn.Benchmarks.ManyTerms;

/// <summary>
/// How time and memory grow from 10,000 terms to 100,000. The two sizes take turns at each measurement, because the machine's
/// speed drifts within seconds. A figure is the least processor time of any turn, the garbage collector's included.
/// </summary>
internal static class TermScaling
{
    private const int Small = 10_000;
    private const int Large = 100_000;
    private const double MostRatio = 12;
    private const int TimedIterations = 16;
    private const int MostIterations = 300;

    // The number of iterations is the problem's own affair, so a whole solve is not compared.
    private static readonly string[] Columns = ["Iteration (ms)", "GetCertificate (ms)", "Check (ms)", "Held (MB)", "File (MB)"];

    /// <summary>Takes the number of turns and then names of families, if any. Fails if a ratio is above the limit or a certificate is not valid.</summary>
    public static int Run(string[] args)
    {
        if (Turns.Count(args, usual: 11) is not int turns || args.Skip(1).Except(Families.All.Select(family => family.Name)).Any())
        {
            Console.Error.WriteLine($"Usage: many-terms [turns [{string.Join(" | ", Families.All.Select(family => family.Name))}]...]");
            return 2;
        }

        (double worst, bool areValid) = (0, true);
        Console.WriteLine($"| Family | {string.Join(" | ", Columns)} | Result |\n|{string.Concat(Enumerable.Repeat("---|", Columns.Length + 2))}");
        foreach (Family family in Families.All.Where(family => args.Length < 2 || args.Contains(family.Name)))
        {
            Instance[] sizes = [new(family, Small), new(family, Large)];

            // The difference of two solves leaves out what each does only once.
            double[] shorter = TakeTurns(sizes, turns, size => size.Iterate(4)), longer = TakeTurns(sizes, turns, size => size.Iterate(4 + TimedIterations));
            SolveResult[] results = [.. sizes.Select(size => size.Solve())];
            double[] writing = TakeTurns(sizes, turns, size => size.Certify()), checking = TakeTurns(sizes, turns, size => size.Check());
            double[][] figures = [.. sizes.Select((size, k) => new[] { (longer[k] - shorter[k]) / TimedIterations, writing[k] / size.Calls, checking[k] / size.Calls, size.Held / 1e6, size.FileLength / 1e6 })];
            IEnumerable<string> cells = figures[0].Zip(figures[1], (less, more) => $"{more:G3} ({more / less:F1})");
            bool isValid = sizes.All(size => size.IsValid);
            Console.WriteLine($"| {family.Name} | {string.Join(" | ", cells)} | {string.Join(", ", results.Select(result => $"{result.Status} in {result.Iterations}"))}{(isValid ? "" : "; certificate not valid")} |");
            (worst, areValid) = (Math.Max(worst, figures[0].Zip(figures[1], (less, more) => more / less).Max()), areValid && isValid);
        }

        Console.WriteLine($"\nThe largest ratio is {worst:F1}; the limit is {MostRatio}.");
        return worst <= MostRatio && areValid ? 0 : 1;
    }

    private static double[] TakeTurns(Instance[] sizes, int turns, Action<Instance> work)
    {
        double[] least = [.. sizes.Select(_ => double.PositiveInfinity)];
        for (int k = 0; k < turns * sizes.Length; k++)
        {
            // No step pays for the garbage of the one before it.
            GC.Collect();
            TimeSpan start = Environment.CpuUsage.TotalTime;
            work(sizes[k % sizes.Length]);
            least[k % sizes.Length] = Math.Min(least[k % sizes.Length], (Environment.CpuUsage.TotalTime - start).TotalMilliseconds);
        }

        return least;
    }

    private sealed class Instance
    {
        private readonly SolveOptions options;
        private readonly Problem<double> problem;
        private readonly Solver<double> solver;
        private readonly double[] x;
        private Certificate certificate;

        public Instance(Family family, int m)
        {
            long before = GC.GetTotalMemory(forceFullCollection: true);
            (problem, solver) = family.Make(m);
            (options, x, Calls) = (new() { Method = family.Method, MaxIterations = MostIterations }, new double[problem.Dimension], Large / m);
            Solve();
            certificate = solver.GetCertificate();
            Held = GC.GetTotalMemory(forceFullCollection: true) - before;
        }

        /// <summary>One call at the smaller size would fit between two collections and never pay for its garbage, so it makes ten.</summary>
        public int Calls { get; }

        /// <summary>The bytes of the terms, the solver and a certificate.</summary>
        public long Held { get; }

        public bool IsValid { get; private set; }

        public long FileLength
        {
            get
            {
                using var file = new MemoryStream();
                certificate.Save(file);
                return file.Length;
            }
        }

        public SolveResult Solve() => Solve(options);

        public void Iterate(int count)
        {
            if (Solve(options with { Tolerance = 0, MaxIterations = count }).Iterations != count)
            {
                throw new InvalidOperationException("A timed solve ended early.");
            }
        }

        public void Certify() => certificate = Enumerable.Range(0, Calls).Select(_ => solver.GetCertificate()).ToArray()[0];

        public void Check() => IsValid = Enumerable.Range(0, Calls).Select(_ => CertificateChecker.Check(problem, certificate)).ToArray().All(report => report.IsValid);

        private SolveResult Solve(SolveOptions how)
        {
            Array.Clear(x);
            return solver.Solve(x, how);
        }
    }
}
