using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

// Each is the resulting function in its own right, wherever it has a form that does not need the rule.
internal sealed partial record Reference
{
    /// <summary>Σ weights[j]·|x[j] − kinks[j]| + slopes[j]·x[j].</summary>
    public static Reference KinkedAt(double[] kinks, double[] weights, double[] slopes) => new()
    {
        Value = x => Each(x.Length, j => (weights[j] * Math.Abs(x[j] - kinks[j])) + (slopes[j] * x[j])).Sum(),
        Prox = (v, steps) => Each(v.Length, j => Math.Clamp(kinks[j], v[j] - (steps[j] * (slopes[j] + weights[j])), v[j] - (steps[j] * (slopes[j] - weights[j])))),
        ConjugateProx = (v, step) => Each(v.Length, j => Math.Clamp(v[j] - (step * kinks[j]), slopes[j] - weights[j], slopes[j] + weights[j])),
    };

    /// <summary>kink·‖x‖₁ + weight·‖x − center‖²/2.</summary>
    public static Reference KinkAndSquare(double kink, double weight, double[] center) => new()
    {
        Value = x => Each(x.Length, j => (kink * Math.Abs(x[j])) + (weight * Math.Pow(x[j] - center[j], 2) / 2)).Sum(),
        Prox = (v, steps) => Each(v.Length, j =>
        {
            double Stationary(double slope) => ((v[j] / steps[j]) + (weight * center[j]) - slope) / ((1 / steps[j]) + weight);
            return Math.Clamp(0, Stationary(kink), Stationary(-kink));
        }),
    };

    public static double Stretch(int j) => (j % 2 == 0 ? 1 : -1) * (0.75 + (j % 5 / 4.0));

    public static Reference Ellipsoid(double radius, double[] diagonal) => new()
    {
        Prox = (v, steps) =>
        {
            double[] At(double multiplier) => Each(v.Length, j => v[j] / (1 + (multiplier * steps[j] * diagonal[j] * diagonal[j])));
            double Excess(double multiplier) => At(multiplier).Select((x, j) => x * x * diagonal[j] * diagonal[j]).Sum() - (radius * radius);
            return Excess(0) <= 0 ? v : At(Root(Excess));
        },
    };

    /// <summary>An entry of the discrete cosine transform, with rows of squared length 2.</summary>
    public static double Cosine(int row, int column, int n) => Math.Sqrt((row == 0 ? 2.0 : 4.0) / n) * double.CosPi(row * ((2 * column) + 1) % (4 * n) / (2.0 * n));

    /// <summary>A function of the first rows of that transform, by a change to its full basis and back.</summary>
    public static Reference OnCosines(Reference inner, int rows, int n)
    {
        double[][] basis = [.. Enumerable.Range(0, n).Select(r => Each(n, c => Cosine(r, c, n)))], back = Transpose(basis);
        return new()
        {
            Value = x => inner.Value(Times(basis[..rows], x)),
            Prox = (v, steps) =>
            {
                double[] u = Times(basis, v);
                return [.. Times(back, [.. inner.Prox!(u[..rows], Each(rows, _ => 2 * steps[0])), .. u[rows..]]).Select(entry => entry / 2)];
            },
        };
    }

    public static Reference SideBySide(params (Reference Part, Range Slice)[] parts) => new()
    {
        Value = x => parts.Sum(part => part.Part.Value(x[part.Slice])),
        Prox = (v, steps) =>
        {
            double[] x = [.. v];
            Array.ForEach(parts, part => part.Part.Prox!(v[part.Slice], steps[part.Slice]).CopyTo(x.AsSpan(part.Slice)));
            return x;
        },
    };

    /// <summary>weight·max(0, ‖x‖ − radius).</summary>
    public static Reference DistanceToBall(double radius, double weight) => new()
    {
        Value = x => weight * Math.Max(0, Norm(x) - radius),
        Prox = (v, steps) =>
        {
            // The subgradient is x/scale, with the least scale that keeps it within the weight and x within reach of the ball.
            double[] Pull(double scale) => Each(v.Length, j => v[j] / (scale + steps[j]));
            double scale = Norm(Pull(0)) <= weight ? 0 : Root(scale => Norm(Pull(scale)) - weight);
            return Norm(Pull(scale)) * scale >= radius ? [.. Pull(scale).Select(entry => entry * scale)] : L2Ball(radius, new double[v.Length]).Prox!(v, steps);
        },
        ConjugateProx = (v, step) => Each(v.Length, j => v[j] == 0 ? 0 : v[j] / Norm(v) * Math.Clamp(Norm(v) - (step * radius), 0, weight)),
    };

    /// <summary>weight·Σ max(0, |x[j]| − limit)²/2.</summary>
    public static Reference SquaredExcess(double limit, double weight) => new()
    {
        Value = x => weight * x.Sum(entry => Math.Pow(Math.Max(0, Math.Abs(entry) - limit), 2)) / 2,
        Gradient = x => Each(x.Length, j => weight * Math.Sign(x[j]) * Math.Max(0, Math.Abs(x[j]) - limit)),
        Lipschitz = () => weight,
        Prox = (v, steps) => Each(v.Length, j => Math.Abs(v[j]) <= limit ? v[j] : (v[j] + (steps[j] * weight * Math.CopySign(limit, v[j]))) / (1 + (steps[j] * weight))),
        ConjugateProx = (v, step) => Each(v.Length, j => Math.Sign(v[j]) * Math.Max(0, Math.Abs(v[j]) - (step * limit)) / (1 + (step / weight))),
    };

    /// <summary>Huber's loss, with slopes of at most 1.</summary>
    public static Reference SmoothedKink(double width) => new()
    {
        Value = x => x.Sum(entry => Math.Abs(entry) <= width ? entry * entry / (2 * width) : Math.Abs(entry) - (width / 2)),
        Gradient = x => Each(x.Length, j => Math.Clamp(x[j] / width, -1, 1)),
        Lipschitz = () => 1 / width,
    };
}
