using System.Numerics;

namespace Spingarn.Tests.Maps;

/// <summary>
/// A random problem with terms of maps, built around its answer. Its numbers are small multiples of powers of two, so
/// that the optimality conditions hold exactly, in float too, even where P is singular and rows depend on each other.
/// </summary>
internal sealed class KnownMappedProblem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Random random;
    private readonly int n;
    private readonly int spread;
    private readonly double scale;
    private readonly double[] units;
    private readonly double[] force;
    private readonly double[] ray;
    private readonly List<Func<double[], double>> parts = [];
    private readonly List<Func<double[], double>> violations = [];

    public KnownMappedProblem(int seed)
    {
        random = new(seed);
        Truth = random.Next(10) switch { 0 => SolveStatus.Infeasible, 1 => SolveStatus.Unbounded, _ => SolveStatus.Converged };
        (n, spread) = (random.Next(8) == 0 ? random.Next(33, 70) : random.Next(1, 13), random.Next(3) * 7);
        int common = random.Next(-10, 11);
        units = [.. Enumerable.Range(0, n).Select(_ => Math.ScaleB(Power(), common))];
        scale = Math.ScaleB(1, random.Next(-20, 21));
        Solution = [.. units.Select(unit => (random.Next(3) == 0 ? 0 : Small()) / unit)];
        Solution = random.Next(20) == 0 ? new double[n] : Solution;
        ray = [.. units.Select((unit, j) => Truth != SolveStatus.Unbounded ? 0 : (j == 0 ? 1 : random.Next(-1, 2)) / unit)];
        (force, Problem, Description) = (new double[n], new(n), $"{Truth}, n = {n}, {typeof(T).Name}, spread {spread}:");

        for (int blocks = random.Next(1, 4), k = 0; k < blocks; k++)
        {
            (random.Next(Truth == SolveStatus.Unbounded ? 1 : 10) switch { 6 or 7 => AddKinks, 8 => AddBall, 9 => AddNorm, _ => (Action)AddBounds })();
        }

        (random.Next(4) == 0 ? AddPlainBox : (Action?)null)?.Invoke();
        (Truth == SolveStatus.Infeasible ? AddContradiction : (Action?)null)?.Invoke();
        AddSmooth();
        double distance = random.Next(4) switch { 0 => 1, 1 => 100, _ => 0 };
        Start = [.. units.Select(unit => distance * Small() / unit)];
    }

    /// <summary>The one status that would be a true claim.</summary>
    public SolveStatus Truth { get; }

    public Problem<T> Problem { get; }

    public double[] Solution { get; }

    public double[] Start { get; }

    public string Description { get; private set; }

    public double Optimum => Objective(Solution);

    /// <summary>The size of the objective's parts near the solution. An optimum far below it is mostly cancellation.</summary>
    public double Size => scale + parts.Sum(part => Math.Abs(part(Solution))) + Solution.Zip(force, (x, s) => Math.Abs(x * s)).Sum();

    public double Objective(double[] x) => parts.Sum(part => part(x));

    /// <summary>The size of the objective's parts at another point. Where the solutions form a valley, a true one can lie far out.</summary>
    public double SizeAt(double[] x) => scale * n * x.Zip(units, (a, unit) => Math.Abs(a * unit)).Sum();

    /// <summary>The largest violation, in the units in which the entries are about 1, relative to x where that is larger.</summary>
    public double Violation(double[] x) => violations.Select(violation => violation(x)).Append(0).Max() / Math.Max(1, x.Zip(units, (a, unit) => Math.Abs(a * unit)).Max());

    private double Small() => random.Next(-8, 9) / 4.0;

    private double Positive() => random.Next(1, 9) / 4.0;

    private double Power() => Math.ScaleB(1, random.Next(-spread, spread + 1));

    private double[] Row() => [.. units.Select(unit => random.Next(n > 12 ? 10 : 3) < 2 ? Small() * unit : 0)];

    // Some rows are zero, have one entry, or repeat or combine earlier ones.
    private double[][] Rows(int count)
    {
        List<double[]> rows = [];
        while (rows.Count < count)
        {
            (int kind, int j) = (random.Next(rows.Count > 0 ? 12 : 9), random.Next(n));
            double[] a = kind > 8 ? rows[random.Next(rows.Count)] : [], b = kind > 8 ? rows[0] : [];
            rows.Add(kind switch
            {
                0 => new double[n],
                1 or 2 => [.. units.Select((unit, k) => k == j ? unit : 0)],
                9 or 10 => [.. a.Select(entry => -entry)],
                11 => [.. a.Zip(b, (p, q) => p + q)],
                _ => Row(),
            });
        }

        return [.. rows];
    }

    private void Add(IProxFunction<T> phi, string name, double[][] rows, double[] rowUnits, double[] multipliers)
    {
        T[,] matrix = rows.Select((row, i) => row.Select(entry => entry * rowUnits[i]).ToArray()).ToArray().Matrix<T>();
        Problem.AddProx(phi, LinearMap.From(matrix), name);
        Description += " " + name;
        for (int j = 0; j < n; j++)
        {
            force[j] += scale * rows.Select(row => row[j]).Dot(multipliers);
        }
    }

    // Bounds around these values that leave the ray free. A multiplier at a bound may be zero.
    private (double[] Lower, double[] Upper, double[] Multipliers) Bounds(double[] values, double[] slopes)
    {
        (double[] lower, double[] upper, double[] multipliers) = (new double[values.Length], new double[values.Length], new double[values.Length]);
        for (int i = 0; i < values.Length; i++)
        {
            double Room() => random.Next(5) switch { 0 or 1 => double.PositiveInfinity, 2 => 0, _ => Positive() };
            lower[i] = slopes[i] < 0 ? double.NegativeInfinity : values[i] - Room();
            upper[i] = slopes[i] > 0 ? double.PositiveInfinity : values[i] + Room();
            multipliers[i] = random.Next(5) == 0 ? 0 : (upper[i] == values[i] ? Positive() : 0) - (lower[i] == values[i] ? Positive() : 0);
        }

        return (lower, upper, multipliers);
    }

    private void AddBounds()
    {
        double[][] rows = Rows(random.Next(1, (2 * n) + 2));
        double[] rowUnits = [.. rows.Select(_ => Power())];
        (double[] lower, double[] upper, double[] multipliers) = Bounds([.. rows.Select(row => row.Dot(Solution))], [.. rows.Select(row => row.Dot(ray))]);
        Add(new Box<T>(lower.Zip(rowUnits, (a, b) => a * b).As<T>(), upper.Zip(rowUnits, (a, b) => a * b).As<T>()), "bounds", rows, rowUnits, multipliers);
        violations.Add(x => rows.Select((row, i) => Math.Max(row.Dot(x) - upper[i], lower[i] - row.Dot(x))).Max());
    }

    private void AddPlainBox()
    {
        (double[] lower, double[] upper, double[] multipliers) = Bounds([.. Solution.Zip(units, (x, unit) => x * unit)], ray);
        Problem.AddProx(new Box<T>(lower.Zip(units, (a, b) => a / b).As<T>(), upper.Zip(units, (a, b) => a / b).As<T>()), "box");
        Description += " box";
        violations.Add(x => x.Select((entry, j) => Math.Max((entry * units[j]) - upper[j], lower[j] - (entry * units[j]))).Max() > 0 ? double.PositiveInfinity : 0);
        Array.ForEach([.. Enumerable.Range(0, n)], j => force[j] += scale * units[j] * multipliers[j]);
    }

    private void AddNorm()
    {
        double[][] rows = Rows(random.Next(1, n + 2));
        double[] rowUnits = [.. rows.Select(_ => Power())], weights = [.. rows.Select(_ => Positive())];
        double[] multipliers = [.. rows.Select((row, i) => weights[i] * (row.Dot(Solution) == 0 ? Small() / 2 : Math.Sign(row.Dot(Solution))))];
        Add(new L1Norm<T>(weights.Zip(rowUnits, (w, unit) => scale * w / unit).As<T>()), "l1", rows, rowUnits, multipliers);
        parts.Add(x => scale * rows.Select(row => Math.Abs(row.Dot(x))).Dot(weights));
    }

    // A hinge on each row, as the user's code on the whole vector.
    private void AddKinks()
    {
        double[][] rows = Rows(random.Next(1, (3 * n) + 2));
        double unit = Power(), weight = scale / unit;
        double[] kinks = [.. rows.Select(row => row.Dot(Solution) + (random.Next(2) * Small()))];
        double[] multipliers = [.. rows.Select((row, i) => row.Dot(Solution) == kinks[i] ? Positive() / 2 : row.Dot(Solution) > kinks[i] ? 1 : 0)];
        T[] own = kinks.Select(kink => kink * unit).As<T>();
        var hinge = new ProxFunction<T>(
            (v, step, result) =>
            {
                for (int i = 0; i < v.Length; i++)
                {
                    result[i] = T.Min(v[i], T.Max(own[i], v[i] - (step * T.CreateChecked(weight))));
                }
            },
            z => T.CreateChecked(weight * z.ToArray().Doubles().Select((entry, i) => Math.Max(0, entry - (kinks[i] * unit))).Sum()));
        Add(hinge, "hinge", rows, [.. rows.Select(_ => unit)], multipliers);
        parts.Add(x => scale * rows.Select((row, i) => Math.Max(0, row.Dot(x) - kinks[i])).Sum());
    }

    // The point lies (3, 4, 0, …)/4 from the center, at a distance that is exact.
    private void AddBall()
    {
        double[][] rows = Rows(random.Next(2, n + 3));
        double unit = Power(), pull = random.Next(3) * Positive(), radius = pull > 0 ? 1.25 : 2;
        double[] outward = [0.75, 1, .. new double[rows.Length - 2]], center = [.. rows.Select((row, i) => row.Dot(Solution) - outward[i])];
        Add(new L2Ball<T>(radius * unit, center.Select(c => c * unit).As<T>()), "ball", rows, [.. rows.Select(_ => unit)], [.. outward.Select(d => pull * d)]);
        violations.Add(x => Math.Sqrt(rows.Select((row, i) => Math.Pow(row.Dot(x) - center[i], 2)).Sum()) - radius);
    }

    // Upper bounds on some rows, and a lower bound above their sum on their sum.
    private void AddContradiction()
    {
        double[][] some = [.. Enumerable.Range(0, random.Next(1, 5)).Select(_ => Row())], rows = [.. some, [.. units.Select((_, j) => some.Sum(row => row[j]))]];
        double[] values = [.. rows.Select(row => row.Dot(Solution))], rowUnits = [.. rows.Select(_ => Power())];
        values[^1] += Math.ScaleB(1, random.Next(-6, 3));
        IEnumerable<double> lower = values.Select((value, i) => i < some.Length ? double.NegativeInfinity : value * rowUnits[i]);
        Add(new Box<T>(lower.As<T>(), values.Select((value, i) => i < some.Length ? value * rowUnits[i] : double.PositiveInfinity).As<T>()), "contradiction", rows, rowUnits, new double[rows.Length]);
        violations.Add(x => rows.Select((row, i) => (row.Dot(x) - values[i]) * (i < some.Length ? 1 : -1) / Math.Max(1, row.Zip(units, (a, unit) => Math.Abs(a / unit)).Sum())).Max());
    }

    private void AddSmooth()
    {
        int kind = random.Next(Truth == SolveStatus.Unbounded ? 2 : 5), rank = kind switch { 0 => 0, 1 => random.Next(n) + 1, _ => n + 3 };
        double[][] rows = [.. Enumerable.Range(0, rank).Select(_ => Row()).Select(row => row.Select((a, j) => j == 0 ? a - (row.Dot(ray) * units[0]) : a).ToArray())];
        rows = kind < 3 ? rows : [.. rows, .. units.Select((unit, j) => units.Select((_, k) => k == j ? unit / 2 : 0).ToArray())];
        double[][] p = [.. units.Select((_, j) => units.Select((_, k) => scale * rows.Sum(row => row[j] * row[k])).ToArray())];
        double[] q = [.. p.Select((row, j) => -row.Dot(Solution) - force[j])];
        q[0] -= Truth == SolveStatus.Unbounded ? (q.Dot(ray) + (scale * Positive())) * units[0] : 0;
        Description += kind switch { 0 => " linear", 1 => " singular", 4 => " logistic", _ => " quadratic" };
        if (kind == 4)
        {
            double[][] samples = [.. Enumerable.Range(0, 2 * n).Select(_ => Row())];
            q = q.Select((entry, j) => entry + (16 * scale * samples.Sum(row => row[j] / (1 + Math.Exp(row.Dot(Solution)))))).As<T>().Doubles();
            Problem.AddSmooth(new Logistic<T>(samples.Matrix<T>(), samples.Select(_ => 1.0).As<T>(), 16 * scale), "loss");
            parts.Add(x => 16 * scale * samples.Select(row => -row.Dot(x)).Sum(z => Math.Max(z, 0) + Math.Log(1 + Math.Exp(-Math.Abs(z)))));
        }

        Problem.AddSmooth(kind == 0 ? new Linear<T>(q.As<T>()) : new Quadratic<T>(p.Matrix<T>(), q.As<T>()), "cost");
        parts.AddRange(x => scale * rows.Sum(row => Math.Pow(row.Dot(x), 2)) / 2, x => x.Dot(q));
    }
}
