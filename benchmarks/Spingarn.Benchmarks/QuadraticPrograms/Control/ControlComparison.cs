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
        List<(string Title, List<Line> Lines)> races = [];
        foreach ((string name, Controller controller) in controllers)
        {
            foreach (bool isWarm in new[] { false, true })
            {
                string title = $"{name}, {(isWarm ? "warm" : "cold")}";
                List<Entrant> entrants = [.. Ours(controller, isWarm), .. peers.For(controller, isWarm)];
                Race(entrants, rounds);
                races.Add((title, [.. entrants.Select(entrant => new Line(entrant.Name, entrant.Median, entrant.Worst, entrant.IsAccurate))]));
                entrants.ForEach(entrant => Console.Error.WriteLine($"{title}, {entrant.Name}: {entrant.Settings}"));
                entrants.ForEach(entrant => entrant.Dispose());
            }
        }

        Print(races);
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

    private static void Print(List<(string Title, List<Line> Lines)> races)
    {
        Console.WriteLine($"| Solver | {string.Join(" | ", races.Select(race => race.Title))} | Objective error | Violation |\n|{string.Concat(Enumerable.Repeat("---|", races.Count + 3))}");
        foreach (IGrouping<string, Line> solver in races.SelectMany(race => race.Lines).GroupBy(line => line.Name))
        {
            IEnumerable<string> cells = races.Select(race => race.Lines.Find(line => line.Name == solver.Key) is Line line
                ? $"{1e6 * line.Seconds:F2} ({line.Seconds / race.Lines[0].Seconds:F2}){(line.IsAccurate ? "" : ", not accurate")}"
                : "");
            Accuracy worst = solver.Aggregate(default(Accuracy), (sofar, line) => sofar.Worst(line.Worst));
            Console.WriteLine($"| {solver.Key} | {string.Join(" | ", cells)} | {worst.Objective:0e0} | {worst.Violation:0e0} |");
        }
    }

    private sealed record Line(string Name, double Seconds, Accuracy Worst, bool IsAccurate);
}
