using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

internal sealed partial record Reference
{
    /// <summary>The sparse group lasso, of which the group lasso and the Euclidean norm are cases.</summary>
    public static Reference GroupLasso(int[][] groups, double[] weights, double[] l1) => new()
    {
        Value = x => groups.Select((group, g) => (weights[g] * Norm([.. group.Select(j => x[j])])) + group.Sum(j => l1[j] * Math.Abs(x[j]))).Sum(),
        Prox = (v, steps) =>
        {
            double[] x = [.. v], soft = L1Norm(l1).Prox!(v, steps);
            foreach ((int g, int[] group) in groups.Index())
            {
                double Excess(double length)
                {
                    double sum = 0;
                    foreach (int j in group)
                    {
                        double entry = soft[j] / (length + (weights[g] * steps[j]));
                        sum += entry * entry;
                    }

                    return sum - 1;
                }

                double length = weights[g] == 0 ? 1 : Excess(0) <= 0 ? 0 : Root(Excess);
                Array.ForEach(group, j => x[j] = soft[j] * (length / (length + (weights[g] * steps[j]))));
            }

            return x;
        },

        // The dual set of a group is a box plus a ball.
        ConjugateProx = (v, _) =>
        {
            var y = new double[v.Length];
            foreach ((int g, int[] group) in groups.Index())
            {
                double Boxed(int j) => Math.Clamp(v[j], -l1[j], l1[j]);
                double distance = Norm([.. group.Select(j => v[j] - Boxed(j))]);
                Array.ForEach(group, j => y[j] = distance <= weights[g] ? v[j] : Boxed(j) + ((v[j] - Boxed(j)) * weights[g] / distance));
            }

            return y;
        },
    };

    public static Reference LInfinityNorm(double weight) => new()
    {
        Value = x => weight * x.Max(Math.Abs),
        Prox = (v, steps) => ClipMagnitudes(v, level => Each(v.Length, j => Math.Max(0, Math.Abs(v[j]) - level) / steps[j]).Sum() - weight),
        ConjugateProx = (v, _) => L1Ball(weight).Prox!(v, Each(v.Length, _ => 1)),
    };

    public static Reference L1Ball(double radius) => new()
    {
        Prox = (v, steps) => v.Sum(Math.Abs) <= radius ? v : SoftThreshold(v, steps, (x, _) => x.Sum(Math.Abs) - radius),
        ConjugateProx = (v, step) => LInfinityNorm(radius).Prox!(v, Each(v.Length, _ => step)),
    };

    public static Reference SquaredL1Norm(double weight) => new()
    {
        Value = x => weight * Math.Pow(x.Sum(Math.Abs), 2) / 2,
        Prox = (v, steps) => SoftThreshold(v, steps, (x, level) => (weight * x.Sum(Math.Abs)) - level),
        ConjugateProx = (v, step) => ClipMagnitudes(v, level => v.Sum(entry => Math.Max(0, Math.Abs(entry) - level)) - (step * level / weight)),
    };

    public static Reference ElasticNet(double[] l1, double[] l2) => new()
    {
        Value = x => Each(x.Length, j => (l1[j] * Math.Abs(x[j])) + (l2[j] * x[j] * x[j] / 2)).Sum(),
        Prox = (v, steps) => Each(v.Length, j => Stationary(v[j], steps[j], x => (l1[j] * Math.Sign(x)) + (l2[j] * x))),
        ConjugateProx = (v, step) => Each(v.Length, j => Math.Abs(v[j]) <= l1[j] ? v[j] : Math.Sign(v[j]) * ((l2[j] * Math.Abs(v[j])) + (step * l1[j])) / (l2[j] + step)),
    };

    public static Reference SquaredL2Norm(double[] weights) => ElasticNet(new double[weights.Length], weights) with
    {
        Gradient = x => Each(x.Length, j => weights[j] * x[j]),
        Lipschitz = weights.Max,
    };

    public static Reference SortedL1Norm(double[] weights) => new()
    {
        Value = x => Dot(weights, [.. x.Select(Math.Abs).OrderDescending()]),
        Prox = (v, steps) =>
        {
            int[] order = [.. Enumerable.Range(0, v.Length).OrderByDescending(j => Math.Abs(v[j]))];
            double[] sizes = Monotone(-1).Prox!(Each(v.Length, k => Math.Abs(v[order[k]]) - (steps[0] * weights[k])), steps);
            return Each(v.Length, j => Math.Sign(v[j]) * Math.Max(0, sizes[Array.IndexOf(order, j)]));
        },
    };

    public static Reference Hinge(double[] labels, double[] weights) => new()
    {
        Value = x => Each(x.Length, j => weights[j] * Math.Max(0, 1 - (labels[j] * x[j]))).Sum(),
        Prox = (v, steps) => Each(v.Length, j => Stationary(v[j], steps[j], x => labels[j] * x < 1 ? -labels[j] * weights[j] : 0)),
        ConjugateProx = (v, step) => Each(v.Length, j => labels[j] * Math.Clamp((labels[j] * v[j]) - step, -weights[j], 0)),
    };

