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
/// Newton's method on f(x) + envelope of φ at (A·x + y/weights) + ‖x − center‖²/2 in the norm of the regularization. With a
/// quadratic f and piecewise linear φ this is piecewise quadratic: each step solves exactly on the present active set, and a line
/// search makes it converge from anywhere. Without the objective it finds a point that is nearest to all the constraints.
/// </summary>
internal sealed class AugmentedLagrangian<T>(StackedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A step settles if it is this near a full one, and its decrement is this share of the way from the center.
    private const double FullStepRange = 0.1;
    private const double SettledShare = 1e-4;

    // The roundings that a row's product and its prox gather.
    private const double Roundings = 4;

    private readonly ProxJacobian<T> jacobian = new(model.Blocks);
    private readonly DifferenceHessian<T>? rest = model.NewtonKkt.Rest is null ? null : new(model);
    private readonly double[] gradient = model.NewColumns();
    private readonly double[] direction = model.NewColumns();
    private readonly double[] image = model.NewRows();
    private readonly double[] imageMove = model.NewRows();
    private readonly double[] trialImage = model.NewRows();
    private readonly double[] trialMultipliers = model.NewRows();
    private readonly double[] rowCurvatures = model.NewRows();

    public double[] Weights { get; } = model.NewRows();

    public double[] Regularization { get; } = model.NewColumns();

    /// <summary>The points of the proxes, as last evaluated.</summary>
    public double[] Points { get; } = model.NewRows();

    /// <summary>The multipliers after a step that settled.</summary>
    public double[] Multipliers { get; } = model.NewRows();

    /// <summary>Whether the last step knew the true curvature.</summary>
    public bool IsSeparable { get; private set; }

    /// <summary>About how many multiply-adds a step takes, with a line search of a few trials.</summary>
    public double StepCost
    {
        get
        {
            double differences = rest is null ? 0 : 5.0 * model.Dimension * (model.Dimension + model.Blocks.Rows);
            double products = (4 * model.Blocks.Map.Cost) + (2 * model.Smooth.Hessian.Cost) + (20.0 * model.Blocks.Rows);
            return differences + model.NewtonKkt.FactorCost + model.NewtonKkt.SolveCost + products;
        }
    }

    /// <summary>Makes the regularization a multiple of the identity in the equilibrated coordinates.</summary>
    public void Regularize(double factor)
    {
        Vectors<double>.Multiply(model.Equilibration.InverseColumnScales, model.Equilibration.InverseColumnScales, Regularization);
        Vectors<double>.Scale(factor, Regularization, Regularization);
    }

    /// <summary>Moves x by one step. Without multipliers there is no objective, and the center is x itself.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public NewtonOutcome Step(double[] x, double[] center, double[] y, bool hasObjective)
    {
        LinearOperator map = model.Blocks.Map;
        map.Multiply(x, image);
        if (!Resolve(image, y, Multipliers, hasObjective))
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
            model.NewtonKkt.Forget();
            if (!rest.Measure(x, model.NewtonKkt.Rest!))
            {
                return NewtonOutcome.Failed;
            }
        }

        double movement = 0;
        for (int j = 0; j < model.Dimension; j++)
        {
            gradient[j] += Regularization[j] * (x[j] - center[j]);
            movement += Regularization[j] * (x[j] - center[j]) * (x[j] - center[j]);
        }

        map.AddTransposed(Multipliers, gradient);
        IsSeparable = jacobian.Find(Weights, Points, Multipliers, rowCurvatures);
        Mask(rowCurvatures, hasObjective);
        model.NewtonKkt.Prepare(rowCurvatures, Regularization, hasObjective);
        Vectors<double>.Scale(-1, gradient, direction);
        model.NewtonKkt.Solve(direction);
        map.Multiply(direction, imageMove);

        double decrement = -Vectors<double>.Dot(gradient, direction), noise = 0;
        map.Multiply(x, trialImage, Entrywise.Absolute);
        for (int i = 0; i < model.Blocks.Rows; i++)
        {
            movement += (Multipliers[i] - y[i]) * (Multipliers[i] - y[i]) / Weights[i];
            noise += Multipliers[i] == 0 ? 0 : Weights[i] * Math.Pow(trialImage[i] + Math.Abs(Multipliers[i] / Weights[i]), 2);
        }

        noise *= Math.Pow(Roundings * (model.Blocks.AreAllBoxes ? Scalar.Epsilon<double>() : Scalar.Epsilon<T>()), 2);
        for (int j = 0; j < model.Dimension && hasObjective && rest is not null; j++)
        {
            double parts = model.Smooth.OriginGradient[j] + Math.Abs(model.Curvature[j] * x[j]);
            noise += Math.Abs(Roundings * Scalar.Epsilon<T>() * parts * direction[j]);
        }

        double length = decrement > 0 ? Search(x, y, decrement, CurvatureAlongDirection(hasObjective), hasObjective) : 0;
        if (!double.IsFinite(decrement + length))
        {
            return NewtonOutcome.Failed;
        }

        bool isNoise = decrement <= noise;
        bool isSettled = isNoise || (Math.Abs(length - 1) < FullStepRange && decrement <= SettledShare * movement);
        length = isNoise && decrement > 0 && length > 0.5 ? 1 : length;
        Vectors<double>.AddScaled(x, length, direction, x);
        if (!isSettled)
        {
            return NewtonOutcome.Moved;
        }

        // Taken from the small step and not from a new product A·x, the multipliers escape that product's rounding.
        for (int i = 0; i < model.Blocks.Rows; i++)
        {
            Multipliers[i] += rowCurvatures[i] * imageMove[i];
        }

        return NewtonOutcome.Settled;
    }

    // The second derivative along the direction of all but the envelope.
    private double CurvatureAlongDirection(bool hasObjective)
    {
        Vectors<double>.Multiply(Regularization, direction, gradient);
        if (hasObjective)
        {
            model.Smooth.Hessian.MultiplyAdd(direction, gradient, gradient);
        }

        return Math.Max(0, Vectors<double>.Dot(gradient, direction));
    }

    [MethodImpl(LaneLoop.Hot)]
    private double Search(double[] x, double[] y, double decrement, double curvature, bool hasObjective)
    {
        var search = new SlopeSearch(decrement, isPiecewiseLinear: rest is null);
        double slope;
        do
        {
            Vectors<double>.AddScaled(image, search.Step, imageMove, trialImage);
            bool isFinite = Resolve(trialImage, y, trialMultipliers, hasObjective);
            Vectors<double>.AddScaled(trialMultipliers, -1, Multipliers, trialMultipliers);
            slope = isFinite ? (curvature * search.Step) - decrement + Vectors<double>.Dot(trialMultipliers, imageMove) : double.NaN;
            slope += hasObjective && rest is not null ? rest.Rise(x, search.Step, direction) : 0;
        }
        while (search.Continues(slope));

        return search.Step;
    }

    private bool Resolve(double[] at, double[] y, double[] multipliers, bool hasObjective)
    {
        bool isFinite = model.Blocks.Resolve(at, y, Weights, Points, multipliers);
        Mask(multipliers, hasObjective);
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
