using System.Numerics;
using System.Reflection;

namespace Spingarn.Generators.Tests.Harness;

/// <summary>An instance of a compiled problem, used through its generated methods.</summary>
internal sealed class LoadedProblem(object instance)
{
    public object Instance => instance;

    /// <summary>Asserts that both methods reach this minimizer with a valid certificate.</summary>
    public void AssertSolution(params double[] expected)
    {
        if (Call("Describe", expected.Length) is Problem<float>)
        {
            AssertSolution<float>(expected, accuracy: 5e-3, rounding: 1e-4);
        }
        else
        {
            AssertSolution<double>(expected, accuracy: 1e-5, rounding: 1e-11);
        }
    }

    /// <summary>The point after some iterations of Algorithm 5 from zero.</summary>
    public double[] Iterate(int dimension, int iterations) => Iterate((Solver<double>)Call("CreateSolver", dimension), dimension, iterations);

    private static double[] Iterate<T>(Solver<T> solver, int dimension, int iterations)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var x = new T[dimension];
        solver.Solve(x, new() { Method = Method.Plain, Tolerance = 0, MaxIterations = iterations });
        return [.. x.Select(double.CreateChecked)];
    }

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    private void AssertSolution<T>(double[] expected, double accuracy, double rounding)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = expected.Length;
        var problem = (Problem<T>)Call("Describe", n);
        var solver = (Solver<T>)Call("CreateSolver", n);
        foreach (SolveOptions? options in new SolveOptions?[] { new() { Method = Method.Plain }, null })
        {
            var x = new T[n];
            SolveResult result = solver.Solve(x, options);
            Assert.True(result.Status == SolveStatus.Converged, $"{options?.Method ?? Method.Accelerated}: {result}");
            AssertClose(expected, x.Select(double.CreateChecked), accuracy);
            CertificateReport report = CertificateChecker.Check(problem, solver.GetCertificate());
            Assert.True(report.IsValid, report.Reason);
        }

        // The runtime's own steps between stop tests would make up for a wrong loop, so compare early iterates too.
        AssertClose(Iterate(problem.CreateSolver(), n, 6), Iterate(solver, n, 6), rounding);
    }

    private object Call(string name, int dimension)
    {
        MethodInfo method = instance.GetType().GetMethod(name, BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)!;
        return method.Invoke(instance, method.GetParameters().Length == 0 ? [] : [dimension])!;
    }
}
