using Spingarn.Benchmarks.QuadraticPrograms.Native;

namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>Which lines each peer gets: the problem as it was recorded, and then each thing that an expert would do for that peer.</summary>
internal sealed class PeerLineup(PeerLibrary? osqp, PeerLibrary? daqp, PeerLibrary? quadprog)
{
    private static readonly bool[] Switches = [false, true];
    private static readonly int[] TestIntervals = [1, 2, 3, 5, 10, 25];
    private static readonly int[] RhoIntervals = [0, 10, 25, 50];
    private static readonly double[] Rhos = [0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10];
    private static readonly double[] Alphas = [1, 1.3, 1.6, 1.8];

    public IEnumerable<Entrant> For(Controller controller, bool isWarm)
    {
        Controller merged = controller.MergeRows();
        if (osqp is not null)
        {
            // OSQP would call a step infeasible for a zero row with h = −3e-17.
            Controller repaired = controller.RepairZeroRows();
            var plain = new OsqpSettings(Controller.Tolerance, Controller.Tolerance) { WarmStart = isWarm, TestInterval = 5 };
            plain = Tuner.Tune(controller, settings => new OsqpStepSolver(osqp, repaired, settings), plain, StopRules);
            yield return new(new OsqpStepSolver(osqp, repaired, plain), controller);
            yield return TunedOsqp(osqp, controller, repaired, plain, "tuned to these steps");
            yield return TunedOsqp(osqp, controller, merged, plain, "tuned, two-sided rows");
        }

        if (daqp is not null)
        {
            yield return TunedDaqp(daqp, controller, controller, isWarm, "");
            yield return TunedDaqp(daqp, controller, merged, isWarm, "two-sided rows");
        }

        if (quadprog is not null && !isWarm)
        {
            yield return new(new QuadprogStepSolver(quadprog, controller, isCompact: false), controller);
            yield return new(new QuadprogStepSolver(quadprog, controller, isCompact: true), controller, "compact rows");
        }
    }

    private static Entrant TunedOsqp(PeerLibrary library, Controller recorded, Controller form, OsqpSettings start, string note)
    {
        OsqpSettings best = Tuner.Tune(
            recorded,
            settings => new OsqpStepSolver(library, form, settings),
            start,
            settings => [settings with { ScalingPasses = 0 }, settings with { ScalingPasses = start.ScalingPasses }],
            settings => Rhos.Select(rho => settings with { Rho = rho }),
            settings => RhoIntervals.Select(interval => settings with { RhoInterval = interval }),
            settings => Alphas.Select(alpha => settings with { Alpha = alpha }),
            settings => TestIntervals.Select(interval => settings with { TestInterval = interval }),
            StopRules);
        return new(new OsqpStepSolver(library, form, best), recorded, note);
    }

    private static Entrant TunedDaqp(PeerLibrary library, Controller recorded, Controller form, bool isWarm, string note)
    {
        bool triesUnconstrained = Tuner.Tune(recorded, tries => new DaqpStepSolver(library, form, isWarm, tries), false, tries => [!tries]);
        return new(new DaqpStepSolver(library, form, isWarm, triesUnconstrained), recorded, note);
    }

    // These decide together whether an answer is accurate, so they are tried together.
    private static IEnumerable<OsqpSettings> StopRules(OsqpSettings settings) =>
        from relative in new[] { Controller.Tolerance, 0 }
        from polish in Switches
        from testsGap in Switches
        select settings with { RelativeTolerance = relative, Polish = polish, TestsGap = testsGap };
}
