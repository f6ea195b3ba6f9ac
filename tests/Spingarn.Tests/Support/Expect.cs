using System.Numerics;

namespace Spingarn.Tests.Support;

internal static class Expect
{
    public static readonly SolveOptions Plain = new() { Method = Method.Plain };

    /// <summary>Each entry within a tolerance, which is relative where the entry is above 1.</summary>
    public static void Close(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance, string context = "")
    {
        (double[] wanted, double[] found) = ([.. expected], [.. actual]);
        Assert.Equal(wanted.Length, found.Length);
        for (int j = 0; j < wanted.Length; j++)
        {
            Assert.True(Math.Abs(wanted[j] - found[j]) <= tolerance * Math.Max(1, Math.Abs(wanted[j])), $"{context} entry {j}: expected {wanted[j]:R}, found {found[j]:R}");
        }
    }

    public static CertificateReport Valid<T>(Problem<T> problem, Solver<T> solver)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CertificateReport report = CertificateChecker.Check(problem, solver.GetCertificate());
        Assert.True(report.IsValid, report.Reason);
        return report;
    }

    /// <summary>Solves with the generic solver, and expects a status and a valid certificate.</summary>
    public static SolveResult Status<T>(SolveStatus status, Problem<T> problem, T[] x, SolveOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Solver<T> solver = problem.CreateSolver();
        SolveResult result = solver.Solve(x, options);
        Assert.True(result.Status == status, result.ToString());
        Valid(problem, solver);
        return result;
    }

    /// <summary>Solves from zero, or from a start, and expects a solution.</summary>
    public static SolveResult Solution(double[] expected, Problem<double> problem, Method method, double[]? start = null)
    {
        double[] x = start ?? new double[expected.Length];
        SolveResult result = Status(SolveStatus.Converged, problem, x, new() { Method = method });
        Close(expected, x, 1e-6);
        return result;
    }

    public static void NoAllocation(Action action)
    {
        // The runtime itself may allocate on this thread once, when it swaps in code of a later tier.
        long least = long.MaxValue;
        for (int attempt = 0; attempt < 3 && least > 0; attempt++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            action();
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        Assert.Equal(0, least);
    }
}
