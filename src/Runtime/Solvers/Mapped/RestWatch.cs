namespace Spingarn;

/// <summary>Keeps the damping above the curvature that the smooth terms outside K show along the steps, and not far above it.</summary>
internal sealed class RestWatch<T>(MappedModel<T> model, StepWeights<T> weights)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // From here on the damping only grows, which it can do only finitely often.
    private const int CautiousFrom = 10_000;
    private const int Window = 12;

    private readonly double[] lastX = model.Smooth.IsQuadratic ? [] : model.NewColumns();
    private readonly double[] lastY = model.Smooth.IsQuadratic ? [] : model.NewRows();
    private readonly double[] lastGradient = model.Smooth.IsQuadratic ? [] : model.NewColumns();
    private bool hasLast;
    private double limit;
    private double ratio;
    private double largestRatio;
    private int windowEnd;
    private int nextShape;

    /// <summary>The gradient of those terms at the present point.</summary>
    public double[] Gradient { get; } = model.Smooth.IsQuadratic ? [] : model.NewColumns();

    /// <summary>Takes L/σ² for the plain method, and otherwise null.</summary>
    public void Start(double? damping, double sigma)
    {
        weights.ShapeRest(damping);
        (hasLast, largestRatio, windowEnd, nextShape, limit) = (false, 0, Window, 8 * Window, damping is null ? 1 : sigma * sigma * (1 + 1e-6));
    }

    /// <summary>Whether the curvature between the last accepted point and this one is within the damping.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Fits(double[] x)
    {
        double bend = 0, allowed = 0, rounding = 0;
        for (int j = 0; j < model.Dimension && hasLast; j++)
        {
            double d = x[j] - lastX[j];
            bend += (Gradient[j] - lastGradient[j]) * d;
            allowed += weights.Damping[j] * d * d;
            rounding += (Math.Abs(Gradient[j]) + model.Smooth.Pull[j] + (weights.Damping[j] * Math.Abs(x[j]))) * Math.Abs(d);
        }

        rounding *= 64 * Scalar.Epsilon<T>();
        ratio = allowed > rounding ? Math.Max(0, bend - rounding) / allowed : double.NaN;
        return bend <= (limit * allowed) + rounding;
    }

    /// <summary>Goes back to the last accepted point with more damping, and returns false if there is none.</summary>
    public bool Retreat(double[] x, double[] y)
    {
        if (hasLast)
        {
            lastX.AsSpan().CopyTo(x);
            lastY.AsSpan().CopyTo(y);
            Vectors<double>.Scale(ratio > 1 ? Math.Min(2 * ratio, 1e3) : 4, weights.Rest, weights.Rest);
            (largestRatio, windowEnd) = (0, windowEnd + Window);
        }

        return hasLast;
    }

    /// <summary>Remembers a point, and returns whether the damping has changed.</summary>
    public bool Accept(double[] x, double[] y, int iteration, bool mayLoosen)
    {
        x.AsSpan().CopyTo(lastX);
        y.AsSpan().CopyTo(lastY);
        Gradient.AsSpan().CopyTo(lastGradient);
        (largestRatio, hasLast) = (ratio > largestRatio ? ratio : largestRatio, true);
        if (!mayLoosen || iteration < windowEnd || iteration > CautiousFrom)
        {
            return false;
        }

        (double seen, largestRatio, windowEnd) = (double.IsNaN(ratio) ? 1 : largestRatio, 0, iteration + Window + (iteration / 8));
        if (iteration >= nextShape)
        {
            // The start may have been no guide to the curvature near the solution.
            nextShape *= 8;
            model.Estimate(x, byCoordinate: true);
            weights.ShapeRest(null);
            return true;
        }

        if (seen < 0.125)
        {
            Vectors<double>.Scale(Math.Max(2 * seen, 1.0 / 64), weights.Rest, weights.Rest);
        }

        return seen < 0.125;
    }
}
