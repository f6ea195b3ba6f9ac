using System.Diagnostics;
using Spingarn;

// Unmixes an image pixel by pixel. All pixels share the spectra, and each has its own measurement.
const int Count = Scene.Width * Scene.Height;
double[] image = Scene.Photograph();

BatchSolver<double> batch = Pixel.CreateBatchSolver(
    create: () => new Pixel(),
    load: (pixel, i) => pixel.Fit.SetTarget(image.AsSpan(i * Scene.Bands, Scene.Bands)));
var shares = new double[Count * Scene.Materials];
var results = new SolveResult[Count];
var options = new SolveOptions { Threads = Environment.ProcessorCount };

// The first call also compiles the code, so the second is timed, from the same start.
batch.Solve(shares, results, options);
Array.Clear(shares);
var clock = Stopwatch.StartNew();
batch.Solve(shares, results, options);
clock.Stop();

Console.WriteLine("The main material, in every eighth row and fourth column:");
for (int row = 0; row < Scene.Height; row += 8)
{
    Console.WriteLine(string.Concat(Enumerable.Range(0, Scene.Width / 4).Select(column => Symbol((row * Scene.Width) + (4 * column)))));
}

int converged = results.Count(result => result.Status == SolveStatus.Converged);
double error = Enumerable.Range(0, Count).SelectMany(Scene.Shares).Zip(shares, (truth, found) => Math.Abs(truth - found)).Average();
int worst = Enumerable.Range(0, Count).MaxBy(i => results[i].Objective);
CertificateReport report = CertificateChecker.Check(batch.Describe(worst), batch.GetCertificate(worst));
Console.WriteLine($"{converged:N0} of {Count:N0} pixels converged in {clock.Elapsed.TotalMilliseconds:F1} ms, after {results.Average(result => result.Iterations):F1} iterations on average.");
Console.WriteLine($"The shares are off the scene's own by {error:F4} on average, under noise of up to {Scene.Noise}.");
Console.WriteLine($"Certificate of the pixel that fits worst: {report}");
return converged == Count && report.IsValid && error < Scene.Noise ? 0 : 1;

char Symbol(int pixel) => " .o#"[Enumerable.Range(0, Scene.Materials).MaxBy(k => shares[(pixel * Scene.Materials) + k])];
