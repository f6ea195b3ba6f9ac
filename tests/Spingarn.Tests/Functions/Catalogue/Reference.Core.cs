using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

internal sealed partial record Reference
{
    public static Reference SquaredDistance(double[] center, double weight) => new()
    {
        Value = x => weight * Math.Pow(Norm(Minus(x, center)), 2) / 2,
        Gradient = x => Each(x.Length, j => weight * (x[j] - center[j])),
        Lipschitz = () => weight,
        Prox = (v, steps) => Each(v.Length, j => ((v[j] / steps[j]) + (weight * center[j])) / ((1 / steps[j]) + weight)),
        ConjugateProx = (v, step) => Each(v.Length, j => (v[j] - (step * center[j])) / (1 + (step / weight))),
    };

    public static Reference SquaredDistance(double[] center, double[] weights) => new()
    {
        Value = x => Each(x.Length, j => weights[j] * (x[j] - center[j]) * (x[j] - center[j]) / 2).Sum(),
        Gradient = x => Each(x.Length, j => weights[j] * (x[j] - center[j])),
        Lipschitz = weights.Max,
        Prox = (v, steps) => Each(v.Length, j => ((v[j] / steps[j]) + (weights[j] * center[j])) / ((1 / steps[j]) + weights[j])),
        ConjugateProx = (v, step) => Each(v.Length, j => weights[j] * (v[j] - (step * center[j])) / (weights[j] + step)),
    };

    public static Reference LeastSquares(double[][] a, double[] b, double weight) =>
        Loss(a, weight, curvature: 1, (z, r) => (z - b[r]) * (z - b[r]) / 2, (z, r) => z - b[r]);

    public static Reference Logistic(double[][] a, double[] labels, double weight) =>
        Loss(a, weight, curvature: 0.25, (z, r) => labels[r] * z < -40 ? -labels[r] * z : Math.Log(1 + Math.Exp(-labels[r] * z)), (z, r) => -labels[r] / (1 + Math.Exp(labels[r] * z)));

    public static Reference Quadratic(double[][] p, double[] q) => new()
    {
        Value = x => (Dot(x, Times(p, x)) / 2) + Dot(q, x),
        Gradient = x => Each(x.Length, j => Dot(p[j], x) + q[j]),
        Lipschitz = () => SpectralNorm(p),
    };

    public static Reference Linear(double[] c) => new()
    {
        Value = x => Dot(c, x),
        Gradient = _ => c,
        Lipschitz = () => 0,
        Prox = (v, steps) => Each(v.Length, j => v[j] - (steps[j] * c[j])),
        ConjugateProx = (_, _) => c,
    };

    public static Reference L1Norm(double[] weights) => new()
    {
        Value = x => Dot(weights, Array.ConvertAll(x, Math.Abs)),
        Prox = (v, steps) => Each(v.Length, j => Math.Sign(v[j]) * Math.Max(0, Math.Abs(v[j]) - (steps[j] * weights[j]))),
        ConjugateProx = (v, _) => Each(v.Length, j => Math.Clamp(v[j], -weights[j], weights[j])),
    };

    public static Reference Box(double[] lower, double[] upper) => new()
    {
        Prox = (v, _) => Each(v.Length, j => Math.Clamp(v[j], lower[j], upper[j])),
        ConjugateProx = (v, step) => Each(v.Length, j => Math.Max(0, v[j] - (step * upper[j])) + Math.Min(0, v[j] - (step * lower[j]))),
    };

    public static Reference L2Balls(double radius, double[] centers, int size)
    {
        Reference[] balls = [.. centers.Chunk(size).Select(center => L2Ball(radius, center))];
        return new()
        {
            Prox = (v, steps) => [.. balls.Zip(v.Chunk(size), steps.Chunk(size)).SelectMany(one => one.First.Prox!(one.Second, one.Third))],
            ConjugateProx = (v, step) => [.. balls.Zip(v.Chunk(size)).SelectMany(one => one.First.ConjugateProx!(one.Second, step))],
        };
    }

    public static Reference L2Ball(double radius, double[] center) => new()
    {
        Prox = (v, steps) =>
        {
            double[] Offset(double multiplier) => Each(v.Length, j => (v[j] - center[j]) / (1 + (multiplier * steps[j])));
            if (Norm(Offset(0)) <= radius)
            {
                return v;
            }

            double[] offset = Offset(Root(multiplier => Offset(multiplier).Sum(entry => entry * entry) - (radius * radius)));
            return Each(v.Length, j => center[j] + offset[j]);
        },
        ConjugateProx = (v, step) =>
        {
            double[] shifted = Each(v.Length, j => v[j] - (step * center[j]));
            double norm = Norm(shifted);
            return Each(v.Length, j => norm <= step * radius ? 0 : shifted[j] * (1 - (step * radius / norm)));
        },
    };

    public static Reference FixedSum(double[] lower, double[] upper, double total) => new()
    {
        Prox = (v, steps) =>
        {
            double[] Shifted(double shift) => Each(v.Length, j => Math.Clamp(v[j] - (shift * steps[j]), lower[j], upper[j]));
            return Shifted(Root(shift => Shifted(shift).Sum() - total));
        },
    };

    public static Reference TotalVariation(double weight) => new()
    {
        Value = x => weight * x.Zip(x.Skip(1), (a, b) => Math.Abs(b - a)).Sum(),
        Prox = (v, steps) => Fuse(v, steps, weight),
    };

    private static Reference Loss(double[][] a, double weight, double curvature, Func<double, int, double> loss, Func<double, int, double> slope)
    {
        double[][] columns = Transpose(a);
        return new()
        {
            Value = x => weight * Times(a, x).Select(loss).Sum(),
            Gradient = x => Times(columns, Each(a.Length, r => weight * slope(Dot(a[r], x), r))),
            Lipschitz = () => weight * curvature * Math.Pow(SpectralNorm(a), 2),
        };
    }

    // As the weight grows from zero, each flat piece moves at a constant speed, and pieces that meet never part again.
    private static double[] Fuse(double[] v, double[] steps, double weight)
    {
        List<Piece> pieces = [.. v.Select((value, j) => new Piece(1, value / steps[j], 1 / steps[j], j + 1 < v.Length ? Math.Sign(v[j + 1] - value) : 0))];
        double Level(int k, double w) => (pieces[k].Moment + (w * (pieces[k].Rise - (k > 0 ? pieces[k - 1].Rise : 0)))) / pieces[k].Mass;
        double Meeting(int k)
        {
            double Gap(double w) => pieces[k].Rise * (Level(k + 1, w) - Level(k, w));
            return pieces[k].Rise == 0 ? double.NegativeInfinity : Gap(weight) >= 0 ? double.PositiveInfinity : Gap(0) / Math.Abs(Gap(0) - Gap(weight));
        }

        while (pieces.Count > 1 && Enumerable.Range(0, pieces.Count - 1).MinBy(Meeting) is int k && Meeting(k) != double.PositiveInfinity)
        {
            (Piece left, Piece right) = (pieces[k], pieces[k + 1]);
            pieces[k] = new(left.Count + right.Count, left.Moment + right.Moment, left.Mass + right.Mass, right.Rise);
            pieces.RemoveAt(k + 1);
        }

        return [.. pieces.SelectMany((piece, k) => Enumerable.Repeat(Level(k, weight), piece.Count))];
    }

    private readonly record struct Piece(int Count, double Moment, double Mass, int Rise);
}
