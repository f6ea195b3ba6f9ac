using SkiaSharp;
using Spectre.Console;
using Spingarn;
using Spingarn.Samples;

// Adds noise to a photograph, and removes it by total variation. The pictures go to the folder that is given, or to artifacts.
const double Noise = 0.1, Weight = 0.06, Tolerance = 1e-3;
string folder = Directory.CreateDirectory(args is [string given] ? given : "artifacts").FullName;
double[] clean = Camera.Load();
var random = new Random(1);
double[] noisy = Array.ConvertAll(clean, level => level + MathNet.Numerics.Distributions.Normal.Sample(random, 0, Noise));

var problem = new Denoiser(noisy, Camera.Size, Weight);
Solver<double> solver = problem.CreateSolver(noisy.Length);
double[] x = [.. noisy];
SolveResult result = AnsiConsole.Progress().Start(display =>
{
    // The residual falls by about a fixed factor an iteration, so its logarithm makes a steady bar.
    ProgressTask bar = display.AddTask("Denoising", maxValue: 1);
    double first = 0;
    void Show(SolveProgress progress)
    {
        first = Math.Max(first, progress.Stationarity);
        bar.Value = Math.Max(bar.Value, Math.Min(0.99, Math.Log(progress.Stationarity / first) / Math.Log(Tolerance / 10)));
    }

    SolveResult solved = solver.Solve(x, new() { Tolerance = Tolerance, Progress = Show });
    bar.Value = 1;
    return solved;
});

CertificateReport report = CertificateChecker.Check(problem.Describe(x.Length), solver.GetCertificate());
Console.WriteLine($"{result.Status} after {result.Iterations} iterations, within {1 - (report.LowerBound / report.Objective):0.0e0} of the optimum by the certificate");
Console.WriteLine($"Before: {Save(noisy, "before.png")}");
Console.WriteLine($"After: {Save(x, "after.png")}");
return result.Status == SolveStatus.Converged && report.IsValid && Quality(x) > Quality(noisy) ? 0 : 1;

double Quality(double[] image) => -10 * Math.Log10(image.Zip(clean, (a, b) => (a - b) * (a - b)).Average());

string Save(double[] image, string name)
{
    byte[] levels = Array.ConvertAll(image, level => (byte)Math.Round(255 * Math.Clamp(level, 0, 1)));
    using SKImage picture = SKImage.FromPixelCopy(new SKImageInfo(Camera.Size, Camera.Size, SKColorType.Gray8), levels);
    using SKData png = picture.Encode();
    File.WriteAllBytes(Path.Combine(folder, name), png.ToArray());
    return $"{Quality(image):F1} dB, {Path.Combine(folder, name)}";
}
