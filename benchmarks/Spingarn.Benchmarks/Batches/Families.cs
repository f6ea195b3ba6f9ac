using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Batches;

/// <summary>An agent's command: a shared dense quadratic with a linear part of its own, a price on effort, and limits.</summary>
internal abstract class Agent
{
    protected Agent(int n)
    {
        var random = new Random(1);
        double[] b = random.Vector(n * n);
        var p = new double[n, n];
        for (int k = 0; k < n * n; k++)
        {
            (int row, int column) = (k / n, k % n);
            p[row, column] = (3.0 / n * Enumerable.Range(0, n).Sum(i => b[(i * n) + row] * b[(i * n) + column])) + (row == column ? 0.5 : 0);
        }

        Cost = new(p, new double[n]);
    }

    [Smooth] public Quadratic<double> Cost { get; }

    [Prox] public L1Norm<double> Effort { get; } = new(0.2);

    [Prox] public Box<double> Limits { get; } = new(-1, 1);
}

/// <summary>A pixel's abundances: least squares on shared spectra that overlap, within bounds.</summary>
internal abstract class Pixel(int n)
{
    public const int Bands = 16;

    [Smooth] public LeastSquares<double> Fit { get; } = new(Spectra(n), new double[Bands]);

    [Prox] public Box<double> Limits { get; } = new(0, 1);

    public static double[,] Spectra(int n)
    {
        var spectra = new double[Bands, n];
        for (int k = 0; k < Bands * n; k++)
        {
            double distance = (((k / n) + 0.5) * n / Bands) - (k % n) - 0.5;
            spectra[k / n, k % n] = Math.Exp(-distance * distance);
        }

        return spectra;
    }
}

/// <summary>The same with abundances that add up to one.</summary>
[Problem(Dimension = 8)]
internal sealed partial class Shares8
{
    [Smooth] public LeastSquares<double> Fit { get; } = new(Pixel.Spectra(8), new double[Pixel.Bands]);

    [Prox] public Simplex<double> Shares { get; } = new();
}

[Problem(Dimension = 4)]
internal sealed partial class Agent4() : Agent(4)
{
}

[Problem(Dimension = 8)]
internal sealed partial class Agent8() : Agent(8)
{
}

[Problem(Dimension = 16)]
internal sealed partial class Agent16() : Agent(16)
{
}

[Problem(Dimension = 4)]
internal sealed partial class Pixel4() : Pixel(4)
{
}

[Problem(Dimension = 8)]
internal sealed partial class Pixel8() : Pixel(8)
{
}
