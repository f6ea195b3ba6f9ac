using System.Diagnostics;
using Spingarn.Benchmarks.QuadraticPrograms.Native;

namespace Spingarn.Benchmarks.QuadraticPrograms.MarosMeszaros;

/// <summary>Runs OSQP under the time limit.</summary>
internal static class OsqpAttempt
{
    // Of the tolerances tried from 1e-5 to 1e-8, these solve the most. At its default test of infeasibility, 1e-4, it calls
    // a problem unbounded.
    public static OsqpSettings Settings { get; } = new(1e-6, 1e-5) { Polish = true, InfeasibilityTolerance = 1e-9 };

    // OSQP has a time limit only if it is built to read the clock at every iteration, which slows it. So it starts again
    // with more iterations, until it ends by itself or has used up the time; only the last run counts.
    public static Attempt Run(PeerLibrary library, QuadraticProgram program)
    {
        for (OsqpSettings settings = Settings; ;)
        {
            using var osqp = new Osqp(library, program, settings);
            long start = Stopwatch.GetTimestamp();
            Osqp.Outcome outcome = osqp.Solve();
            TimeSpan time = Stopwatch.GetElapsedTime(start) + osqp.SetUpTime;
            bool isDenied = outcome is Osqp.Outcome.Infeasible or Osqp.Outcome.Unbounded;
            bool isCutShort = outcome != Osqp.Outcome.Solved && !isDenied && osqp.Iterations >= settings.MaxIterations;
            if (!isCutShort || time >= Attempt.TimeLimit)
            {
                Accuracy accuracy = isDenied ? new(double.NaN, double.NaN, double.NaN) : program.Judge(osqp.X);
                return new($"{(isCutShort ? Osqp.Outcome.TimeLimit : outcome)}", time, accuracy)
                {
                    ClaimsSolution = outcome == Osqp.Outcome.Solved,
                    DeniesSolution = isDenied,
                };
            }

            settings = settings with { MaxIterations = (int)Math.Min(int.MaxValue / 2, 1.2 * settings.MaxIterations * (Attempt.TimeLimit / time)) };
        }
    }
}