    public static Reference Pinball(double quantile, double[] target, double[] weights) => new()
    {
        Value = x => Each(x.Length, j => weights[j] * Math.Max(quantile * (target[j] - x[j]), (quantile - 1) * (target[j] - x[j]))).Sum(),
        Prox = (v, steps) => Each(v.Length, j => Stationary(v[j], steps[j], x => weights[j] * (x < target[j] ? -quantile : 1 - quantile))),
        ConjugateProx = (v, step) => Each(v.Length, j => Math.Clamp(v[j] - (step * target[j]), -weights[j] * quantile, weights[j] * (1 - quantile))),
    };

    public static Reference EpsilonInsensitive(double epsilon, double[] target, double[] weights) => new()
    {
        Value = x => Each(x.Length, j => weights[j] * Math.Max(0, Math.Abs(x[j] - target[j]) - epsilon)).Sum(),
        Prox = (v, steps) => Each(v.Length, j => Stationary(v[j], steps[j], x => Math.Abs(x - target[j]) > epsilon ? weights[j] * Math.Sign(x - target[j]) : 0)),
        ConjugateProx = (v, step) => Each(v.Length, j => Math.Clamp(Stationary(v[j], step, y => target[j] + (epsilon * Math.Sign(y))), -weights[j], weights[j])),
    };

    public static Reference SumOfLargest(int count, double weight) => new()
    {
        Value = x => weight * x.OrderDescending().Take(count).Sum(),
        Prox = (v, steps) =>
        {
            double Excess(double level)
            {
                double[] shares = Each(v.Length, j => Math.Clamp((v[j] - level) / (weight * steps[j]), 0, 1));
                return shares.Count(share => share == 1) - count + shares.Sum(share => share % 1);
            }

            double level = count >= v.Length ? double.NegativeInfinity : Root(Excess);
            return Each(v.Length, j => Math.Clamp(level, v[j] - (weight * steps[j]), v[j]));
        },
        ConjugateProx = (v, _) => CappedSimplex(Each(v.Length, _ => weight), Math.Min(count, v.Length) * weight).Prox!(v, Each(v.Length, _ => 1)),
    };

    public static Reference LogBarrier(double[] weights) => new()
    {
        Value = x => Each(x.Length, j => x[j] < 0 ? double.PositiveInfinity : weights[j] == 0 ? 0 : -weights[j] * Math.Log(x[j])).Sum(),
        Prox = (v, steps) => Each(v.Length, j => weights[j] == 0 ? Math.Max(0, v[j]) : Stationary(v[j], steps[j], x => -weights[j] / x)),
        ConjugateProx = (v, step) => Each(v.Length, j => weights[j] == 0 ? Math.Min(0, v[j]) : -Stationary(-v[j], step, size => -weights[j] / size)),
    };

    public static Reference NegativeEntropy(double[] weights) => KullbackLeibler(Each(weights.Length, _ => 1 / Math.E), weights) with
    {
        Value = x => Each(x.Length, j => x[j] < 0 ? double.PositiveInfinity : x[j] == 0 ? 0 : weights[j] * x[j] * Math.Log(x[j])).Sum(),
    };

    public static Reference KullbackLeibler(double[] target, double[] weights) => new()
    {
        Value = x => Each(x.Length, j => x[j] == 0 ? weights[j] * target[j]
            : x[j] < 0 || target[j] == 0 ? double.PositiveInfinity : weights[j] * ((x[j] * Math.Log(x[j] / target[j])) + (target[j] - x[j]))).Sum(),
        Prox = (v, steps) => Each(v.Length, j => target[j] == 0 ? 0 : weights[j] == 0 ? Math.Max(0, v[j]) : Stationary(v[j], steps[j], x => weights[j] * Math.Log(x / target[j]))),
        ConjugateProx = (v, step) => Each(v.Length, j => target[j] == 0 ? v[j] : weights[j] == 0 ? Math.Min(0, v[j]) : Stationary(v[j], step, y => target[j] * Math.Exp(y / weights[j]))),
    };

    public static Reference CappedSimplex(double[] caps, double total) => FixedSum(new double[caps.Length], caps, total);

    // Of what is left, the first level is the least mean of any run that starts there.
    public static Reference Monotone(int sign) => new()
    {
        Prox = (v, steps) =>
        {
            var x = new double[v.Length];
            for (int start = 0, end = 0; start < v.Length; start = end)
            {
                double sum = 0, mass = 0, least = double.PositiveInfinity;
                for (int j = start; j < v.Length; j++)
                {
                    (sum, mass) = (sum + (sign * v[j] / steps[j]), mass + (1 / steps[j]));
                    (least, end) = sum / mass < least ? (sum / mass, j + 1) : (least, end);
                }

                Array.Fill(x, sign * least, start, end - start);
            }

            return x;
        },
    };

    // The prox in one dimension, from the derivative.
    private static double Stationary(double v, double step, Func<double, double> derivative) => Root(x => v - x - (step * derivative(x)));

    private static double[] ClipMagnitudes(double[] v, Func<double, double> excess)
    {
        double level = excess(0) <= 0 ? 0 : Root(excess);
        return Each(v.Length, j => Math.Clamp(v[j], -level, level));
    }

    private static double[] SoftThreshold(double[] v, double[] steps, Func<double[], double, double> excess)
    {
        double[] At(double level) => Each(v.Length, j => Math.CopySign(Math.Max(0, Math.Abs(v[j]) - (level * steps[j])), v[j]));
        return At(Root(level => excess(At(level), level)));
    }
}
