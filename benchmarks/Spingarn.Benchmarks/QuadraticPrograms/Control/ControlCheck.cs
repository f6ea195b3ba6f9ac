namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>Verifies that, with default options, every step is solved and certified, and that none allocates after the first solve.</summary>
internal static class ControlCheck
{
    /// <summary>Prints the figures, and returns whether all is as it must be.</summary>
    public static bool Run(IEnumerable<(string Name, Controller Controller)> controllers)
    {
        Console.WriteLine("With default options:\n");
        Console.WriteLine("| Controller | Solver | Start | Converged | Valid certificates | Median iterations | Most | Worst objective error | Worst violation | Bytes allocated | Verdict |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|---|");
        bool isSound = true;
        foreach ((string name, Controller controller) in controllers)
        {
            foreach (Formulation formulation in SpingarnStepSolver.Formulations(controller))
            {
                isSound &= Check(name, controller, formulation, isWarm: false);
                isSound &= Check(name, controller, formulation, isWarm: true);
            }
        }

        Console.WriteLine();
        return isSound;
    }

    private static bool Check(string name, Controller controller, Formulation formulation, bool isWarm)
    {
        using var solver = new SpingarnStepSolver(controller, formulation, new() { WarmStart = isWarm });
        int steps = controller.Steps.Length, converged = 0, certified = 0;
        var iterations = new int[steps];
        Accuracy worst = default;
        long allocated = 0;
        for (int step = 0; step < steps; step++)
        {
            // The first solve sets up. Every later one counts, so a buffer that only some step needs is seen too.
            long before = GC.GetAllocatedBytesForCurrentThread();
            bool isConverged = solver.Solve(step);
            allocated += step == 0 ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;

            iterations[step] = solver.Result.Iterations;
            worst = worst.Worst(controller.Steps[step].Judge(solver.X));
            CertificateReport? report = isConverged ? solver.CheckCertificate() : null;
            converged += isConverged ? 1 : 0;
            certified += report is { IsValid: true } ? 1 : 0;
            if (report is not { IsValid: true })
            {
                Console.Error.WriteLine($"{name}, step {step}: {solver.Result}. {report}");
            }
        }

        Array.Sort(iterations);
        bool isSound = certified == steps && worst.IsWithin(Controller.Tolerance) && allocated == 0;
        Console.WriteLine(
            $"| {name} | {solver.Name} | {(isWarm ? "warm" : "cold")} | {converged} of {steps} | {certified} | {iterations[steps / 2]} | {iterations[^1]} "
            + $"| {worst.Objective:0.0e0} | {worst.Violation:0.0e0} | {allocated} | {(isSound ? "passed" : "FAILED")} |");
        return isSound;
    }
}
