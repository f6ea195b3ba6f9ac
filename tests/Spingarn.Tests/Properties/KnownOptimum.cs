using System.Numerics;

namespace Spingarn.Tests.Properties;

/// <summary>
/// A random problem that is built around its solution: choose x*, choose proximal terms with a subgradient s there, and
/// tilt a smooth function until its gradient at x* is −s. The reference objective is computed here, in plain double.
/// </summary>
internal sealed class KnownOptimum<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Without it, rounding a set's parameters could leave x* outside.
    private static readonly double Slack = typeof(T) == typeof(float) ? 2e-7 : 4e-16;

    private readonly Random random;
    private readonly int n;
    private readonly double[] units;
    private readonly double[] subgradient;
    private readonly double scale;
    private readonly List<Func<double[], double>> parts = [];

    public KnownOptimum(int seed)
    {
        random = new(seed);
        n = random.Next(1, 13);
        double spread = random.Next(3) * 3, common = random.Uniform(spread - 6, 6 - spread);
        units = [.. random.Vector(n, -spread, spread).Select(exponent => Math.Pow(10, exponent + common))];
        scale = Math.Pow(10, random.Uniform(-6, 6));
        Solution = Round(units.Select(unit => random.Next(3) == 0 ? 0 : random.Uniform(-2, 2) / unit));
        subgradient = new double[n];
        Problem = new(n);
        Description = $"n = {n}, {typeof(T).Name}, spread {spread}:";

        // A term that couples coordinates shapes x* first; the separable ones then fit whatever it is.
        int coupling = random.Next(10);
        (coupling switch { 0 => AddSimplex, 1 => AddBall, 2 => AddVariation, 3 => AddHalfSpaces, _ => (Action?)null })?.Invoke();
        (random.Next(2) == 0 ? AddL1 : (Action?)null)?.Invoke();
        for (int boxes = random.Next(5) / 2; boxes > 0; boxes--)
        {
            AddBox();
        }

        AddSmooth();
        double distance = random.Next(4) switch { 0 => 1, 1 => 100, _ => 0 };
        Start = [.. units.Select(unit => distance * random.Uniform() / unit)];
    }

    public Problem<T> Problem { get; }

    public double[] Solution { get; private set; }

    public double[] Start { get; }

    public string Description { get; private set; }

    public double Optimum => Objective(Solution);

    /// <summary>The size of the objective's parts near the solution. An optimum far below it is mostly cancellation.</summary>
    public double Size => scale + parts.Sum(part => Math.Abs(part(Solution))) + Solution.Zip(subgradient, (x, s) => Math.Abs(x * s)).Sum();

    public double Objective(double[] x) => parts.Sum(part => part(x));

    private static double[] Round(IEnumerable<double> values) => values.As<T>().Doubles();

    // The size of a force that a coupled term may exert on every coordinate.
    private double SharedForce() => scale * units.Min() * random.Uniform(0.1, 1);

    private void Add(IProxFunction<T> phi, string name, IEnumerable<double> force, Func<double[], double>? value = null)
    {
        Problem.AddProx(phi, name);
        Description += " " + name;
        force.Zip(subgradient, (a, b) => a + b).ToArray().CopyTo(subgradient, 0);
        parts.Add(value ?? (_ => 0));
    }

    private void AddSimplex()
    {
        Solution = Round(Solution.Select((x, j) => j == 0 && x == 0 ? 1 / units[0] : Math.Abs(x)));
        double level = SharedForce() * random.Uniform();
        Add(new Simplex<T>(Solution.Sum()), "simplex", Solution.Select((x, j) => level - (x == 0 ? scale * units[j] * random.Uniform(0, 1) : 0)));
    }

    private void AddBall()
    {
        double[] center = Round(units.Select(unit => random.Uniform() / unit));
        bool isCentered = random.Next(2) == 0, isActive = random.Next(3) > 0;
        double[] outward = [.. Solution.Select((x, j) => x - (isCentered ? 0 : center[j]))];
        double radius = Math.Sqrt(outward.Dot(outward)), force = isActive && radius > 0 ? SharedForce() / radius : 0;
        radius *= isActive ? 1 + Slack : 1.5;
        Add(isCentered ? new L2Ball<T>(radius) : new L2Ball<T>(radius, center.As<T>()), "ball", outward.Select(d => force * d));
    }

    private void AddVariation()
    {
        for (int j = 1; j < n; j++)
        {
            Solution[j] = random.Next(3) == 0 && units[j] < 10 * units[j - 1] && Math.Abs(Solution[j - 1] * units[j]) < 10 ? Solution[j - 1] : Solution[j];
        }

        double weight = Round([SharedForce()])[0];
        double[] duals = [0, .. Solution.Zip(Solution.Skip(1), (a, b) => weight * (a == b ? random.Uniform() : Math.Sign(b - a))), 0];
        Add(new TotalVariation<T>(weight), "variation", duals.Zip(duals.Skip(1), (a, b) => a - b), x => weight * x.Zip(x.Skip(1), (a, b) => Math.Abs(b - a)).Sum());
    }

    private void AddHalfSpaces()
    {
        for (int count = random.Next(1, 4); count > 0; count--)
        {
            double[] normal = [.. units.Select(unit => unit * random.Uniform())];
            bool isActive = random.Next(3) > 0;
            double force = isActive ? scale * random.Uniform(0.1, 1) : 0;
            Add(Terms.HalfSpace<T>(normal, normal.Dot(Solution) + (isActive ? 4 * Slack : 1)), "half-space", normal.Select(a => force * a));
        }
    }

    private void AddL1()
    {
        bool isUniform = random.Next(2) == 0;
        double shared = SharedForce();
        double[] weights = Round(units.Select(unit => isUniform ? shared : scale * unit * random.Uniform(0, 1)));
        Add(
            isUniform ? new L1Norm<T>(weights[0]) : new L1Norm<T>(weights.As<T>()),
            "l1",
            Solution.Select((x, j) => weights[j] * (x == 0 ? random.Uniform() : Math.Sign(x))),
            x => x.Select(Math.Abs).Dot(weights));
    }

    private void AddBox()
    {
        // −1 and 1 put x* at a bound, with a multiplier that may be zero.
        int[] side = [.. units.Select(_ => random.Next(4) - 1)];
        if (Description.Contains("simplex", StringComparison.Ordinal))
        {
            // The largest coordinate must be free to absorb the rounding of the total.
            side[Array.IndexOf(Solution, Solution.Max())] = 0;
        }

        double Room(int j) => random.Next(3) == 0 ? double.PositiveInfinity : random.Uniform(0.1, 3) / units[j];
        Add(
            new Box<T>(Solution.Select((x, j) => side[j] == -1 ? x : x - Room(j)).As<T>(), Solution.Select((x, j) => side[j] == 1 ? x : x + Room(j)).As<T>()),
            "box",
            side.Select((s, j) => s == 2 || random.Next(5) == 0 ? 0 : s * scale * units[j] * random.Uniform(0, 1)));
    }

    private void AddSmooth()
    {
        // Too few rows leave flat directions, along which a tilt that is off by a rounding error would be unbounded in truth.
        int kind = random.Next(4), count = kind == 2 ? (4 * n) + 4 : n + random.Next(2, 10);
        double correlation = random.Next(2) * 3, weight = Round([scale / count])[0];
        double[][] rows = [.. random.Rows(count, n).Select(row => (Row: row, Shift: correlation * random.Uniform())).Select(r => Round(r.Row.Select((a, j) => (a + r.Shift) * units[j])))];
        double noise = random.Next(2);
        double[] target = Round(rows.Select(row => kind == 2 ? (2 * random.Next(2)) - 1 : row.Dot(Solution) + (noise * random.Uniform())));
        double[] gradient = [.. units.Select((_, j) => weight * rows.Select((row, r) =>
            row[j] * (kind == 2 ? -target[r] / (1 + Math.Exp(target[r] * row.Dot(Solution))) : row.Dot(Solution) - target[r])).Sum())];
        double[] tilt = Round(gradient.Zip(subgradient, (g, s) => -g - s));

        if (kind == 0)
        {
            double[][] p = [.. rows.Gram().Select(row => Round(row.Select(entry => weight * entry)))];
            double[] q = Round(p.Select((row, j) => -row.Dot(Solution) - subgradient[j]));
            Problem.AddSmooth(new Quadratic<T>(p.Matrix<T>(), q.As<T>()), "quadratic");
            parts.AddRange(x => x.Dot(p.Select(row => row.Dot(x))) / 2, x => x.Dot(q));
            Description += " quadratic";
            return;
        }

        ISmoothFunction<T> f = kind == 2 ? new Logistic<T>(rows.Matrix<T>(), target.As<T>(), weight) : new LeastSquares<T>(rows.Matrix<T>(), target.As<T>(), weight);
        if (kind == 3)
        {
            // The user's own code, with a declared constant that may be far off either way.
            ISmoothFunction<T> inner = f;
            f = new SmoothFunction<T>(x => T.CreateTruncating(inner.Value(x)), (x, g) => inner.Gradient(x, g), inner.Lipschitz * Math.Pow(10, 3 * random.Next(-1, 3)));
        }

        Problem.AddSmooth(f, "loss");
        if (tilt.Any(t => t != 0) && (noise > 0 || kind == 2 || subgradient.Any(s => s != 0)))
        {
            Problem.AddSmooth(new Linear<T>(tilt.As<T>()), "tilt");
            parts.Add(x => x.Dot(tilt));
        }

        parts.Add(x => weight * rows.Select((row, r) => kind == 2 ? SoftPlus(-target[r] * row.Dot(x)) : Math.Pow(row.Dot(x) - target[r], 2) / 2).Sum());
        Description += kind switch { 1 => " least-squares", 2 => " logistic", _ => " code" };
    }

    private static double SoftPlus(double z) => Math.Max(z, 0) + Math.Log(1 + Math.Exp(-Math.Abs(z)));
}
