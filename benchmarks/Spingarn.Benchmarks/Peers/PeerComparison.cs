using System.Diagnostics;

namespace Spingarn.Benchmarks.Peers;

/// <summary>
/// Times whole solves, set-up included, at equal accuracy: each solver gets the loosest power of ten as its tolerance at
/// which its median answer is within 1e-6 of the optimum, relatively.
/// </summary>
internal static class PeerComparison
{
    private const double Accuracy = 1e-6;

    public static int Run(string[] args)
    {
        if (args is not [string python, string liblinear])
        {
            Console.Error.WriteLine("Usage: peers <a Python that has scikit-learn> <LIBLINEAR's shared library>");
            return 2;
        }

        Console.WriteLine("| Problem | Solver | Tolerance | Objective error | Median time (µs) | Ratio |\n|---|---|---|---|---|---|");
        foreach (Regression lasso in new[] { Regression.Load("lasso", 0.1), Regression.Load("lasso-raw", 0.1) })
        {
            Compare(lasso, new PythonPeer(lasso, python, Path.Combine("Peers", "scikit_learn.py")));
        }

        Regression[] logistics = [Regression.Load("logistic", 0.01), Regression.Load("logistic-raw", 0.01)];
        foreach (Regression logistic in logistics)
        {
            Compare(logistic, new Liblinear(logistic, liblinear), new PythonPeer(logistic, python, Path.Combine("Peers", "scikit_learn.py")));
        }

        foreach (Regression logistic in logistics)
        {
            // No optimum is on file with an intercept, so a solve to a far finer tolerance stands in.
            Regression free = logistic with { Name = logistic.Name + " with an intercept", Rows = [.. logistic.Rows.Select(row => (double[])[.. row, 1])], HasIntercept = true };
            using var reference = new SpingarnContender(free);
            free = free with { Optimum = free.Objective(reference.Solve(1e-10).X) };
            Compare(free, new MLNet(free));
        }

        return 0;
    }

    private static void Compare(Regression problem, params IContender[] peers)
    {
        using var spingarn = new SpingarnContender(problem);
        double ours = Report(problem, spingarn, Tune(problem, spingarn), null);
        Report(problem, spingarn, 1e-8, ours, " (default tolerance)");
        foreach (IContender peer in peers)
        {
            using (peer)
            {
                Report(problem, peer, Tune(problem, peer), ours);
            }
        }
    }

    // A solver that never gets there is shown at its most accurate.
    private static double Tune(Regression problem, IContender contender)
    {
        (double Error, double Tolerance) best = (double.PositiveInfinity, 0);
        for (int digits = 1; digits <= 12 && best.Error > Accuracy; digits++)
        {
            double tolerance = Math.Pow(10, -digits), error = Median(Enumerable.Range(0, 3).Select(_ => problem.Error(contender.Solve(tolerance).X)));
            best = error < best.Error ? (error, tolerance) : best;
        }

        return best.Tolerance;
    }

    private static double Report(Regression problem, IContender contender, double tolerance, double? baseline, string note = "")
    {
        // The first batch lets the JIT finish.
        Batch(contender, tolerance);
        List<(double[] X, double Seconds)> runs = Batch(contender, tolerance);
        double seconds = Median(runs.Select(run => run.Seconds)), error = Median(runs.Take(21).Select(run => problem.Error(run.X)));
        Console.WriteLine($"| {problem.Name} | {contender.Name}{note} | {tolerance:0e0} | {error:0e0}{(error > Accuracy ? " (not reached)" : "")} | {seconds * 1e6:N0} | {seconds / (baseline ?? seconds):N1} |");
        return seconds;
    }

    private static List<(double[] X, double Seconds)> Batch(IContender contender, double tolerance)
    {
        List<(double[] X, double Seconds)> runs = [];
        for (var clock = Stopwatch.StartNew(); runs.Count < 3 || clock.Elapsed.TotalSeconds < 1;)
        {
            runs.Add(contender.Solve(tolerance));
        }

        return runs;
    }

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }
}
