using static Spingarn.Tests.Functions.Numbers;

namespace Spingarn.Tests.Functions;

// Here a matrix includes any column of ones, and s holds the sample weights.
internal sealed partial record Reference
{
    public static Reference LeastSquares(double[][] a, double[] b, double weight, double[] s) =>
        WeightedLoss(a, weight, s, curvature: 1, (z, r) => (z - b[r]) * (z - b[r]) / 2, (z, r) => z - b[r]);

    public static Reference Logistic(double[][] a, double[] labels, double weight, double[] s) =>
        WeightedLoss(a, weight, s, curvature: 0.25, (z, r) => SoftMaximum([0, -labels[r] * z]), (z, r) => -labels[r] / (1 + Math.Exp(labels[r] * z)));

    public static Reference Huber(double[][] a, double[] b, double threshold, double weight, double[] s) => WeightedLoss(
        a,
        weight,
        s,
        curvature: 1,
        (z, r) => Math.Abs(z - b[r]) <= threshold ? (z - b[r]) * (z - b[r]) / 2 : threshold * (Math.Abs(z - b[r]) - (threshold / 2)),
        (z, r) => Math.Sign(z - b[r]) * Math.Min(Math.Abs(z - b[r]), threshold));

    public static Reference SquaredHinge(double[][] a, double[] labels, double weight, double[] s) =>
        WeightedLoss(a, weight, s, curvature: 2, (z, r) => labels[r] * z < 1 ? (z - labels[r]) * (z - labels[r]) : 0, (z, r) => labels[r] * z < 1 ? 2 * (z - labels[r]) : 0);

    public static Reference Poisson(double[][] a, double[] counts, double weight, double[] s) =>
        WeightedLoss(a, weight, s, curvature: 0, (z, r) => Math.Exp(z) - (counts[r] * z), (z, r) => Math.Exp(z) - counts[r]) with { Lipschitz = null };

    public static Reference LogSumExp(double weight) => new()
    {
        Value = x => weight * SoftMaximum(x),
        Gradient = x => Each(x.Length, j => weight * Share(x, j)),
        Lipschitz = () => weight / 2,
    };

    public static Reference SoftmaxCrossEntropy(double[][] a, int[] labels, int classes, double weight, double[] s, bool intercept)
    {
        int features = a[0].Length - (intercept ? 1 : 0);
        int Place(int k, int c) => c < features ? (k * features) + c : (classes * features) + k;
        double[] Scores(double[] x, int r) => Each(classes, k => Dot(a[r], Each(a[r].Length, c => x[Place(k, c)])));
        return WeightedLoss(a, weight, s, curvature: 0.5, (_, _) => 0, (_, _) => 0) with
        {
            Value = x => weight * Each(a.Length, r => s[r] * (SoftMaximum(Scores(x, r)) - Scores(x, r)[labels[r]])).Sum(),
            Gradient = x =>
            {
                var gradient = new double[x.Length];
                for (int r = 0; r < a.Length; r++)
                {
                    double[] z = Scores(x, r), slopes = Each(classes, k => weight * s[r] * (Share(z, k) - (k == labels[r] ? 1 : 0)));
                    for (int k = 0; k < classes * a[r].Length; k++)
                    {
                        gradient[Place(k % classes, k / classes)] += slopes[k % classes] * a[r][k / classes];
                    }
                }

                return gradient;
            },
        };
    }

    // log Σ exp, two numbers at a time.
    private static double SoftMaximum(double[] z) => z.Aggregate((a, b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b))));

    private static double Share(double[] z, int k) => 1 / z.Sum(other => Math.Exp(other - z[k]));

    private static Reference WeightedLoss(double[][] a, double weight, double[] s, double curvature, Func<double, int, double> loss, Func<double, int, double> slope) =>
        Loss(a, weight, curvature, (z, r) => s[r] * loss(z, r), (z, r) => s[r] * slope(z, r)) with
        {
            Lipschitz = () => weight * curvature * Math.Pow(SpectralNorm([.. a.Select((row, r) => Each(row.Length, c => Math.Sqrt(s[r]) * row[c]))]), 2),
        };
}
