using System.Diagnostics;
using Spingarn.Benchmarks.Peers;
using Spingarn.Samples;

namespace Spingarn.Benchmarks.Images;

/// <summary>The whole camera image under anisotropic total variation, beside scikit-image, at the objective that each reaches.</summary>
internal static class DenoiseComparison
{
    private const double Weight = 0.05;
    private const double WantedGap = 1e-4;

    public static int Run(string[] args)
    {
        if (args.Length > 1)
        {
            Console.Error.WriteLine("Usage: denoise [<python with scikit-image>]");
            return 2;
        }

        double[] image = Camera.Load();
        Solve(image, 0.1);
        var ours = ((double[])[1e-1, 1e-2, 1e-3, 1e-4]).Select(tolerance => (Tolerance: tolerance, Run: Median(() => Solve(image, tolerance)))).ToList();
        double bound = ours.Max(line => line.Run.Report.LowerBound ?? 0);
        Console.WriteLine("| Solver | Tolerance | Iterations | Time (ms) | Objective | Above the best lower bound | Its own certified gap |\n|---|---|---|---|---|---|---|");
        void Print(string name, double tolerance, object iterations, double seconds, double[] x, string gap) =>
            Console.WriteLine($"| {name} | {tolerance:0e0} | {iterations} | {1e3 * seconds:N0} | {Objective(image, x):F4} | {(Objective(image, x) / bound) - 1:0.0e0} | {gap} |");

        ours.ForEach(line => Print("Spingarn", line.Tolerance, line.Run.Iterations, line.Run.Seconds, line.Run.X, $"{Gap(line.Run.Report):0.0e0}"));
        if (args is [string interpreter])
        {
            using var peer = new PythonPeer(new { Image = image, Camera.Size, Weight }, interpreter, Path.Combine("Images", "scikit_image.py"));
            foreach (double tolerance in (double[])[1e-3, 1e-4, 1e-5, 1e-6])
            {
                (double[] x, double seconds) = Enumerable.Range(0, 3).Select(_ => peer.Solve(tolerance)).OrderBy(run => run.Seconds).ElementAt(1);
                Print(peer.Name, tolerance, "", seconds, x, "none");
            }
        }

        return ours.Exists(line => Gap(line.Run.Report) <= WantedGap) ? 0 : 1;
    }

    private static double Gap(CertificateReport report) => 1 - ((report.LowerBound ?? double.NaN) / report.Objective);

    private static Outcome Median(Func<Outcome> run) => Enumerable.Range(0, 3).Select(_ => run()).OrderBy(outcome => outcome.Seconds).ElementAt(1);

    // The time includes the set-up, and leaves out the checker.
    private static Outcome Solve(double[] image, double tolerance)
    {
        long start = Stopwatch.GetTimestamp();
        var problem = new Denoiser(image, Camera.Size, Weight);
        Solver<double> solver = problem.CreateSolver(image.Length);
        double[] x = [.. image];
        int iterations = solver.Solve(x, new() { Tolerance = tolerance }).Iterations;
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        return new(x, iterations, seconds, CertificateChecker.Check(problem.Describe(x.Length), solver.GetCertificate()));
    }

    private static double Objective(double[] image, double[] x) => Enumerable.Range(0, x.Length).Sum(k => ((x[k] - image[k]) * (x[k] - image[k]) / 2)
        + (Weight * ((k % Camera.Size > 0 ? Math.Abs(x[k] - x[k - 1]) : 0) + (k >= Camera.Size ? Math.Abs(x[k] - x[k - Camera.Size]) : 0))));

    private sealed record Outcome(double[] X, int Iterations, double Seconds, CertificateReport Report);
}
