using Spingarn.Tests.Plain;

namespace Spingarn.Tests.Solves;

/// <summary>Limits, cancellation, tolerances and progress.</summary>
public class LimitTests
{
    public static TheoryData<Method> Methods => [Method.Accelerated, Method.Plain];

    [Theory]
    [MemberData(nameof(Methods))]
    public void AfterEachLimitThePointIsUsableAndTheSolveGoesOn(Method method)
    {
        (Solver<double> solver, Problem<double> problem) = ReferenceProblems.InDouble("bounded-lasso");
        var options = new SolveOptions { Method = method };
        int early = method == Method.Plain ? 9 : 2;   // the polisher comes third
        using var midway = new CancellationTokenSource();
        (SolveStatus, SolveOptions, CancellationToken)[] endings =
        [
            (SolveStatus.IterationLimit, options with { MaxIterations = 1 }, default),
            (SolveStatus.IterationLimit, options with { MaxIterations = early }, default),
            (SolveStatus.TimeLimit, options with { TimeLimit = TimeSpan.Zero }, default),
            (SolveStatus.TimeLimit, options with { TimeLimit = TimeSpan.FromMilliseconds(5), Tolerance = 0, MaxIterations = int.MaxValue }, default),
            (SolveStatus.Cancelled, options, new(canceled: true)),
            (SolveStatus.Cancelled, options with { Progress = progress => (progress.Iterations > early / 2 ? midway : null)?.Cancel() }, midway.Token),
        ];
        foreach ((SolveStatus status, SolveOptions ending, CancellationToken token) in endings)
        {
            double[] x = [.. Enumerable.Repeat(50.0, 10)];
            SolveResult result = solver.Solve(x, ending, token);
            Assert.Equal(status, result.Status);
            Assert.True(status != SolveStatus.IterationLimit || result.Iterations == ending.MaxIterations);
            Assert.All(x, entry => Assert.InRange(entry, -20, 20));
            Assert.Equal(result.Objective, Expect.Valid(problem, solver).Objective);

            result = solver.Solve(x, options with { WarmStart = true });
            Assert.Equal(SolveStatus.Converged, result.Status);
            Assert.Equal(DataFiles.Optimum("bounded-lasso"), result.Objective, 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AZeroToleranceRunsEveryIterationAndStaysAtTheSolution(Method method)
    {
        foreach (string name in new[] { "bounded-lasso", "portfolio" })
        {
            SolveResult result = ReferenceProblems.InDouble(name).Solver.Solve(DataFiles.Solution(name), new() { Method = method, Tolerance = 0, MaxIterations = 5000 });
            Assert.Equal((SolveStatus.IterationLimit, 5000), (result.Status, result.Iterations));
            Assert.Equal(1, result.Objective / DataFiles.Optimum(name), 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AbsoluteTolerancesBoundTheResidualsThatTheCheckerFinds(Method method)
    {
        (Solver<double> solver, Problem<double> problem) = Trace.Create("methods");
        int before = 0;
        foreach (double bound in new[] { 1e-1, 1e-5, 1e-11 })
        {
            var options = new SolveOptions { Method = method, Tolerance = 0, StationarityTolerance = bound, ConsensusTolerance = bound / 10, EpsilonTolerance = bound * bound };
            SolveResult result = solver.Solve(new double[5], options);
            CertificateReport report = Expect.Valid(problem, solver);
            Assert.Equal(SolveStatus.Converged, result.Status);
            Assert.True(report.Stationarity <= bound && report.Consensus <= bound / 10 && report.Epsilon <= bound * bound, report.ToString());
            Assert.True(result.Iterations > before);
            before = result.Iterations;
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AToleranceUnderTheRoundingEndsInPrecisionLimitAtTheSolution(Method method)
    {
        foreach (SolveOptions options in new SolveOptions[] { new() { Tolerance = 1e-20 }, new() { StationarityTolerance = 1e-20 } })
        {
            double[] x = new double[10];
            SolveResult result = Expect.Status(SolveStatus.PrecisionLimit, ReferenceProblems.InDouble("bounded-lasso").Problem, x, options with { Method = method });
            Expect.Close(DataFiles.Solution("bounded-lasso"), x, 1e-7);
            Assert.InRange(result.Stationarity, 1e-15, 1e-11);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ProgressReportsEachLookAndChangesNothing(Method method)
    {
        Solver<double> solver = Trace.Create("methods").Solver;
        List<SolveProgress> reports = [];
        SolveResult quiet = solver.Solve(new double[5], new() { Method = method });
        SolveResult watched = solver.Solve(new double[5], new() { Method = method, Progress = reports.Add });
        Assert.Equal(quiet, watched);
        Assert.True(reports.Count > 5);
        Assert.Equal(reports.Select(report => report.Iterations).Distinct().Order(), reports.Select(report => report.Iterations));
        Assert.Equal((quiet.Iterations, quiet.Objective, quiet.Stationarity), (reports[^1].Iterations, reports[^1].Objective, reports[^1].Stationarity));
    }

    [Fact]
    public void ResultsReadTheSameInEveryCulture()
    {
        System.Globalization.CultureInfo.CurrentCulture = new("sv-SE");
        var result = new SolveResult { Status = SolveStatus.Converged, Iterations = 12, Objective = -1.5, Stationarity = 2.5e-9 };
        Assert.Equal("Converged after 12 iterations: objective -1.5, violation 0, stationarity 2.5e-09, consensus 0, epsilon 0", result.ToString());
        Assert.Equal("Iteration 3: objective 0.25, stationarity 0.125, consensus 0, epsilon 0", new SolveProgress { Iterations = 3, Objective = 0.25, Stationarity = 0.125 }.ToString());
        Assert.NotEqual(SolveStatus.Converged, default(SolveResult).Status);
    }
}
