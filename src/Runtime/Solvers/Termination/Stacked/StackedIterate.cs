namespace Spingarn;

/// <summary>
/// What the first half of one ADMM step establishes from any x and multipliers: the gradient at x, and points z with
/// subgradients s ∈ ∂φ(z). Every answer and every certificate is one of these, however its x was reached.
/// </summary>
internal sealed class StackedIterate<T>(StackedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] spare = model.NewRows();
    private readonly double[] primaryMultipliers = model.NewColumns();
    private double outside;

    /// <summary>The answer: the point of the primary term if there is one, in the precision of T.</summary>
    public double[] X => Columns.X;

    public Columns Columns { get; } = new(model.Dimension)
    {
        OriginGradient = model.Smooth.OriginGradient,
        Curvature = model.Curvature,
        RootCurvature = model.RootCurvature,
        Scales = model.Equilibration.ColumnScales,
        InverseScales = model.Equilibration.InverseColumnScales,
    };

    /// <summary>A·x.</summary>
    public double[] Image { get; } = model.NewRows();

    public double[] Z { get; } = model.NewRows();

    public double[] S { get; } = model.NewRows();

    /// <summary>The reciprocals of the steps.</summary>
    public double[] Weights { get; private set; } = [];

    public double Objective { get; private set; }

    /// <summary>Σφ_i(A_i·x), without the constraints.</summary>
    public double Penalty { get; private set; }

    /// <summary>Whether every penalty has a value at A·x itself.</summary>
    public bool IsInDomains => outside == 0;

    /// <summary>Takes the iterate, and returns whether it is finite. The weights must stay as they are while it is in use.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Take(double[] x, double[] y, double[] weights, bool movesToPrimary = true)
    {
        Blocks<T> blocks = model.Blocks;
        int primary = movesToPrimary ? model.Evaluator.Terms.PrimaryProx : Pairing.None;
        Weights = weights;
        Padded.Copy(x, X);
        bool isFinite = primary == Pairing.None || TakePrimary(blocks.All[primary], y);
        if (typeof(T) != typeof(double))
        {
            Scalar.Widen(model.Smooth.Narrow(X), X);
        }

        blocks.Map.Multiply(X, Image);
        Objective = model.Smooth.Evaluate(X, Columns.Gradient);
        blocks.ResolveBoxes(Image, y, weights, Z, S);
        for (int k = 0; k < blocks.All.Length; k++)
        {
            if (k == primary)
            {
                X.AsSpan(0, model.Dimension).CopyTo(blocks.All[k].Of(Z));
                primaryMultipliers.AsSpan(0, model.Dimension).CopyTo(blocks.All[k].Of(S));
            }
            else if (!blocks.AreAllBoxes)
            {
                isFinite &= blocks.ResolveOther(blocks.All[k], weights, Z, S);
            }
        }

        (Penalty, outside) = blocks.HasPenalty && isFinite ? model.Evaluator.PenaltyOfAnswer(model.Smooth.Narrow(X)) : default;
        isFinite &= double.IsFinite(Objective) && !double.IsNaN(Penalty);
        Objective += Penalty;
        SumMultipliers();
        return isFinite;
    }

    /// <summary>The figures of a result. Where A·x is known to equal z, there are no distances to measure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SolveResult Figures(bool isExact)
    {
        (double consensus, double violation) = isExact ? (model.Blocks.Excused, model.Blocks.Excused) : Distances();
        return new()
        {
            Objective = Objective,
            ConstraintViolation = model.Blocks.AreAllBoxes
                ? violation
                : Math.Max(outside, model.Evaluator.Violation(model.Smooth.Narrow(X))),
            Stationarity = Stationarity(),
            Consensus = consensus,
        };
    }

    [MethodImpl(LaneLoop.Hot)]
    public double Stationarity()
    {
        double[] residuals = Columns.Residual, floors = Columns.Rounding;
        Vector<double> residual = default, floor = default, largest = default;
        for (int j = 0; j < residuals.Length; j += Padded.Width)
        {
            residual += residuals.Load(j) * residuals.Load(j);
            floor += floors.Load(j) * floors.Load(j);
            largest = Padded.Max(largest, Vector.Abs(residuals.Load(j)) + floors.Load(j));
        }

        return Padded.AreSafeToSquare(largest)
            ? Math.Sqrt(Scalar.Max(Vector.Sum(residual), Vector.Sum(floor)))
            : Math.Max(Vectors<double>.Norm(residuals), Vectors<double>.Norm(floors));
    }

    public double Consensus() => Distances().Consensus;

    // The largest distance from a block's image to its point, and to its bounds.
    [MethodImpl(LaneLoop.Hot)]
    private (double Consensus, double Violation) Distances()
    {
        Blocks<T> blocks = model.Blocks;
        double[] image = Image;
        double[] z = Z;
        double[] clipped = spare;
        double[] lower = blocks.Lower;
        double[] upper = blocks.Upper;
        Vector<double> misses = default, excesses = default, largest = default, furthest = default;
        for (int i = 0; i < image.Length; i += Padded.Width)
        {
            Vector<double> a = image.Load(i);
            Vector<double> inside = Padded.Min(upper.Load(i), Padded.Max(lower.Load(i), a));
            Vector<double> miss = Vector.Abs(a - z.Load(i));
            Vector<double> excess = Vector.Abs(a - inside);
            clipped.Store(i, inside);
            misses += miss * miss;
            excesses += excess * excess;
            largest = Padded.Max(largest, miss);
            furthest = Padded.Max(furthest, excess);
        }

        double consensus = blocks.Excused;
        double violation = blocks.Excused;
        if (blocks.All.Length == 1 && Padded.AreSafeToSquare(largest) && Padded.AreSafeToSquare(furthest))
        {
            return (Scalar.Max(consensus, Math.Sqrt(Vector.Sum(misses))), Scalar.Max(violation, Math.Sqrt(Vector.Sum(excesses))));
        }

        foreach (ref readonly Block<T> block in blocks.All)
        {
            consensus = Math.Max(consensus, Vectors<double>.Distance(block.Of(image), block.Of(z)));
            violation = Math.Max(violation, Vectors<double>.Distance(block.Of(image), block.Of(clipped)));
        }

        return (consensus, violation);
    }

    // The primary term's prox comes first, and everything else is taken at its point. So the tests are of the very x that is returned.
    [MethodImpl(LaneLoop.Hot)]
    private bool TakePrimary(in Block<T> block, double[] y)
    {
        X.AsSpan(0, block.Length).CopyTo(block.Of(Image));
        model.Blocks.ResolveBoxes(Image, y, Weights, Z, S);
        bool isFinite = model.Blocks.ResolveOther(block, Weights, Z, S);
        block.Of(Z).CopyTo(X);
        block.Of(S).CopyTo(primaryMultipliers);
        return isFinite;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SumMultipliers()
    {
        Blocks<T> blocks = model.Blocks;
        double[] gradient = Columns.Gradient, residual = Columns.Residual, sizes = Columns.MultiplierSizes, floor = Columns.Rounding;
        for (int j = 0; j < residual.Length; j += Padded.Width)
        {
            residual.Store(j, gradient.Load(j));
            sizes.Store(j, default);
        }

        blocks.Map.AddTransposed(S, residual, sizes);
        for (int j = 0; j < residual.Length; j += Padded.Width)
        {
            floor.Store(j, Scalar.Epsilon<T>() * sizes.Load(j));
        }

        if (!blocks.AreAllBoxes)
        {
            Array.Clear(spare);
            foreach (ref readonly Block<T> block in blocks.All)
            {
                for (int i = block.Offset; i < block.End && !block.IsBox; i++)
                {
                    spare[i] = Scalar.Epsilon<T>() * Z[i] * Weights[i];
                }
            }

            blocks.Map.AddTransposed(spare, floor, Entrywise.Absolute);
        }
    }
}
