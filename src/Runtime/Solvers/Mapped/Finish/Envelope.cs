namespace Spingarn;

/// <summary>What a Newton step came to.</summary>
internal enum NewtonOutcome
{
    /// <summary>The active set is still changing.</summary>
    Moved,

    /// <summary>The step was an exact solve on a settled active set.</summary>
    Settled,

    /// <summary>A number was not finite.</summary>
    Failed,
}

/// <summary>
/// Newton's method on f(x) + envelope of φ at (A·x + y/weights) + ‖x − center‖²/2 in the norm of the damping. With a
/// quadratic f and piecewise linear φ this is piecewise quadratic: each step solves exactly on the present active set, and a line
/// search makes it converge from anywhere. Without the objective it finds a point that is nearest to all the constraints.
/// </summary>
internal sealed class Envelope<T>(MappedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostTrials = 60;

    private readonly Slopes<T> slopes = new(model.Blocks);
    private readonly RestModel<T>? rest = model.Changing.Rest is null ? null : new(model);
    private readonly double[] gradient = model.NewColumns();
    private readonly double[] direction = model.NewColumns();
    private readonly double[] image = model.NewRows();
    private readonly double[] imageMove = model.NewRows();
    private readonly double[] trialImage = model.NewRows();
    private readonly double[] trialForces = model.NewRows();
    private readonly double[] stiffness = model.NewRows();

    public double[] Weights { get; } = model.NewRows();

    public double[] Damping { get; } = model.NewColumns();

    /// <summary>The points of the proxes, as last evaluated.</summary>
    public double[] Points { get; } = model.NewRows();

    /// <summary>The multipliers after a step that settled.</summary>
    public double[] Forces { get; } = model.NewRows();

    /// <summary>Whether the last step knew the true curvature.</summary>
    public bool IsSeparable { get; private set; }

    /// <summary>Moves x by one step. Without multipliers there is no objective, and the center is x itself.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public NewtonOutcome Step(double[] x, double[] center, double[] y, bool hasObjective)
    {
        LinearOperator map = model.Blocks.Map;
        map.Multiply(x, image);
        if (!Resolve(image, y, Forces, hasObjective))
        {
            return NewtonOutcome.Failed;
        }

        Array.Clear(gradient);
        if (hasObjective)
        {
            model.Smooth.Gradient(x, gradient, rest?.Gradient);
        }

        if (hasObjective && rest is not null)
        {
            model.Changing.Forget();
            if (!rest.Measure(x, model.Changing.Rest!))
            {
                return NewtonOutcome.Failed;
            }
        }

        double movement = 0;
        for (int j = 0; j < model.Dimension; j++)
        {
            gradient[j] += Damping[j] * (x[j] - center[j]);
            movement += Damping[j] * (x[j] - center[j]) * (x[j] - center[j]);
        }

        map.AddTransposed(Forces, gradient);
        IsSeparable = slopes.Find(Weights, Points, Forces, stiffness);
        Mask(stiffness, hasObjective);
        model.Changing.Prepare(stiffness, Damping, hasObjective);
        Vectors<double>.Scale(-1, gradient, direction);
        model.Changing.Solve(direction);
        map.Multiply(direction, imageMove);

        double decrement = -Vectors<double>.Dot(gradient, direction), noise = 0;
        map.Multiply(x, trialImage, Entrywise.Absolute);
        for (int i = 0; i < model.Blocks.Rows; i++)
        {
            movement += (Forces[i] - y[i]) * (Forces[i] - y[i]) / Weights[i];
            noise += Forces[i] == 0 ? 0 : Weights[i] * Math.Pow(trialImage[i] + Math.Abs(Forces[i] / Weights[i]), 2);
        }

        noise *= Math.Pow(4 * (model.Blocks.AreAllBoxes ? Scalar.Epsilon<double>() : Scalar.Epsilon<T>()), 2);
        for (int j = 0; j < model.Dimension && hasObjective && rest is not null; j++)
        {
            noise += Math.Abs(4 * Scalar.Epsilon<T>() * (model.Smooth.Pull[j] + Math.Abs(model.Curvature[j] * x[j])) * direction[j]);
        }

        double length = decrement > 0 ? Search(x, y, decrement, Bend(hasObjective), hasObjective) : 0;
        if (!double.IsFinite(decrement + length))
        {
            return NewtonOutcome.Failed;
        }

        bool isNoise = decrement <= noise, isSettled = isNoise || (Math.Abs(length - 1) < 0.1 && decrement <= 1e-4 * movement);
        length = isNoise && decrement > 0 && length > 0.5 ? 1 : length;
        Vectors<double>.AddScaled(x, length, direction, x);
        if (!isSettled)
        {
            return NewtonOutcome.Moved;
        }

        // Taken from the small step and not from a new product A·x, the multipliers escape that product's rounding.
        for (int i = 0; i < model.Blocks.Rows; i++)
        {
            Forces[i] += stiffness[i] * imageMove[i];
        }

        return NewtonOutcome.Settled;
    }

    // The second derivative along the direction of all but the envelope.
    private double Bend(bool hasObjective)
    {
        Vectors<double>.Multiply(Damping, direction, gradient);
        if (hasObjective)
        {
            model.Smooth.Hessian.MultiplyAdd(direction, gradient, gradient);
        }

        return Math.Max(0, Vectors<double>.Dot(gradient, direction));
    }

    // The derivative along the direction rises from −decrement. Its root is bracketed, and found by secants, which are
    // exact as soon as two trials share its piece.
    [MethodImpl(LaneLoop.Hot)]
    private double Search(double[] x, double[] y, double decrement, double bend, bool hasObjective)
    {
        double low = 0, lowSlope = -decrement, high = double.PositiveInfinity, highSlope = 0, last = 0, lastSlope = lowSlope, t = 1;
        for (int trial = 0; trial < MostTrials; trial++)
        {
            Vectors<double>.AddScaled(image, t, imageMove, trialImage);
            bool isFinite = Resolve(trialImage, y, trialForces, hasObjective);
            Vectors<double>.AddScaled(trialForces, -1, Forces, trialForces);
            double slope = isFinite ? (bend * t) - decrement + Vectors<double>.Dot(trialForces, imageMove) : double.NaN;
            slope += hasObjective && rest is not null ? rest.Rise(x, t, direction) : 0;
            slope = double.IsFinite(slope) ? slope : double.MaxValue;
            if (Math.Abs(slope) <= 0.01 * decrement)
            {
                return t;
            }

            (low, lowSlope, high, highSlope) = slope < 0 ? (t, slope, high, highSlope) : (low, lowSlope, t, slope);
            if (high - low <= 1e-14 * low)
            {
                break;
            }

            double secant = t - (slope * (t - last) / (slope - lastSlope));
            (last, lastSlope) = (t, slope);
            t = double.IsInfinity(high) ? (secant > t ? Math.Min(secant, 1e3 * t) : 10 * t)
                : secant > low && secant < high && trial % 4 != 3 ? secant
                : low > 0 ? Math.Sqrt(low * high)
                : high * Math.Max(lowSlope / (lowSlope - highSlope), rest is null ? 0 : 1e-3);
        }

        return double.IsFinite(high) && high - low <= 1e-6 * low ? high : low;
    }

    private bool Resolve(double[] at, double[] y, double[] forces, bool hasObjective)
    {
        bool isFinite = model.Blocks.Resolve(at, y, Weights, Points, forces);
        Mask(forces, hasObjective);
        return isFinite;
    }

    private void Mask(double[] rows, bool hasObjective)
    {
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            if (!hasObjective && !block.IsConstraint)
            {
                block.Of(rows).Clear();
            }
        }
    }
}
