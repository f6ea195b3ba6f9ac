using System.Diagnostics;
using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using Spingarn;

// The efficient frontier of 50 synthetic assets. Each point starts from the last. The plot goes to the SVG or PNG file that is given.
const int Points = 200;
string path = Path.GetFullPath(args is [string given] ? given : Path.Combine("artifacts", "portfolio.svg"));
JsonElement market = JsonDocument.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "portfolio.json"))).RootElement;
Matrix<double> covariance = CreateMatrix.DenseOfRowArrays(market.GetProperty("covariance").Deserialize<double[][]>()!);
Vector<double> returns = CreateVector.Dense(market.GetProperty("returns").Deserialize<double[]>()!);

var problem = new Portfolio { Cost = new(covariance, new double[returns.Count]) };
Solver<double> solver = problem.CreateSolver();
Trace(warm: true);
(_, int coldIterations, double coldTime) = Trace(warm: false);
(ScottPlot.Coordinates[] frontier, int iterations, double time) = Trace(warm: true);
Console.WriteLine($"{Points} points, from a risk of {frontier[0].X:F2}% and a return of {frontier[0].Y:F2}% to {frontier[^1].X:F2}% and {frontier[^1].Y:F2}%");
Console.WriteLine($"Warm: {iterations} iterations, {time:F1} ms. Cold: {coldIterations} iterations, {coldTime:F1} ms.");

var plot = new ScottPlot.Plot();
plot.Add.ScatterPoints([.. covariance.Diagonal().Select(variance => 100 * Math.Sqrt(variance))], (100 * returns).ToArray()).LegendText = "single assets";
plot.Add.ScatterLine(frontier).LegendText = "the frontier, with at most 6% in each";
plot.Title("The efficient frontier");
plot.XLabel("Risk: standard deviation (%)");
plot.YLabel("Expected return (%)");
Directory.CreateDirectory(Path.GetDirectoryName(path)!);
plot.Save(path, 800, 550);
Console.WriteLine(path);

(ScottPlot.Coordinates[] Frontier, int Iterations, double Milliseconds) Trace(bool warm)
{
    var options = new SolveOptions { WarmStart = warm };
    Vector<double> x = CreateVector.Dense<double>(returns.Count);
    (var points, int count, var clock) = (new ScottPlot.Coordinates[Points], 0, new Stopwatch());
    for (int k = 0; k < Points; k++)
    {
        double appetite = 1e-3 * Math.Pow(1e4, k / (Points - 1.0));
        problem.Cost.SetLinear((-appetite * returns).AsArray());
        x = warm ? x : 0 * x;
        clock.Start();
        SolveResult result = solver.Solve(x.AsArray(), options);
        clock.Stop();
        count += result.Status == SolveStatus.Converged ? result.Iterations : throw new InvalidOperationException($"At an appetite for return of {appetite}: {result}");
        points[k] = new(100 * Math.Sqrt(x * (covariance * x)), 100 * (returns * x));
    }

    return (points, count, clock.Elapsed.TotalMilliseconds);
}

// minimize x′Sx/2 − appetite·returns′x over Σx = 1, 0 ≤ x ≤ 0.06
[Problem(Dimension = 50)]
internal sealed partial class Portfolio
{
    [Smooth] public required Quadratic<double> Cost { get; init; }

    [Prox] public Simplex<double> Budget { get; } = new(1);

    [Prox] public Box<double> Caps { get; } = new(0, 0.06);
}
