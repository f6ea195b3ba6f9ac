using System.Diagnostics;
using Spingarn.Benchmarks.QuadraticPrograms.SparseControl;

namespace Spingarn.Benchmarks.QuadraticPrograms.MarosMeszaros;

/// <summary>Runs Spingarn with its defaults under the time limit. As for OSQP, the time starts with the matrices in the form that it takes.</summary>
internal static class SpingarnAttempt
{
    private static readonly SolveOptions Options = new() { TimeLimit = Attempt.TimeLimit };

    /// <summary>Lets the JIT finish on other problems, of sizes on both sides of the choice between a dense factor and a sparse one.</summary>
    public static void WarmUp()
    {
        QuadraticProgram[] programs = [MassChain.Create(1), MassChain.Create(5), MassChain.Create(40)];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalSeconds < 2;)
        {
            Array.ForEach(programs, program => Run(program));
        }
    }

    public static Attempt Run(QuadraticProgram program)
    {
        MathNet.Numerics.LinearAlgebra.Matrix<double> hessian = SparseProgram.HessianOf(program);
        long start = Stopwatch.GetTimestamp();
        var problem = SparseProgram.Of(program, hessian);
        Solver<double> solver = problem.CreateSolver(program.Dimension);
        var x = new double[program.Dimension];
        SolveResult result = solver.Solve(x, Options);
        TimeSpan time = Stopwatch.GetElapsedTime(start);
        return new($"{result.Status}", time, program.Judge(x))
        {
            ClaimsSolution = result.Status == SolveStatus.Converged,
            DeniesSolution = result.Status is SolveStatus.Infeasible or SolveStatus.Unbounded,
            IsRefuted = result.Status == SolveStatus.Converged && !CertificateChecker.Check(problem.Describe(program.Dimension), solver.GetCertificate()).IsValid,
        };
    }
}
