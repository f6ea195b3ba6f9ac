using System.Text.Json;

namespace Spingarn.Tests.Plain;

public class TraceTests
{
    [Theory]
    [InlineData("members")]
    [InlineData("methods")]
    [InlineData("arrays")]
    [InlineData("generic")]
    public void EveryIterationMatchesTheIndependentTrace(string form)
    {
        (Solver<double> solver, Problem<double> problem) = Trace.Create(form);
        double step = Trace.File.GetProperty("step").GetDouble();
        JsonElement[] iterations = [.. Trace.File.GetProperty("iterations").EnumerateArray()];
        Assert.Equal(30, iterations.Length);
        for (int k = 1; k <= iterations.Length + 1; k++)
        {
            double[] x = Trace.File.GetProperty("x0").Vector();
            SolveResult result = solver.Solve(x, Trace.Options(k));
            Certificate certificate = solver.GetCertificate();
            Assert.Equal((SolveStatus.IterationLimit, k), (result.Status, result.Iterations));
            Expect.Valid(problem, solver);
            if (k > 1)
            {
                // Iteration k starts from the x and y of the one before, and u = (x + y − x̃)/λ gives y back.
                Expect.Close(iterations[k - 2].GetProperty("x").Vector(), certificate.BasePoint, 1e-12, $"x {k}");
                Expect.Close(
                    iterations[k - 2].GetProperty("y").Rows().SelectMany(y => y),
                    certificate.Terms.SelectMany(term => term.Point.Select((point, j) => (step * term.Subgradient[j]) + point - certificate.BasePoint[j])), 1e-12, $"y {k}");
            }

            if (k <= iterations.Length)
            {
                (double[][] points, double[][] u, double[] epsilon) =
                    (iterations[k - 1].GetProperty("points").Rows(), iterations[k - 1].GetProperty("u").Rows(), iterations[k - 1].GetProperty("epsilon").Vector());
                Expect.Close(points.SelectMany(point => point), certificate.Terms.SelectMany(term => term.Point), 1e-12, $"points {k}");
                Expect.Close(u.SelectMany(row => row), certificate.Terms.SelectMany(term => term.Subgradient), 1e-12, $"u {k}");
                Expect.Close(epsilon, certificate.Terms.Select(term => term.Epsilon), 1e-12, $"epsilon {k}");
                Expect.Close(points[1], x, 1e-12, "the first constraint's point");

                double stationarity = Math.Sqrt(x.Select((_, j) => Math.Pow(u.Sum(row => row[j]), 2)).Sum());
                double consensus = points.Max(p => points.Max(q => Math.Sqrt(p.Zip(q, (s, t) => (s - t) * (s - t)).Sum())));
                Expect.Close([stationarity, consensus, epsilon.Sum()], [result.Stationarity, result.Consensus, result.Epsilon], 1e-12, $"residuals {k}");
            }
        }
    }

    [Fact]
    public void LookingAtTheResidualsChangesNoIterate()
    {
        Solver<double> solver = new TraceMembers().CreateSolver();
        using var source = new CancellationTokenSource();
        double[] quiet = new double[5], watched = new double[5], resumed = new double[5];
        solver.Solve(quiet, Trace.Options(300));
        solver.Solve(watched, Trace.Options(300) with { Progress = _ => { }, TimeLimit = TimeSpan.FromHours(1) }, source.Token);
        solver.Solve(resumed, Trace.Options(113));
        solver.Solve(resumed, Trace.Options(187) with { WarmStart = true });
        Assert.Equal(quiet, watched);
        Assert.Equal(quiet, resumed);
    }
}
