using System.Numerics;

namespace Spingarn.Tests.Properties;

/// <summary>
/// A random problem around a known solution, in a disguise that keeps its optimum: x shifted, a constant added, a multiple of one
/// column added to another, two columns rotated, rows duplicated, terms wrapped in an identity map, the optimum moved to zero.
/// Its numbers are small multiples of powers of two that T holds exactly, so the optimality conditions hold exactly.
/// </summary>
internal sealed class DisguisedProblem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // 2⁴⁰ is 1.1e12.
    private const int MostBits = 40;

    // The roundings that an evaluation may gather.
    private const double Roundings = 16;

    private readonly Random random;
    private readonly int n;
    private readonly bool isFixed;
    private readonly bool isZero;
    private readonly bool isRotated;
    private readonly double shear;
    private readonly double scale;
    private readonly double[] wrappedShift;
    private readonly double[] center;
    private readonly double[] slope;
    private readonly List<Part> parts = [];
    private bool isExact = true;
    private double constant;

    private DisguisedProblem(int seed, bool isFixed, int mostBits)
    {
        random = new(seed);
        this.isFixed = isFixed;
        n = isFixed ? Fixed<T>.N : random.Next(2, 9);
        scale = Math.ScaleB(1, random.Next(-10, 11));
        isZero = random.Next(4) == 0;
        isRotated = random.Next(3) == 0;
        int bits = Math.Min(random.Next(MostBits + 1), mostBits);
        int disguise = random.Next(isFixed ? 3 : 4);
        shear = disguise == 1 ? Math.ScaleB(1, bits) : 0;
        wrappedShift = [.. Each(_ => disguise == 3 ? Math.ScaleB(Small(), random.Next(MostBits + 1)) : 0)];

        // The terms are built around the center, and those of a wrapped shift are then translated.
        double[] plain = Each(_ => random.Next(3) == 0 ? 0 : Small());
        center = [.. FromPlain(plain).Select(entry => entry + (disguise == 2 ? Math.ScaleB(Small(), bits) : 0))];
        slope = new double[n];
        Problem = new(n);
        Description = $"n = {n}, {typeof(T).Name}, {(disguise switch { 1 => $"shear 2^{bits}", 2 => $"shift 2^{bits}", 3 => "wrapped shift", _ => "plain" })}"
            + $"{(isRotated ? ", rotated" : "")}{(isZero ? ", zero optimum" : "")}:";

        AddProxTerms();
        AddSmoothTerms();
        int start = random.Next(3);
        Start = Each(j => start == 0 ? 0 : center[j] + wrappedShift[j] + (start * Small())).As<T>();
    }

    // A part's value at a distance from the solution, and what rounding does to it at a point of these magnitudes.
    private delegate (double Value, double Rounding) Part(double[] distance, double[] magnitudes);

    public Problem<T> Problem { get; }

    /// <summary>The same terms for a generated solver, if this was drawn as a fixed problem.</summary>
    public (LeastSquares<T> Fit, Linear<T> Tilt, L1Norm<T> Norm, Box<T> Limits) Members { get; private set; }

    public T[] Start { get; }

    public string Description { get; private set; }

    public double Optimum => constant + parts.Sum(part => part(new double[n], new double[n]).Value);

    private bool IsWrapped => wrappedShift.Any(entry => entry != 0);

    /// <summary>Draws a problem with the largest offsets, up to those that the seed asks for, that T can hold exactly.</summary>
    public static DisguisedProblem<T> Draw(int seed, bool isFixed)
    {
        for (int bits = MostBits; ; bits = (bits * 3 / 4) - 1)
        {
            var problem = new DisguisedProblem<T>(seed, isFixed, Math.Max(bits, 0));
            if (problem.isExact || bits <= 0)
            {
                Assert.True(problem.isExact, $"{seed}: {problem.Description}");
                return problem;
            }
        }
    }

    /// <summary>|F(x) − F*|, and the rounding of F: what evaluating it loses, and what moving x by a few ulps changes.</summary>
    public (double Error, double Rounding) Judge(T[] x)
    {
        double[] distance = Each(j => double.CreateChecked(x[j]) - wrappedShift[j] - center[j]);
        double[] magnitudes = Each(j => Roundings * Scalar.Epsilon<T>() * (Math.Abs(distance[j]) + Math.Abs(center[j]) + Math.Abs(wrappedShift[j])));
        double error = parts.Sum(part => part(distance, magnitudes).Value - part(new double[n], magnitudes).Value);
        double rounding = parts.Sum(part => part(distance, magnitudes).Rounding) + (Roundings * Scalar.Epsilon<T>() * Math.Abs(Optimum));

        // This sum has a rounding of its own, and so do subnormal numbers.
        rounding += 1e-300;
        rounding += Roundings * Scalar.Epsilon<double>() * parts.Sum(part => Math.Abs(part(distance, magnitudes).Value));
        return (Math.Abs(error), rounding);
    }

    private static double Reach(double[] row, double[] magnitudes) => row.Select(Math.Abs).Dot(magnitudes);

    private double[] Each(Func<int, double> entry) => [.. Enumerable.Range(0, n).Select(entry)];

    private double Small() => random.Next(-8, 9) / 4.0;

    private double Positive() => random.Next(1, 9) / 4.0;

    private T[] Exact(IEnumerable<double> values)
    {
        double[] wanted = [.. values];
        T[] held = [.. wanted.Select(T.CreateSaturating)];
        isExact &= held.Doubles().SequenceEqual(wanted);
        return held;
    }

    private T[,] Exact(double[][] rows)
    {
        Exact(rows.SelectMany(row => row));
        return rows.Matrix<T>();
    }

    // The plain coordinates are u = M·x: first the last one gains a multiple of the first, and then the first two are rotated.
    private double[] FromPlain(double[] u)
    {
        double[] x = [.. u];
        if (isRotated && n > 2)
        {
            (x[0], x[1]) = ((u[0] + u[1]) / 2, (u[0] - u[1]) / 2);
        }

        x[^1] -= shear * x[0];
        return x;
    }

    // A row of u as a row of x.
    private double[] Disguise(double[] row)
    {
        double[] result = [.. row];
        if (isRotated && n > 2)
        {
            (result[0], result[1]) = (row[0] + row[1], row[0] - row[1]);
        }

        result[0] += shear * row[^1];
        return result;
    }

    // The opposite: a slope in x as one in u.
    private double[] Undisguise(double[] row)
    {
        double[] result = [.. row];
        result[0] -= shear * row[^1];
        if (isRotated && n > 2)
        {
            (result[0], result[1]) = ((result[0] + result[1]) / 2, (result[0] - result[1]) / 2);
        }

        return result;
    }

    private double[][] Rows(int count, bool hasOnes = false)
    {
        double[][] rows = [.. Enumerable.Range(0, count).Select(_ => Disguise(Each(j => hasOnes && j == n - 1 ? 1 : Small())))];
        return random.Next(4) == 0 ? [.. rows, .. rows] : rows;
    }

    private double[][] Identity() => [.. Enumerable.Range(0, n).Select(i => Each(j => i == j ? 1 : 0))];

    private void AddSlopes(double[][] rows, double[] multipliers)
    {
        for (int j = 0; j < n; j++)
        {
            slope[j] += rows.Select(row => row[j]).Dot(multipliers);
        }
    }

    private void AddProxTerms()
    {
        Box<T> limits = new(double.NegativeInfinity, double.PositiveInfinity);
        L1Norm<T> norm = new(0);
        if (random.Next(2) == 0)
        {
            Add(limits = Bounds(Identity(), isOnX: true), null, "box");
        }

        if (random.Next(3) == 0)
        {
            Add(norm = Norm(), null, "l1");
        }

        Members = Members with { Norm = norm, Limits = limits };
        if (!isFixed && !IsWrapped && random.Next(3) == 0)
        {
            double[][] rows = Rows(random.Next(1, 2 * n));
            Add(Bounds(rows, isOnX: false), rows, "bounds");

            // These rows pass the rounding of their other coordinates on to those that the norm holds at zero.
            double passedOn = Roundings * Scalar.Epsilon<T>() * norm.Value(Each(_ => 1).As<T>());
            parts.Add((_, _) => (0, passedOn));
        }

        if (!isFixed && !IsWrapped && random.Next(3) == 0)
        {
            double[][] rows = Rows(random.Next(1, 3 * n), hasOnes: true);
            Add(Deviations(rows), rows, "deviations");
        }
    }

    private void Add(IProxFunction<T> phi, double[][]? rows, string name)
    {
        phi = IsWrapped ? new Translated<T>(phi, Exact(wrappedShift)) : phi;
        rows ??= !isFixed && random.Next(4) == 0 ? Identity() : null;
        _ = rows is null ? Problem.AddProx(phi, name) : Problem.AddProx(phi, LinearMap.From(Exact(rows)), name);
        Description += rows is null ? $" {name}" : $" mapped {name}";
    }

    // A term on x itself leaves the sheared coordinate alone, whose slope would be huge in the plain ones.
    private bool IsLeftAlone(int j) => shear != 0 && j == n - 1;

    private Box<T> Bounds(double[][] rows, bool isOnX)
    {
        double Room(int i) => (isOnX && IsLeftAlone(i)) || random.Next(3) == 0 ? double.PositiveInfinity : random.Next(2) * Positive();
        double[] below = [.. rows.Select((_, i) => Room(i))], above = [.. rows.Select((_, i) => Room(i))];
        double[] multipliers = [.. rows.Select((_, i) => isZero ? 0 : scale * random.Next(2) * ((above[i] == 0 ? Positive() : 0) - (below[i] == 0 ? Positive() : 0)))];
        AddSlopes(rows, multipliers);
        parts.Add((_, magnitudes) => (0, rows.Select(row => Reach(row, magnitudes)).Dot(multipliers.Select(Math.Abs))));
        return new(Exact(rows.Select((row, i) => row.Dot(center) - below[i])), Exact(rows.Select((row, i) => row.Dot(center) + above[i])));
    }

    private L1Norm<T> Norm()
    {
        double[] weights = Each(j => IsLeftAlone(j) || (isZero && center[j] != 0) ? 0 : scale * Positive());
        AddSlopes(Identity(), Each(j => weights[j] * (center[j] != 0 ? Math.Sign(center[j]) : random.Next(-2, 3) / (isZero ? double.PositiveInfinity : 2))));
        parts.Add((distance, magnitudes) => (Each(j => Math.Abs(center[j] + distance[j])).Dot(weights), weights.Dot(magnitudes)));
        return new(Exact(weights));
    }

    private Scaled<T> Deviations(double[][] rows)
    {
        double[] residuals = [.. rows.Select(_ => isZero ? 0 : random.Next(2) * Small())];
        AddSlopes(rows, [.. residuals.Select(residual => isZero ? 0 : scale / 2 * (residual == 0 ? Small() / 2 : Math.Sign(residual)))]);
        parts.Add((distance, magnitudes) =>
            (scale / 2 * rows.Select((row, i) => Math.Abs(row.Dot(distance) + residuals[i])).Sum(), scale * rows.Sum(row => Reach(row, magnitudes))));
        return new(new Pinball<T>(0.5, Exact(rows.Select((row, i) => row.Dot(center) - residuals[i]))), scale);
    }

    private void AddSmoothTerms()
    {
        // Each row comes twice with opposite residuals, so that it has no slope. Too few rows leave the Hessian singular.
        string kind = isFixed ? "squares" : random.GetItems(["squares", "huber", "quadratic", "code", "none"], 1)[0];
        bool hasIntercept = kind is "squares" or "huber" && random.Next(2) == 0;
        double[][] some = kind == "none" ? [] : Rows(random.Next(4) == 0 ? random.Next(1, n) : n + random.Next(1, 6), hasIntercept);
        double[] half = [.. some.Select(_ => isZero ? 0 : Small())];
        double[][] rows = [.. some, .. some];
        double[] residuals = [.. half, .. half.Select(residual => -residual)];
        if (kind is "squares" or "quadratic" or "code" && !hasIntercept && random.Next(2) == 0)
        {
            // Rows of the plain coordinates cancel the slope of the other terms, where a linear term would add a huge constant.
            rows = [.. rows, .. Identity().Select(Disguise)];
            residuals = [.. residuals, .. Undisguise(slope).Select(entry => -entry / scale)];
            Array.Clear(slope);
        }

        if (rows.Length > 0)
        {
            AddLoss(kind, rows, residuals, hasIntercept);
        }

        double[] tilt = Each(j => -slope[j]);
        Members = Members with { Tilt = new(Exact(tilt)) };
        if (tilt.Any(entry => entry != 0) || rows.Length == 0)
        {
            Add(Members.Tilt, "tilt");
            constant += tilt.Dot(center);
            parts.Add((distance, magnitudes) => (tilt.Dot(distance), Reach(tilt, magnitudes)));
        }

        if (!isFixed && !isZero && random.Next(4) == 0)
        {
            T added = Exact([Math.ScaleB(scale * Small(), random.Next(MostBits))])[0];
            Problem.AddSmooth(new SmoothFunction<T>(_ => added, (_, gradient) => gradient.Clear(), 0), "constant");
            constant += double.CreateChecked(added);
            Description += " constant";
        }
    }

    private void AddLoss(string kind, double[][] rows, double[] residuals, bool hasIntercept)
    {
        double[] targets = [.. rows.Select((row, i) => row.Dot(center) - residuals[i])];
        T[,] a = Exact(hasIntercept ? [.. rows.Select(row => row[..^1])] : rows);
        double threshold = kind == "huber" ? 1 : double.PositiveInfinity;
        double Loss(double residual) => Math.Abs(residual) <= threshold ? residual * residual / 2 : threshold * (Math.Abs(residual) - (threshold / 2));
        parts.Add((distance, magnitudes) =>
        {
            double[] now = [.. rows.Select((row, i) => row.Dot(distance) + residuals[i])];
            return (scale * now.Sum(Loss), scale * rows.Select((row, i) => Loss(Math.Abs(now[i]) + Reach(row, magnitudes)) - Loss(now[i])).Sum());
        });

        string name = hasIntercept ? $"{kind} with intercept" : kind;
        if (kind == "huber")
        {
            Add(new Huber<T>(a, Exact(targets), threshold, scale, intercept: hasIntercept), name);
        }
        else if (kind == "quadratic")
        {
            // Expanded, the squares lose their constant, and their value is a difference of large parts.
            double[][] p = [.. rows.Gram().Select(row => row.Select(entry => scale * entry).ToArray())];
            double[] q = Each(j => -scale * rows.Select(row => row[j]).Dot(targets));
            isExact &= p.SelectMany(row => row).Concat(q).All(entry => Math.Abs(entry / scale) < Math.ScaleB(1, MostBits + 2));
            constant -= scale * targets.Dot(targets) / 2;
            parts.Add((_, magnitudes) => (0, magnitudes.Dot(p.Select(row => Reach(row, magnitudes))) / (Roundings * Scalar.Epsilon<T>())));
            Add(new Quadratic<T>(Exact(p), Exact(q)), name);
        }
        else
        {
            var fit = new LeastSquares<T>(a, Exact(targets), scale, intercept: hasIntercept);
            Members = Members with { Fit = fit };
            Add(kind == "code" ? new SmoothFunction<T>(x => T.CreateTruncating(fit.Value(x)), (x, g) => fit.Gradient(x, g), fit.Lipschitz) : fit, name);
        }
    }

    private void Add(ISmoothFunction<T> f, string name)
    {
        f = IsWrapped ? new TranslatedSmooth<T>(f, Exact(wrappedShift)) : f;
        bool isMapped = !isFixed && random.Next(6) == 0;
        _ = isMapped ? Problem.AddSmooth(f, LinearMap.From(Exact(Identity())), name) : Problem.AddSmooth(f, name);
        Description += isMapped ? $" mapped {name}" : $" {name}";
    }
}
