using Spingarn.Tests.Support;

namespace Spingarn.Benchmarks.Models;

/// <summary>Models that fit data, signals and images.</summary>
internal static class FittingModels
{
    // x lists the states and then the disturbances. Twice Huber's loss with threshold 2 is an envelope of 8 times the norm.
    public static Problem<double> Kalman(ModelData d, int tick)
    {
        double[][] a = d.Matrix("A"), b = d.Matrix("B"), seen = d.Matrix("y");
        int states = (seen.Length + 1) * a.Length, inputs = b[0].Length, n = states + (seen.Length * inputs);
        RowList dynamics = new(n), positions = new(n);
        for (int k = 0; k < seen.Length; k++)
        {
            dynamics.Step((k + 1) * a.Length, a, k * a.Length, b, states + (k * inputs));
            positions.Fix(k * a.Length, seen[k]);
        }

        var huber = new MoreauEnvelope<double>(new GroupLasso<double>([.. seen.Select(row => row.Length)], 8), smoothing: 0.25);
        return dynamics.Constrain(new(n))
            .AddSmooth(new TranslatedSmooth<double>(huber, positions.Targets), positions.Map, "Misses")
            .AddSmooth(new SquaredDistance<double>(new double[n - states], 2), LinearMap.Slice<double>(n, states, n - states), "Disturbances");
    }

    public static Problem<double> Trend(ModelData d, int tick)
    {
        double[] y = d.Vector("y");
        return new Problem<double>(y.Length)
            .AddSmooth(new SquaredDistance<double>(y), "Fit")
            .AddProx(new L1Norm<double>(d.Number("lam")), LinearMap.Differences<double>(y.Length, order: 2), "Kinks");
    }

    public static Problem<double> SupportVectors(ModelData d, int tick)
    {
        ILinearMap<double> data = WithIntercept(d);
        int features = data.Columns - 1;
        return new Problem<double>(data.Columns)
            .AddSmooth(new SquaredDistance<double>(new double[features], d.Number("lam", tick)), LinearMap.Slice<double>(data.Columns, 0, features), "Ridge")
            .AddProx(new Hinge<double>(d.Vector("y"), 1.0 / data.Rows), data, "Loss");
    }

    public static Problem<double> Quantile(ModelData d, int tick)
    {
        ILinearMap<double> data = WithIntercept(d);
        return new Problem<double>(data.Columns).AddProx(new Pinball<double>(d.Number("q", tick), d.Vector("y")), data, "Loss");
    }

    public static Problem<double> LowPass(ModelData d, int tick)
    {
        ILinearMap<double> response = LinearMap.From(d.Matrix("A").Matrix<double>());
        return new Problem<double>(response.Columns).AddProx(new Translated<double>(new LInfinityNorm<double>(1), d.Vector("b")), response, "Ripple");
    }

    // The last variable is the largest error.
    public static Problem<double> Delay(ModelData d, int tick)
    {
        double[][] cosines = d.Matrix("C"), sines = d.Matrix("S");
        int taps = cosines[0].Length;
        var errors = new RowList(taps + 1);
        for (int k = 0; k < cosines.Length; k++)
        {
            errors.Add(0, (taps, 1));
            errors.Add(d.Number("re", k), RowList.Run(0, cosines[k]));
            errors.Add(d.Number("im", k), RowList.Run(0, sines[k]));
        }

        return new Problem<double>(taps + 1)
            .AddSmooth(new Linear<double>([.. new double[taps], 1]), "Largest")
            .AddProx(new Translated<double>(new SecondOrderCone<double>(3, cosines.Length), errors.Targets), errors.Map, "Errors");
    }

    public static Problem<double> Inpaint(ModelData d, int tick)
    {
        double[][] image = d.Matrix("U");
        double[] pixels = [.. image.SelectMany(row => row)], seen = [.. d.Matrix("seen").SelectMany(row => row)];
        int width = image[0].Length;
        var gradients = new RowList(pixels.Length);
        foreach (int j in Enumerable.Range(0, pixels.Length - width).Where(j => j % width < width - 1))
        {
            gradients.Add(0, (j, -1), (j + 1, 1));
            gradients.Add(0, (j, -1), (j + width, 1));
        }

        double[] Known(double otherwise) => [.. pixels.Select((pixel, j) => seen[j] != 0 ? pixel : otherwise)];
        return new Problem<double>(pixels.Length)
            .AddProx(new Box<double>(Known(double.NegativeInfinity), Known(double.PositiveInfinity)), "Seen")
            .AddProx(new GroupLasso<double>([.. Enumerable.Repeat(2, gradients.Targets.Length / 2)], 1), gradients.Map, "Variation");
    }

    private static ILinearMap<double> WithIntercept(ModelData d) => LinearMap.From(d.Matrix("X").Select(row => row.Append(1).ToArray()).ToArray().Matrix<double>());
}
