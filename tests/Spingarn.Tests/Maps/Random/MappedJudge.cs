using System.Numerics;

namespace Spingarn.Tests.Maps;

/// <summary>Solves a random problem, and compares every claim with what is known about it.</summary>
internal static class MappedJudge
{
    public static (SolveStatus Truth, SolveResult Result, string Description, string? Fault) Judge<T>(int seed, Method method)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var known = new KnownMappedProblem<T>(seed);
        T[] x = known.Start.As<T>();
        Solver<T> solver = known.Problem.CreateSolver();
        SolveResult result = solver.Solve(x, new() { Method = method, MaxIterations = 5000 });
        bool isDouble = typeof(T) == typeof(double), isClaim = result.Status is SolveStatus.Converged or SolveStatus.Infeasible or SolveStatus.Unbounded;
        double error = Math.Abs(known.Objective(x.Doubles()) - known.Optimum), allowed = isDouble ? 1e-6 * Math.Max(Math.Abs(known.Optimum), 1e-2 * known.Size) : 1e-3 * known.Size;
        allowed += 16 * Scalar.Epsilon<T>() * known.SizeAt(x.Doubles());
        CertificateReport report = CertificateChecker.Check(known.Problem, solver.GetCertificate());

        // Rows that miss each other by less than the tolerance of their own parts do meet, as far as a solve was asked.
        bool meetsToTolerance = (known.Truth, result.Status) == (SolveStatus.Infeasible, SolveStatus.Converged) && known.Violation(x.Doubles()) <= (isDouble ? 1e-8 : 1e-4);
        string? fault = isClaim && result.Status != known.Truth && !meetsToTolerance ? "the status is false"
            : result.Status == SolveStatus.Converged && !meetsToTolerance && !(error <= allowed) ? $"the objective is off by {error / known.Size:0.0e+0} of its size"
            : isClaim && result.Status != SolveStatus.Infeasible && !(known.Violation(x.Doubles()) <= (isDouble ? 1e-6 : 1e-2)) ? $"the violation is {known.Violation(x.Doubles()):0.0e+0}"
            : !report.IsValid ? report.Reason
            : known.Truth != SolveStatus.Infeasible && report.LowerBound > (known.Truth == SolveStatus.Unbounded ? double.MinValue : known.Optimum + ((isDouble ? 1e-13 : 1e-5) * known.Size))
                ? $"the lower bound {report.LowerBound} is above the optimum {known.Optimum}"
            : null;
        return (known.Truth, result, known.Description, fault);
    }
}
