using System.Numerics;

namespace Spingarn.Tests.Batches;

/// <summary>A random instance that is built around its minimizer: the tilt cancels the gradient and a chosen subgradient there.</summary>
internal sealed class KnownInstance<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int N = Mixture<T>.N;

    private readonly LeastSquares<T> fit;
    private readonly Linear<T> tilt;
    private readonly IProxFunction<T> structure;
    private readonly Box<T> limits;
    private readonly double[,] a;
    private readonly double[] minimizer;
    private readonly double[] weights;
    private readonly double[] tiltGradient;

    /// <param name="seed">Chooses everything.</param>
    /// <param name="decades">How far the units of the coordinates and of the objective are from one. With any, A may also be nearly or exactly singular.</param>
    public KnownInstance(int seed, double decades)
    {
        var random = new Random(seed);
        double Unit() => Math.Pow(10, decades * random.Uniform());
        double[] Each(Func<int, double> entry) => [.. Enumerable.Range(0, N).Select(j => Round(entry(j)))];

        (bool hasSimplex, int rows) = (seed % 2 == 1, decades > 0 ? random.Next(3, 14) : 14);
        (double gain, double likeness) = (Unit(), decades > 0 && seed % 3 == 0 ? Math.Pow(10, decades * random.NextDouble()) : 0);
        double[] units = Each(_ => Unit()), common = random.Vector(rows);
        a = new double[rows, N];
        var matrix = new T[rows, N];
        for (int k = 0; k < rows * N; k++)
        {
            a[k / N, k % N] = Round(gain * (random.Uniform() + (likeness * common[k / N])) / (1 + likeness) / units[k % N]);
            matrix[k / N, k % N] = T.CreateChecked(a[k / N, k % N]);
        }

        // Each coordinate is inside, at zero, at its lower or at its upper bound; a quarter of those that are held feel no force.
        int[] places = [.. Enumerable.Range(0, N).Select(j => hasSimplex && j == 0 ? 0 : random.Next(4))];
        minimizer = Each(j => places[j] == 1 ? 0 : units[j] * (hasSimplex ? 0.1 + random.NextDouble() : random.Uniform()));
        weights = Each(j => hasSimplex ? 0 : gain * gain * random.NextDouble() / units[j]);
        double[] lower = Each(j => places[j] == 2 ? minimizer[j] : random.Next(2) == 0 ? double.NegativeInfinity : minimizer[j] - units[j]);
        double[] upper = Each(j => places[j] == 3 ? minimizer[j] : random.Next(2) == 0 ? double.PositiveInfinity : minimizer[j] + units[j]);
        double multiplier = hasSimplex ? gain * gain * random.Uniform() / units.Max() : 0;
        double Push(int j) => random.Next(4) == 0 ? 0 : gain * gain * random.NextDouble() / units[j];
        double[] b = [.. Enumerable.Range(0, rows).Select(r => Round(Row(r, minimizer) + (gain * random.Uniform())))];
        double[] s = Each(j => multiplier + (weights[j] * (places[j] == 1 ? random.Uniform() : Math.Sign(minimizer[j])))
            + (places[j] == 3 ? Push(j) : places[j] == 2 || (hasSimplex && places[j] == 1) ? -Push(j) : 0));
        double[] gradient = [.. Enumerable.Range(0, N).Select(j => Enumerable.Range(0, rows).Sum(r => a[r, j] * (Row(r, minimizer) - b[r])))];
        double[] c = Each(j => -gradient[j] - s[j]);

        tiltGradient = [.. gradient.Zip(c, (g, t) => g + t)];
        Size = Enumerable.Range(0, N).Sum(j => (Math.Abs(c[j]) + Math.Abs(s[j]) + Enumerable.Range(0, rows).Sum(r => Math.Abs(a[r, j] * b[r]))) * Math.Abs(units[j]));
        (fit, tilt, limits) = (new(matrix, b.As<T>()), new(c.As<T>()), new(lower.As<T>(), upper.As<T>()));
        structure = hasSimplex ? new Simplex<T>(minimizer.Sum()) : new L1Norm<T>(weights.As<T>());
        Start = Each(j => seed % 5 == 0 ? units[j] * Unit() * random.Uniform() : 0).As<T>();
    }

    public T[] Start { get; }

    public IReadOnlyList<double> Minimizer => minimizer;

    /// <summary>The size of the objective's parts when each coordinate is one of its own units.</summary>
    public double Size { get; }

    public void Load(Mixture<T> problem) => (problem.Fit, problem.Tilt, problem.Structure, problem.Limits) = (fit, tilt, structure, limits);

    /// <summary>F(x) − F(minimizer), expanded about the minimizer so that nothing large cancels.</summary>
    public double Excess(T[] x)
    {
        double[] d = [.. x.Select((entry, j) => double.CreateChecked(entry) - minimizer[j])];
        return Enumerable.Range(0, a.GetLength(0)).Sum(r => Row(r, d) * Row(r, d) / 2)
            + Enumerable.Range(0, N).Sum(j => (tiltGradient[j] * d[j]) + (weights[j] * (Math.Abs(double.CreateChecked(x[j])) - Math.Abs(minimizer[j]))));
    }

    private static double Round(double value) => double.CreateChecked(T.CreateChecked(value));

    private double Row(int r, double[] x) => Enumerable.Range(0, N).Sum(j => a[r, j] * x[j]);
}
