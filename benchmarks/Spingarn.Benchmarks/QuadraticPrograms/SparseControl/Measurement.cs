using System.Diagnostics;

namespace Spingarn.Benchmarks.QuadraticPrograms.SparseControl;

/// <summary>What the chain of masses costs at one size. Times are in seconds and memory in bytes.</summary>
internal sealed record Measurement
{
    private const int Rounds = 41;

    /// <summary>From the triplets to the end of a first solve of one iteration, which factors.</summary>
    public required double SetUp { get; init; }

    /// <summary>A cold solve with default options, after the set-up.</summary>
    public required double Solve { get; init; }

    public required SolveResult Result { get; init; }

    public required double Violation { get; init; }

    public required bool IsCertified { get; init; }

    public required double ActiveForces { get; init; }

    public required double ActiveStates { get; init; }

    /// <summary>What the functions, the map, the solver and x hold after a whole solve.</summary>
    public required long ManagedMemory { get; init; }

    /// <summary>The process's peak up to the same point, with the runtime and the benchmark's own copy of the problem.</summary>
    public required long PeakWorkingSet { get; init; }

    /// <summary>The peak is of the whole process, so a process can take only one measurement.</summary>
    public static Measurement Take(int variables)
    {
        WarmUp();
        QuadraticProgram program = MassChain.Create(variables / MassChain.StageSize);
        long before = GC.GetTotalMemory(forceFullCollection: true);
        (SparseProgram problem, Solver<double> solver, double[] x) = Prepare(program);

        long start = Stopwatch.GetTimestamp();
        SolveResult result = SolveCold(solver, x, new());
        double solve = Stopwatch.GetElapsedTime(start).TotalSeconds;
        long held = GC.GetTotalMemory(forceFullCollection: true) - before;
        using var process = Process.GetCurrentProcess();
        long peak = process.PeakWorkingSet64;

        // Initializers run in order: the answer is read before the timing runs overwrite it.
        (double forces, double states) = MassChain.ActiveShares(x);
        return new()
        {
            Solve = solve,
            Result = result,
            ManagedMemory = held,
            PeakWorkingSet = peak,
            ActiveForces = forces,
            ActiveStates = states,
            Violation = program.Judge(x).Violation,
            IsCertified = result.Status == SolveStatus.Converged && CertificateChecker.Check(problem.Describe(x.Length), solver.GetCertificate()).IsValid,
            SetUp = Best(() => Prepare(program)),
        };
    }

    /// <summary>
    /// The median time of an iteration at each size, as the difference between two counts of them. The sizes take turns in
    /// one process, with runs of equal work, so that a change in the machine's speed meets them alike.
    /// </summary>
    public static double[] Iterations(int[] sizes)
    {
        WarmUp();
        var solvers = Array.ConvertAll(sizes, variables => Prepare(MassChain.Create(variables / MassChain.StageSize)));
        double Once(int k)
        {
            const int Few = 4;
            int more = 30 * sizes.Max() / sizes[k];
            long start = Stopwatch.GetTimestamp();
            Iterate(solvers[k].Solver, solvers[k].X, Few + more);
            long middle = Stopwatch.GetTimestamp();
            Iterate(solvers[k].Solver, solvers[k].X, Few);
            return (Stopwatch.GetElapsedTime(start, middle) - Stopwatch.GetElapsedTime(middle)).TotalSeconds / more;
        }

        double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => sizes.Select((_, k) => Once(k)).ToArray())];
        return [.. sizes.Select((_, k) => rounds.Select(round => round[k]).Order().ElementAt(Rounds / 2))];
    }

    // On a problem too small to show in the peak, and large enough to be factored as sparse.
    private static void WarmUp()
    {
        QuadraticProgram small = MassChain.Create(100);
        (_, Solver<double> solver, double[] x) = Prepare(small);
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 1;)
        {
            SolveCold(solver, x, new());
        }
    }

    private static (SparseProgram Problem, Solver<double> Solver, double[] X) Prepare(QuadraticProgram program)
    {
        var problem = SparseProgram.Of(program);
        Solver<double> solver = problem.CreateSolver(program.Dimension);
        var x = new double[program.Dimension];
        Iterate(solver, x, 1);
        return (problem, solver, x);
    }

    private static void Iterate(Solver<double> solver, double[] x, int iterations)
    {
        SolveResult result = SolveCold(solver, x, new() { Tolerance = 0, MaxIterations = iterations });
        if (result.Iterations != iterations)
        {
            throw new InvalidOperationException($"{iterations} iterations were asked for: {result}");
        }
    }

    private static SolveResult SolveCold(Solver<double> solver, double[] x, SolveOptions options)
    {
        Array.Clear(x);
        return solver.Solve(x, options);
    }

    private static double Best(Action action)
    {
        List<double> seconds = [];
        while (seconds.Count < 5 || seconds.Sum() < 0.5)
        {
            long start = Stopwatch.GetTimestamp();
            action();
            seconds.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return seconds.Min();
    }
}
