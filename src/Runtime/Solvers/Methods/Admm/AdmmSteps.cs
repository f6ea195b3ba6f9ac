namespace Spingarn;

/// <summary>
/// The paper's partial inverse method on the subspace V = {(x, A·x)}, in the norm of the penalty parameters R:
/// <code>
///   z = prox(A·x + y/R),   s = y + R·(A·x − z)                  the resolvent
///   x −= K⁻¹·(∇f(x) + A′·(s + R·(A·x − z))),   y = s             the projections onto V and its complement
/// </code>
/// A quadratic f is in K and so is exact. Any other takes a forward step, as in Algorithm 5. Anderson extrapolation is only
/// ever a trial, which a guard may reject.
/// </summary>
internal sealed class AdmmSteps<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Each retreat at least doubles the regularization, so this many cover all the digits of a double.
    private const int MostRetreats = 60;

    // The k-th extrapolation is at most a million times the longest step over k^1.1, so that all of them together undo a finite
    // amount of what the plain steps gain. It may always be ten times the last step. The factors are of squared lengths.
    private const double FirstReach = 1e12;
    private const double ReachDecay = 2.2;
    private const double StepReach = 100;

    // The passes of a step over its vectors cost about this many multiply-adds an entry.
    private const double CostPerEntry = 10;

    // Beyond the cache, the memory of an extrapolation costs more than the step does. Where Newton steps will follow
    // anyway, over-relaxation takes its place, with the factor that is usual for ADMM.
    private const int LargestAlwaysExtrapolated = 8192;
    private const double Relaxation = 1.6;

    private readonly StackedModel<T> model;
    private readonly PenaltyParameters<T> penalty;
    private readonly IExtrapolation<double> anderson = Extrapolation.Widest();
    private readonly Linearization<T> rest;
    private readonly double[] move;
    private readonly double[] image;
    private readonly double[] points;
    private readonly double[] multipliers;
    private readonly int half;

    // A sample is the weighted change of x and of the prox's argument, and then the x and y that the step leads to.
    private double[] accepted = [];
    private double[] trial = [];
    private double[] mixed = [];
    private bool isRelaxed;
    private double acceptedSize;
    private double firstSize;
    private bool hasSample;
    private bool isExtrapolated;
    private bool isPlain;
    private int extrapolations;
    private int retreats;

    public AdmmSteps(StackedModel<T> model, PenaltyParameters<T> penalty)
    {
        this.model = model;
        this.penalty = penalty;
        rest = new(model, penalty);
        X = model.NewColumns();
        move = model.NewColumns();
        Y = model.NewRows();
        image = model.NewRows();
        points = model.NewRows();
        multipliers = model.NewRows();
        half = X.Length + Y.Length;
        if (half <= LargestAlwaysExtrapolated)
        {
            MakeRoom();
        }

        Cost = model.AdmmKkt.SolveCost + (3 * model.Blocks.Map.Cost) + model.Smooth.Hessian.Cost + (CostPerEntry * half);
    }

    /// <summary>Where the next step starts.</summary>
    public double[] X { get; }

    /// <inheritdoc cref="X"/>
    public double[] Y { get; }

    /// <summary>About how many multiply-adds a step takes.</summary>
    public double Cost { get; }

    public void Start(SolveOptions options)
    {
        isPlain = options.Method == Method.Plain;
        extrapolations = 0;
        retreats = 0;
        firstSize = 0;
        hasSample = false;
        isRelaxed = half > LargestAlwaysExtrapolated && model.Smooth.IsQuadratic && model.TakesNewtonSteps && model.Blocks.AreAllSeparable;
        if (!isRelaxed)
        {
            MakeRoom();
        }

        if (!model.Smooth.IsQuadratic)
        {
            rest.Start(isPlain ? model.Smooth.RestLipschitz() / (options.Sigma * options.Sigma) : null, options.Sigma);
        }

        Reweigh();
    }

    /// <summary>Goes on from the end of the last accepted step with penalty parameters that have changed.</summary>
    public void Reweigh()
    {
        Settle();
        penalty.Apply();
        anderson.Clear();
        hasSample = false;
    }

    /// <summary>The end of the last accepted step, which no extrapolation has touched.</summary>
    public void Latest(double[] x, double[] y)
    {
        (hasSample ? accepted.AsSpan(half, X.Length) : X).CopyTo(x);
        (hasSample ? accepted.AsSpan(half + X.Length) : Y).CopyTo(y);
    }

    /// <summary>Runs one step, and returns a status only if it cannot go on.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public SolveStatus? Step(int iteration)
    {
        if (isRelaxed)
        {
            return Relax(isPlain ? 1 : Relaxation) ? null : SolveStatus.NumericalFailure;
        }

        double size = Evaluate();
        bool fits = model.Smooth.IsQuadratic || rest.Fits(X);
        if (isExtrapolated && !(size <= acceptedSize && fits))
        {
            anderson.Clear();
            Settle();
            return null;
        }

        if (!fits || !double.IsFinite(size))
        {
            if (isPlain || model.Smooth.IsQuadratic || ++retreats > MostRetreats || !rest.Retreat(X, Y))
            {
                return isPlain && double.IsFinite(size) ? SolveStatus.LipschitzViolated : SolveStatus.NumericalFailure;
            }

            hasSample = false;
            Reweigh();
            return null;
        }

        if (hasSample && !isPlain)
        {
            anderson.Add(ref accepted[0], ref trial[0], size);
        }

        bool isLoosened = !model.Smooth.IsQuadratic && rest.Accept(X, Y, iteration, mayLoosen: !isPlain);
        (accepted, trial) = (trial, accepted);
        acceptedSize = size;
        hasSample = true;
        retreats = isExtrapolated ? retreats : Math.Max(0, retreats - 1);
        firstSize = Math.Max(firstSize, size);
        Settle();
        if (isLoosened)
        {
            Reweigh();
        }
        else if (anderson.Count > 0)
        {
            Extrapolate();
        }

        return null;
    }

    private void Settle()
    {
        Latest(X, Y);
        isExtrapolated = false;
    }

    private void MakeRoom()
    {
        if (mixed.Length == 0)
        {
            accepted = new double[2 * half];
            trial = new double[2 * half];
            mixed = new double[half];
            anderson.Shape(half, half, 2 * half);
        }
    }

    // Writes the next y, and leaves the opposite of the change of x in the move, and A·x − z in the points if it is wanted.
    [MethodImpl(LaneLoop.Hot)]
    private bool Project(double relaxation, double[] nextY, int offset, bool keepsMisses)
    {
        Blocks<T> blocks = model.Blocks;
        double[] r = penalty.Rows;
        double[] y = Y;
        double[] image = this.image;
        blocks.Map.Multiply(X, image);
        if (!blocks.AreAllBoxes && !blocks.Resolve(image, y, r, points, multipliers))
        {
            return false;
        }

        // Bounds are resolved in this same pass: a large problem's time goes to moving its vectors.
        for (int i = 0; i < image.Length; i += Padded.Width)
        {
            Vector<double> z, s;
            if (blocks.AreAllBoxes)
            {
                s = Blocks<T>.Bound(image.Load(i), y.Load(i), r.Load(i), blocks.Lower.Load(i), blocks.Upper.Load(i), out z);
            }
            else
            {
                s = multipliers.Load(i);
                z = points.Load(i);
            }

            Vector<double> miss = image.Load(i) - z;
            image.Store(i, s + (r.Load(i) * miss));
            nextY.Store(offset + i, s + ((relaxation - 1) * (s - y.Load(i))));
            if (keepsMisses)
            {
                points.Store(i, miss);
            }
        }

        model.Smooth.Gradient(X, move, rest.Gradient);
        blocks.Map.AddTransposed(image, move);
        model.AdmmKkt.Solve(move);
        return true;
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool Relax(double relaxation)
    {
        if (!Project(relaxation, Y, 0, keepsMisses: false))
        {
            return false;
        }

        Vector<double> nothing = default;
        for (int j = 0; j < move.Length; j += Padded.Width)
        {
            X.Store(j, X.Load(j) - (relaxation * move.Load(j)));
            nothing += 0 * move.Load(j);
        }

        return nothing == default;
    }

    // Returns the squared length of the step, in the norm in which plain steps only ever get shorter.
    [MethodImpl(LaneLoop.Hot)]
    private double Evaluate()
    {
        double[] r = penalty.Rows;
        int columns = X.Length;
        if (!Project(1, trial, half + columns, keepsMisses: true))
        {
            return double.NaN;
        }

        model.Blocks.Map.Multiply(move, image);
        Vector<double> size = default;
        for (int j = 0; j < columns; j += Padded.Width)
        {
            Vector<double> change = Vector.SquareRoot(penalty.Regularization.Load(j)) * move.Load(j);
            trial.Store(j, -change);
            trial.Store(half + j, X.Load(j) - move.Load(j));
            size += change * change;
        }

        for (int i = 0; i < image.Length; i += Padded.Width)
        {
            Vector<double> change = Vector.SquareRoot(r.Load(i)) * (points.Load(i) - image.Load(i));
            trial.Store(columns + i, change);
            size += change * change;
        }

        return Vector.Sum(size);
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Extrapolate()
    {
        anderson.Extrapolate(ref accepted[0], ref mixed[0]);
        Vector<double> jump = default, length = default;
        for (int j = 0; j < X.Length; j += Padded.Width)
        {
            Vector<double> change = mixed.Load(j) - X.Load(j);
            Vector<double> inverseScale = model.Equilibration.InverseColumnScales.Load(j);
            Vector<double> weight = penalty.Regularization.Load(j) + (penalty.Rho * inverseScale * inverseScale);
            jump += weight * change * change;
            length += weight * X.Load(j) * X.Load(j);
        }

        for (int i = 0; i < Y.Length; i += Padded.Width)
        {
            Vector<double> change = mixed.Load(X.Length + i) - Y.Load(i);
            jump += change * change / penalty.Rows.Load(i);
            length += Y.Load(i) * Y.Load(i) / penalty.Rows.Load(i);
        }

        // Where steps all have one length, as far out on a bounded gradient, a jump beyond the point's own size would pass the guard.
        double summable = FirstReach * firstSize / Math.Pow(extrapolations + 1, ReachDecay);
        double most = Math.Min(summable, Vector.Sum(length) + (StepReach * acceptedSize));
        if (Vector.Sum(jump) <= most)
        {
            mixed.AsSpan(0, X.Length).CopyTo(X);
            mixed.AsSpan(X.Length).CopyTo(Y);
            isExtrapolated = true;
            extrapolations++;
        }
        else
        {
            anderson.Clear();
        }
    }
}
