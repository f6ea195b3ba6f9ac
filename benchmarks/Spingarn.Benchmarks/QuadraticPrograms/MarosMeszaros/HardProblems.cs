using System.Diagnostics;
using Spingarn.Benchmarks.QuadraticPrograms.Native;

namespace Spingarn.Benchmarks.QuadraticPrograms.MarosMeszaros;

/// <summary>Counts the problems of Maros and Mészáros that a solver gets right in a second, with one set of settings for all.</summary>
internal static class HardProblems
{
    public static int Run(string[] args)
    {
        if (Arguments.Parse(args, "maros-meszaros <folder> [--osqp <library>]", "--osqp") is not Arguments arguments)
        {
            return 2;
        }

        List<Contender> contenders = [new("Spingarn", "defaults", SpingarnAttempt.Run)];
        if (PeerLibrary.Load(arguments["--osqp"]) is PeerLibrary osqp)
        {
            contenders.Add(new(Osqp.Name(osqp), $"{OsqpAttempt.Settings}", program => OsqpAttempt.Run(osqp, program)));
        }

        SpingarnAttempt.WarmUp();
        IEnumerable<string> columns = contenders.Select(contender => $"{contender.Name} (ms) | Objective error | Violation");
        Console.WriteLine($"| Problem | Variables, rows | {string.Join(" | ", columns)} | Ratio |\n|{string.Concat(Enumerable.Repeat("---|", 3 + (3 * contenders.Count)))}");
        foreach ((string name, ProblemFile file) in arguments.Read<ProblemFile>())
        {
            QuadraticProgram program = file.ToProgram();
            Attempt[] attempts = [.. contenders.Select(contender => contender.Try(program))];
            IEnumerable<string> cells = attempts.Select(attempt =>
                $"{attempt.Time.TotalMilliseconds:N3}{(attempt.IsSuccess ? "" : attempt.IsFalse ? " (false status)" : $" ({attempt.Status})")} | {attempt.Accuracy.Objective:0e0} | {attempt.Accuracy.Violation:0e0}");
            Console.WriteLine($"| {name} | {file.N}, {file.M} | {string.Join(" | ", cells)} | {(attempts is [_, Attempt peer] ? $"{peer.Time / attempts[0].Time:F2}" : "")} |");
        }

        Console.WriteLine();
        foreach (Contender contender in contenders)
        {
            Console.WriteLine(
                $"- {contender.Name} ({contender.Settings}): {contender.Attempts.Count(attempt => attempt.IsSuccess)} of {contender.Attempts.Count} solved "
                + $"within {Attempt.TimeLimit.TotalSeconds} s and {Attempt.Tolerance:0e0}; false statuses: {contender.Attempts.Count(attempt => attempt.IsFalse)}.");
        }

        return contenders[0].Attempts.Any(attempt => attempt.IsFalse) ? 1 : 0;
    }

    private sealed record Contender(string Name, string Settings, Func<QuadraticProgram, Attempt> Solve)
    {
        public List<Attempt> Attempts { get; } = [];

        // The best of the runs in a fifth of a second, each from nothing. The first also compiles whatever code is new.
        public Attempt Try(QuadraticProgram program)
        {
            Attempt best = Solve(program);
            for (var clock = Stopwatch.StartNew(); best.IsSuccess && clock.Elapsed.TotalSeconds < 0.2;)
            {
                Attempt next = Solve(program);
                best = next.Time < best.Time ? next : best;
            }

            Attempts.Add(best);
            return best;
        }
    }
}
