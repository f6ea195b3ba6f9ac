using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Models;

/// <summary>Models of control and robotics. States come first in x, step after step, and then the inputs.</summary>
internal static class ControlModels
{
    public static Problem<double> Quadcopter(ModelData d, int tick)
    {
        const int Altitude = 5;
        (double[][] a, double[][] b) = (d.Matrix("A"), d.Matrix("B"));
        Problem<double> problem = Regulator(d, tick, _ => (a, b), d.Vector("xr"));
        int states = (d.Count("N") + 1) * a.Length;
        (double Lower, double Upper) Limits(int j) => (j % a.Length) switch
        {
            _ when j >= states => (d.Number("umin"), d.Number("umax")),
            0 or 1 => (-Math.PI / 6, Math.PI / 6),
            Altitude => (-1, double.PositiveInfinity),
            _ => (double.NegativeInfinity, double.PositiveInfinity),
        };

        return Confine(problem, Limits);
    }

    public static Problem<double> Bicycle(ModelData d, int tick)
    {
        double[] most = d.Vector("umax"), reference = new double[d.Vector("Q").Length];
        Problem<double> problem = Regulator(d, tick, k => (d.Matrix("A", tick + k), d.Matrix("B", tick + k)), reference);
        int states = (d.Count("N") + 1) * reference.Length;
        double Most(int j) => j < states ? double.PositiveInfinity : most[(j - states) % most.Length];
        return Confine(problem, j => (-Most(j), Most(j)));
    }

    public static Problem<double> Landing(ModelData d, int tick)
    {
        int steps = d.Count("K"), v = 3 * (steps + 1), f = 2 * v;
        double h = d.Number("h"), alpha = d.Number("alpha");
        var problem = new Problem<double>(f + (3 * steps));
        RowList equalities = new(problem.Dimension), glide = new(problem.Dimension);
        equalities.Fix(0, d.Vector("p0"));
        equalities.Fix(v, d.Vector("v0"));
        equalities.Fix(v - 3, new double[3]);
        equalities.Fix(f - 3, new double[3]);
        for (int j = 0; j < 3 * steps; j++)
        {
            equalities.Add(j % 3 == 2 ? -h * d.Number("g") : 0, (v + j + 3, 1), (v + j, -1), (f + j, -h / d.Number("m")));
            equalities.Add(0, (j + 3, 1), (j, -1), (v + j, -h / 2), (v + j + 3, -h / 2));
        }

        for (int p = 0; p < v; p += 3)
        {
            glide.Add(0, (p + 2, 1));
            glide.Add(0, (p, alpha));
            glide.Add(0, (p + 1, alpha));
        }

        for (int k = 0; k < steps; k++)
        {
            problem.AddProx(new L2Ball<double>(d.Number("Fmax")), LinearMap.Slice<double>(problem.Dimension, f + (3 * k), 3), "Thrust");
        }

        var fuel = new GroupLasso<double>([.. Enumerable.Repeat(3, steps)], h);
        return equalities.Constrain(problem)
            .AddProx(new SecondOrderCone<double>(3, steps + 1), glide.Map, "Glide")
            .AddProx(fuel, LinearMap.Slice<double>(problem.Dimension, f, 3 * steps));
    }

    public static Problem<double> Contact(ModelData d, int tick)
    {
        const double Ridge = 1e-3;
        double[] most = d.Vector("fmax", tick);
        var problem = new Problem<double>(3 * most.Length);
        var friction = new RowList(problem.Dimension);
        for (int first = 0; first < problem.Dimension; first += 3)
        {
            friction.Add(0, (first + 2, d.Number("mu")));
            friction.Add(0, (first, 1));
            friction.Add(0, (first + 1, 1));
        }

        problem.AddSmooth(new LeastSquares<double>(d.Matrix("W", tick).Matrix<double>(), d.Vector("w", tick)), "Wrench")
            .AddSmooth(new SquaredDistance<double>(new double[problem.Dimension], Ridge), "Ridge")
            .AddProx(new SecondOrderCone<double>(3, most.Length), friction.Map, "Friction");
        return Confine(problem, j => (double.NegativeInfinity, j % 3 == 2 ? most[j / 3] : double.PositiveInfinity));
    }

    public static Problem<double> Barrier(ModelData d, int tick)
    {
        double[] wanted = d.Vector("u", tick), h = d.Vector("h", tick);
        return new Problem<double>(wanted.Length)
            .AddSmooth(new SquaredDistance<double>(wanted), "Wanted")
            .AddProx(new Box<double>([.. h.Select(_ => double.NegativeInfinity)], h), LinearMap.From(d.Matrix("G", tick).Matrix<double>()), "Safety")
            .AddProx(new Box<double>(-1, 1), "Limits");
    }

    // Σ (state − reference)′·diag(Q)·(state − reference) + R·‖input‖², from the tick's start and under linear dynamics.
    private static Problem<double> Regulator(ModelData d, int tick, Func<int, (double[][] A, double[][] B)> dynamics, double[] reference)
    {
        double[] q = d.Vector("Q");
        int steps = d.Count("N"), states = (steps + 1) * q.Length, inputs = dynamics(0).B[0].Length;
        var problem = new Problem<double>(states + (steps * inputs));
        RowList equalities = new(problem.Dimension), cost = new(problem.Dimension);
        equalities.Fix(0, d.Vector("x0", tick));
        for (int k = 0; k < steps; k++)
        {
            (double[][] a, double[][] b) = dynamics(k);
            equalities.Step((k + 1) * q.Length, a, k * q.Length, b, states + (k * inputs));
        }

        for (int j = 0; j < problem.Dimension; j++)
        {
            double root = Math.Sqrt(j < states ? q[j % q.Length] : d.Number("R"));
            cost.Add(j < states ? root * reference[j % q.Length] : 0, (j, root));
        }

        return equalities.Constrain(problem).AddSmooth(new SquaredDistance<double>(cost.Targets, 2), cost.Map, "Cost");
    }

    private static Problem<double> Confine(Problem<double> problem, Func<int, (double Lower, double Upper)> limits)
    {
        (double Lower, double Upper)[] all = [.. Enumerable.Range(0, problem.Dimension).Select(limits)];
        return problem.AddProx(new Box<double>([.. all.Select(pair => pair.Lower)], [.. all.Select(pair => pair.Upper)]), "Limits");
    }
}
