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
        Console.WriteLine("| Problem | Variables | Rows | Solver | Status | Iterations | Time (ms) | Objective error | Violation | Certificate | Verdict |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|---|");
        foreach ((string name, ProblemFile file) in arguments.Read<ProblemFile>())
        {
            QuadraticProgram program = file.ToProgram();
            foreach (Contender contender in contenders)
            {
                Attempt attempt = contender.Solve(program);
                contender.Attempts.Add(attempt);
                string certificate = attempt.Certificate is null ? "none" : attempt.Certificate.IsValid ? "valid" : $"{attempt.Certificate}";
                Console.WriteLine(
                    $"| {name} | {file.N} | {file.M} | {contender.Name} | {attempt.Status} | {attempt.Iterations:N0} | {attempt.Time.TotalMilliseconds:N2} "
                    + $"| {attempt.Accuracy.Objective:0.0e0} | {attempt.Accuracy.Violation:0.0e0} | {certificate} "
                    + $"| {(attempt.IsSuccess ? "solved" : attempt.IsFalse ? "false status" : "not solved")} |");
            }
        }

        Console.WriteLine("\nThe objective error is over max(1, |optimum|). The violation is absolute, and is judged over max(1, ‖Ax‖∞).");
        foreach (Contender contender in contenders)
        {
            Console.WriteLine(
                $"{contender.Name} ({contender.Settings}): {contender.Attempts.Count(attempt => attempt.IsSuccess)} of {contender.Attempts.Count} solved "
                + $"within {Attempt.TimeLimit.TotalSeconds} s and {Attempt.Tolerance:0e0}; false statuses: {contender.Attempts.Count(attempt => attempt.IsFalse)}.");
        }

        return contenders[0].Attempts.Any(attempt => attempt.IsFalse) ? 1 : 0;
    }

    private sealed record Contender(string Name, string Settings, Func<QuadraticProgram, Attempt> Solve)
    {
        public List<Attempt> Attempts { get; } = [];
    }
}
