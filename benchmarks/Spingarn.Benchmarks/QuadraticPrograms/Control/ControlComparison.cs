using System.Diagnostics;
using Spingarn.Benchmarks.QuadraticPrograms.Native;

namespace Spingarn.Benchmarks.QuadraticPrograms.Control;

/// <summary>
/// Times a controller's steps with set-up excluded and the update of q and h included. The solvers take turns on one thread,
/// so that whatever slows the machine slows them all. Warm, the first step starts from the last.
/// </summary>
internal static class ControlComparison
{
    private const string Usage = "control <folder> [--osqp <library>] [--daqp <library>] [--quadprog <library>] [--rounds <count>]";
    private const int DefaultRounds = 101;

    public static int Run(string[] args)
    {
        if (Arguments.Parse(args, Usage, "--osqp", "--daqp", "--quadprog", "--rounds") is not Arguments arguments)
        {
            return 2;
        }

        int rounds = DefaultRounds;
        if (arguments["--rounds"] is string text && !(int.TryParse(text, out rounds) && rounds > 0))
        {
            Console.Error.WriteLine($"The rounds must be a positive whole number, not {text}.");
            return 2;
        }

        var peers = new PeerLineup(PeerLibrary.Load(arguments["--osqp"]), PeerLibrary.Load(arguments["--daqp"]), PeerLibrary.Load(arguments["--quadprog"]));
        (string Name, Controller Controller)[] controllers = [.. arguments.Read<Controller.Recording>().Select(file => (file.Name, Controller.Of(file.Content)))];
        bool isSound = ControlCheck.Run(controllers);
        foreach ((string name, Controller controller) in controllers)
        {
            foreach (bool isWarm in new[] { false, true })
            {
                Console.WriteLine($"{name}, {(isWarm ? "warm" : "cold")}: {controller.Dimension} variables, {controller.G.Rows} rows, {controller.Steps.Length} steps\n");
                List<Entrant> entrants = [.. Ours(controller, isWarm), .. peers.For(controller, isWarm)];
                Race(entrants, rounds);
                Print(entrants);
                entrants.ForEach(entrant => entrant.Dispose());
            }
        }

        return isSound ? 0 : 1;
    }

    // The last line is the counterpart of the peers' lines with two-sided rows.
    private static IEnumerable<Entrant> Ours(Controller controller, bool isWarm)
    {
        var options = new SolveOptions { Tolerance = Controller.Tolerance, WarmStart = isWarm };
        Formulation[] formulations = SpingarnStepSolver.Formulations(controller);
        foreach (Formulation formulation in formulations)
        {
            yield return new(new SpingarnStepSolver(controller, formulation, options), controller);
        }

        if (formulations.Contains(Formulation.GeneratedMap))
        {
            yield return new(new SpingarnStepSolver(controller.MergeRows(), Formulation.GeneratedMap, options), controller, "two-sided rows");
        }
    }

    private static void Race(List<Entrant> entrants, int rounds)
    {
        // Long enough for the JIT's last tier.
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 1;)
        {
            entrants.ForEach(entrant => entrant.RunRound());
        }

        entrants.ForEach(entrant => entrant.ForgetTimes());
        for (int round = 0; round < rounds; round++)
        {
            entrants.ForEach(entrant => entrant.RunRound());
        }
    }

    private static void Print(List<Entrant> entrants)
    {
        Console.WriteLine("| Solver | Time a solve (µs) | Ratio to the first | Worst objective error | Worst violation | Settings |\n|---|---|---|---|---|---|");
        foreach (Entrant entrant in entrants)
        {
            string fault = entrant.HasFailed ? " (a solve failed)" : entrant.IsAccurate ? "" : " (not accurate)";
            Console.WriteLine(
                $"| {entrant.Name}{fault} | {entrant.Median * 1e6:F2} | {entrant.Median / entrants[0].Median:F2} "
                + $"| {entrant.Worst.Objective:0.0e0} | {entrant.Worst.Violation:0.0e0} | {entrant.Settings} |");
        }

        Console.WriteLine();
    }
}
