namespace Spingarn;

/// <summary>
/// Keeps the regularization above the curvature that the smooth terms outside K show along the steps, and not far above it.
/// </summary>
internal sealed class Linearization<T>(StackedModel<T> model, PenaltyParameters<T> penalty)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // From here on the regularization only grows, which it can do only finitely often.
    private const int CautiousFrom = 10_000;

    // Each change costs a factorization and the memory of the extrapolation, so the curvature is watched for at least this many
    // steps, and an eighth of those so far. Its diagonal is measured again at every eightfold of the steps.
    private const int Window = 12;
    private const int Thinning = 8;

    // The regularization falls when the curvature stayed below this share of it, by no more than the second factor at a time.
    private const double LooseShare = 0.125;
    private const double MostFall = 64;

    // After a step that was not finite it grows by the first factor, and after any other by no more than the second.
    private const double BlindRise = 4;
    private const double MostRise = 1e3;

    // A false alarm costs a factorization, so a gradient is allowed far more rounding than it usually has.
    private const double GradientRoundings = 64;

    // The share by which a Lipschitz constant that is exact may seem exceeded.
    private const double ConstantRounding = 1e-6;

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
    public void Start(double? regularization, double sigma)
    {
        penalty.ShapeRest(regularization);
        hasLast = false;
        largestRatio = 0;
        windowEnd = Window;
        nextShape = Thinning * Window;
        limit = regularization is null ? 1 : sigma * sigma * (1 + ConstantRounding);
    }

    /// <summary>Whether the curvature between the last accepted point and this one is within the regularization.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Fits(double[] x)
    {
        double curvature = 0, allowed = 0, rounding = 0;
        for (int j = 0; j < model.Dimension && hasLast; j++)
        {
            double d = x[j] - lastX[j];
            curvature += (Gradient[j] - lastGradient[j]) * d;
            allowed += penalty.Regularization[j] * d * d;
            double parts = Math.Abs(Gradient[j]) + model.Smooth.OriginGradient[j] + (penalty.Regularization[j] * Math.Abs(x[j]));
            rounding += parts * Math.Abs(d);
        }

        rounding *= GradientRoundings * Scalar.Epsilon<T>();
        ratio = allowed > rounding ? Math.Max(0, curvature - rounding) / allowed : double.NaN;
        return curvature <= (limit * allowed) + rounding;
    }

    /// <summary>Goes back to the last accepted point with more regularization, and returns false if there is none.</summary>
    public bool Retreat(double[] x, double[] y)
    {
        if (!hasLast)
        {
            return false;
        }

        // No coordinate needs more than the secant of its own gradient, and raising the others with it would slow them for nothing.
        double factor = ratio > 1 ? Math.Min(2 * ratio, MostRise) : BlindRise;
        double[] rest = penalty.Rest;
        for (int j = 0; j < model.Dimension; j++)
        {
            double secant = Math.Abs((Gradient[j] - lastGradient[j]) / (x[j] - lastX[j]));
            rest[j] = ratio > 1 && secant >= 0 ? Math.Clamp(2 * secant, rest[j], factor * rest[j]) : factor * rest[j];
        }

        lastX.AsSpan().CopyTo(x);
        lastY.AsSpan().CopyTo(y);
        largestRatio = 0;
        windowEnd += Window;
        return true;
    }

    /// <summary>Remembers a point, and returns whether the regularization has changed.</summary>
    public bool Accept(double[] x, double[] y, int iteration, bool mayLoosen)
    {
        x.AsSpan().CopyTo(lastX);
        y.AsSpan().CopyTo(lastY);
        Gradient.AsSpan().CopyTo(lastGradient);
        largestRatio = ratio > largestRatio ? ratio : largestRatio;
        hasLast = true;
        if (!mayLoosen || iteration < windowEnd || iteration > CautiousFrom)
        {
            return false;
        }

        double seen = double.IsNaN(ratio) ? 1 : largestRatio;
        largestRatio = 0;
        windowEnd = iteration + Window + (iteration / Thinning);
        if (iteration >= nextShape)
        {
            // The start may have been no guide to the curvature near the solution.
            nextShape *= Thinning;
            model.EstimateCurvature(x, byCoordinate: true);
            penalty.ShapeRest(null);
            return true;
        }

        if (seen < LooseShare)
        {
            Vectors<double>.Scale(Math.Max(2 * seen, 1 / MostFall), penalty.Rest, penalty.Rest);
        }

        return seen < LooseShare;
    }
}
