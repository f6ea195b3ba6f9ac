namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>Verifies that, with default options, every step is solved and certified, and that none allocates after the first solve.</summary>
internal static class ControlCheck
{
    /// <summary>Prints the figures, and returns whether all is as it must be.</summary>
    public static bool Run(IEnumerable<(string Name, Controller Controller)> controllers)
    {
        Step[] steps =
        [
            .. from named in controllers
               from formulation in SpingarnStepSolver.Formulations(named.Controller)
               from isWarm in (bool[])[false, true]
               from step in Check(named.Name, named.Controller, formulation, isWarm)
               select step,
        ];
        Accuracy worst = steps.Aggregate(default(Accuracy), (sofar, step) => sofar.Worst(step.Accuracy));
        (int certified, long bytes) = (steps.Count(step => step.IsCertified), steps.Sum(step => step.Bytes));
        Console.WriteLine(
            $"With default options, cold and warm and in each formulation, {certified} of {steps.Length} solves converge with a valid certificate. The worst objective error\n"
            + $"is {worst.Objective:0.0e0} and the worst violation {worst.Violation:0.0e0}, and all solves but the first allocate {bytes} bytes.\n");
        return certified == steps.Length && worst.IsWithin(Controller.Tolerance) && bytes == 0;
    }

    private static IEnumerable<Step> Check(string name, Controller controller, Formulation formulation, bool isWarm)
    {
        using var solver = new SpingarnStepSolver(controller, formulation, new() { WarmStart = isWarm });
        for (int step = 0; step < controller.Steps.Length; step++)
        {
            // The first solve sets up. Every later one counts, so a buffer that only some step needs is seen too.
            long before = GC.GetAllocatedBytesForCurrentThread();
            bool isConverged = solver.Solve(step);
            long bytes = step == 0 ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
            CertificateReport? report = isConverged ? solver.CheckCertificate() : null;
            if (report is not { IsValid: true })
            {
                Console.Error.WriteLine($"{name}, step {step}: {solver.Result}. {report}");
            }

            yield return new(report is { IsValid: true }, controller.Steps[step].Judge(solver.X), bytes);
        }
    }

    private sealed record Step(bool IsCertified, Accuracy Accuracy, long Bytes);
}
