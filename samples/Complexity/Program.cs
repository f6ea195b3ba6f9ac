using ScottPlot;
using Spingarn;

// Draws the residuals of Algorithm 5 under the bounds of Theorem 4.4, on a problem whose solution is known.
const double Sigma = 0.9;
var problem = new TwoPulls();
double lipschitz = Math.Max(problem.Valley.Lipschitz!.Value, problem.Shallow.Weight), step = Sigma * Sigma / lipschitz;

// From x = 0 and y = 0, d₀ is the distance to (x* + λu*, x* − λu*).
double distance = Math.Sqrt(TwoPulls.Solution.Zip(TwoPulls.Dual, (x, u) => 2 * ((x * x) + (step * step * u * u))).Sum());
Complexity theorem = Complexity.OfForwardBackward(Sigma, terms: 2, lipschitz);

Solver<double> solver = problem.CreateSolver();
int[] counts = [.. Enumerable.Range(0, 61).Select(i => (int)Math.Round(Math.Pow(10, i / 20.0))).Distinct()];
(ResidualSet Pointwise, ResidualSet Ergodic)[] measured = [.. counts.Select(k =>
{
    SolveResult result = solver.Solve(new double[3], new() { Method = Method.Plain, Sigma = Sigma, Tolerance = 0, MaxIterations = k, Ergodic = true });
    return (new ResidualSet(result.Stationarity, result.Consensus, result.Epsilon), solver.GetErgodicCertificate().Residuals);
})];

var plot = new Plot();
(string Name, Func<ResidualSet, double> Of)[] residuals = [("stationarity", r => r.Stationarity), ("consensus", r => r.Consensus), ("epsilon", r => r.Epsilon)];
bool holds = true;
foreach (bool isErgodic in new[] { false, true })
{
    ResidualSet[] values = [.. measured.Select(pair => isErgodic ? pair.Ergodic : pair.Pointwise)];
    ResidualSet[] bounds = [.. counts.Select(k => isErgodic ? theorem.Ergodic(distance, k) : theorem.Pointwise(distance, k))];
    holds &= values.Zip(bounds).All(pair => pair.First.IsWithin(pair.Second));
    foreach ((int index, (string name, Func<ResidualSet, double> of)) in residuals.Index())
    {
        Color color = new ScottPlot.Palettes.Category10().GetColor(index + (isErgodic ? 3 : 0));
        Draw(values.Select(of), color, LinePattern.Solid, $"{(isErgodic ? "ergodic" : "pointwise")} {name}");
        Draw(bounds.Select(of), color, LinePattern.Dashed, "");
    }
}

plot.Title("Algorithm 5: residuals (solid) under the bounds of Theorem 4.4 (dashed)");
plot.XLabel("log10 of the iteration");
plot.YLabel("log10 of the residual");
plot.ShowLegend(Alignment.LowerLeft);
string path = Path.GetFullPath(args is [string given] ? given : Path.Combine(AppContext.BaseDirectory, "complexity.svg"));
plot.SaveSvg(path, 1000, 700);

Console.WriteLine($"d0 = {distance:F3}; every residual is {(holds ? "within" : "NOT within")} its bound.");
Console.WriteLine($"All three are guaranteed to reach 0.01 in {theorem.ErgodicIterations(distance, new(0.01, 0.01, 0.01)):N0} iterations, ergodically.");
Console.WriteLine(path);
return holds ? 0 : 1;

void Draw(IEnumerable<double> values, Color color, LinePattern pattern, string legend)
{
    ScottPlot.Plottables.Scatter line = plot.Add.ScatterLine(counts.Select(k => Math.Log10(k)).ToArray(), values.Select(value => Math.Log10(Math.Max(value, 1e-16))).ToArray(), color);
    (line.LinePattern, line.LineWidth, line.LegendText) = (pattern, 2, legend);
}

/// <summary>Two quadratics and a box. At the solution the first pushes x₃ against its bound, and the terms' subgradients are ±u*.</summary>
[Problem(Dimension = 3)]
internal sealed partial class TwoPulls
{
    public static readonly double[] Solution = [1, -2, 0.5];

    // The gradient of Shallow at the solution, negated.
    public static readonly double[] Dual = [0.01, 0.02, -0.01];

    // Its gradient at the solution is (0.01, 0.02, −1.01), of which the box takes −1.
    [Smooth] public Quadratic<double> Valley { get; } = new(new[,] { { 1, 0.99, 0 }, { 0.99, 1, 0 }, { 0, 0, 0.5 } }, [0.99, 1.03, -1.26]);

    [Smooth] public SquaredDistance<double> Shallow { get; } = new([2, 0, -0.5], weight: 0.01);

    [Prox] public Box<double> Limits { get; } = new([-5, -5, -5], [5, 5, 0.5]);
}
