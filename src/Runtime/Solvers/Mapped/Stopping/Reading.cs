namespace Spingarn;

/// <summary>
/// What the first half of one ordinary step establishes from any x and multipliers: the gradient at x, and points z with
/// subgradients s ∈ ∂φ(z). Every answer and every certificate is one of these, however its x was reached.
/// </summary>
internal sealed class Reading<T>(MappedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] spare = model.NewRows();
    private readonly double[] primaryForces = model.NewColumns();
    private double outside;

    /// <summary>The answer: the point of the primary term if there is one, in the precision of T.</summary>
    public double[] X { get; } = model.NewColumns();

    public double[] Gradient { get; } = model.NewColumns();

    /// <summary>∇f(x) + A′s.</summary>
    public double[] Residual { get; } = model.NewColumns();

    /// <summary>|A|′|s|: the forces that cancel in the residual.</summary>
    public double[] Force { get; } = model.NewColumns();

    /// <summary>The rounding of the residual.</summary>
    public double[] Floor { get; } = model.NewColumns();

    /// <summary>A·x.</summary>
    public double[] Image { get; } = model.NewRows();

    public double[] Z { get; } = model.NewRows();

    public double[] S { get; } = model.NewRows();

    /// <summary>The reciprocals of the steps.</summary>
    public double[] Weights { get; private set; } = [];

    public double Objective { get; private set; }

    /// <summary>Σφ_i(A_i·x), without the constraints.</summary>
    public double Penalty { get; private set; }

    /// <summary>Takes the reading, and returns whether it is finite. The weights must stay as they are while it is in use.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Take(double[] x, double[] y, double[] weights, bool movesToPrimary = true)
    {
        (Blocks<T> blocks, int primary, Weights) = (model.Blocks, movesToPrimary ? model.Evaluator.Terms.PrimaryProx : Pairing.None, weights);
        Padded.Copy(x, X);
        bool isFinite = primary == Pairing.None || TakePrimary(blocks.All[primary], y);
        if (typeof(T) != typeof(double))
        {
            Scalar.Widen(model.Smooth.Narrow(X), X);
        }

        blocks.Map.Multiply(X, Image);
        Objective = model.Smooth.Evaluate(X, Gradient);
        blocks.ResolveBoxes(Image, y, weights, Z, S);
        for (int k = 0; k < blocks.All.Length; k++)
        {
            if (k == primary)
            {
                X.AsSpan(0, model.Dimension).CopyTo(blocks.All[k].Of(Z));
                primaryForces.AsSpan(0, model.Dimension).CopyTo(blocks.All[k].Of(S));
            }
            else if (!blocks.AreAllBoxes)
            {
                isFinite &= blocks.ResolveOther(blocks.All[k], weights, Z, S);
            }
        }

        (Penalty, outside) = blocks.HasPenalty && isFinite ? model.Evaluator.PenaltyOfAnswer(model.Smooth.Narrow(X)) : default;
        isFinite &= double.IsFinite(Objective) && !double.IsNaN(Penalty);
        Objective += Penalty;
        SumForces();
        return isFinite;
    }

    /// <summary>The figures of a result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SolveResult Result(SolveStatus status, int iterations)
    {
        (double consensus, double violation) = Distances();
        return new()
        {
            Status = status,
            Iterations = iterations,
            Objective = Objective,
            ConstraintViolation = model.Blocks.AreAllBoxes ? violation : Math.Max(outside, model.Evaluator.Violation(model.Smooth.Narrow(X))),
            Stationarity = Stationarity(),
            Consensus = consensus,
        };
    }

    [MethodImpl(LaneLoop.Hot)]
    public double Stationarity()
    {
        (double[] residuals, double[] floors) = (Residual, Floor);
        Vector<double> residual = default, floor = default, largest = default;
        for (int j = 0; j < residuals.Length; j += Padded.Width)
        {
            (residual, floor) = (residual + (residuals.Load(j) * residuals.Load(j)), floor + (floors.Load(j) * floors.Load(j)));
            largest = Padded.Max(largest, Vector.Abs(residuals.Load(j)) + floors.Load(j));
        }

        return Padded.AreSafeToSquare(largest) ? Math.Sqrt(Scalar.Max(Vector.Sum(residual), Vector.Sum(floor))) : Math.Max(Vectors<double>.Norm(residuals), Vectors<double>.Norm(floors));
    }

    public double Consensus() => Distances().Consensus;

    // The largest distance from a block's image to its point, and to its bounds.
    [MethodImpl(LaneLoop.Hot)]
    private (double Consensus, double Violation) Distances()
    {
        (Blocks<T> blocks, double[] image, double[] z, double[] clipped) = (model.Blocks, Image, Z, spare);
        (double[] lower, double[] upper) = (blocks.Lower, blocks.Upper);
        Vector<double> misses = default, excesses = default, largest = default, furthest = default;
        for (int i = 0; i < image.Length; i += Padded.Width)
        {
            Vector<double> a = image.Load(i), inside = Padded.Min(upper.Load(i), Padded.Max(lower.Load(i), a)), miss = Vector.Abs(a - z.Load(i)), excess = Vector.Abs(a - inside);
            clipped.Store(i, inside);
            (misses, excesses, largest, furthest) = (misses + (miss * miss), excesses + (excess * excess), Padded.Max(largest, miss), Padded.Max(furthest, excess));
        }

        (double consensus, double violation) = (blocks.Excused, blocks.Excused);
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
        block.Of(S).CopyTo(primaryForces);
        return isFinite;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SumForces()
    {
        Blocks<T> blocks = model.Blocks;
        (double[] gradient, double[] residual, double[] force, double[] floor) = (Gradient, Residual, Force, Floor);
        for (int j = 0; j < residual.Length; j += Padded.Width)
        {
            residual.Store(j, gradient.Load(j));
            force.Store(j, default);
        }

        blocks.Map.AddTransposed(S, residual, force);
        for (int j = 0; j < residual.Length; j += Padded.Width)
        {
            floor.Store(j, Scalar.Epsilon<T>() * force.Load(j));
        }

        if (!blocks.AreAllBoxes)
        {
            Array.Clear(spare);
            foreach (ref readonly Block<T> block in blocks.All)
            {
                for (int i = block.Offset; i < block.Offset + block.Length && !block.IsBox; i++)
                {
                    spare[i] = Scalar.Epsilon<T>() * Z[i] * Weights[i];
                }
            }

            blocks.Map.AddTransposed(spare, Floor, Entrywise.Absolute);
        }
    }
}
