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
        x.AsSpan().CopyTo(X);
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

        Penalty = blocks.HasPenalty && isFinite ? model.Evaluator.Penalty(model.Smooth.Narrow(X)) : 0;
        isFinite &= double.IsFinite(Objective) && !double.IsNaN(Penalty);
        Objective += Penalty;
        SumForces();
        return isFinite;
    }

    /// <summary>The figures of a result.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public SolveResult Result(SolveStatus status, int iterations)
    {
        Blocks<T> blocks = model.Blocks;
        double violation = blocks.AreAllBoxes ? 0 : model.Evaluator.Violation(model.Smooth.Narrow(X));
        if (blocks.AreAllBoxes)
        {
            for (int i = 0; i < spare.Length; i += Padded.Width)
            {
                spare.Store(i, Padded.Min(blocks.Upper.Load(i), Padded.Max(blocks.Lower.Load(i), Image.Load(i))));
            }

            violation = Math.Max(blocks.Excused, FromImage(spare));
        }

        return new()
        {
            Status = status,
            Iterations = iterations,
            Objective = Objective,
            ConstraintViolation = violation,
            Stationarity = Stationarity(),
            Consensus = Consensus(),
        };
    }

    public double Stationarity() => Math.Max(Vectors<double>.Norm(Residual), Vectors<double>.Norm(Floor));

    public double Consensus() => Math.Max(model.Blocks.Excused, FromImage(Z));

    // The largest distance between a block's image and its part of these points.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double FromImage(double[] points)
    {
        ReadOnlySpan<Block<T>> blocks = model.Blocks.All;
        double largest = blocks.Length == 1 ? Vectors<double>.Distance(Image, points) : 0;
        for (int k = 0; k < blocks.Length && blocks.Length > 1; k++)
        {
            largest = Math.Max(largest, Vectors<double>.Distance(blocks[k].Of(Image), blocks[k].Of(points)));
        }

        return largest;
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
        Gradient.AsSpan().CopyTo(Residual);
        Force.AsSpan().Clear();
        blocks.Map.AddTransposed(S, Residual);
        blocks.Map.AddTransposed(S, Force, Entrywise.Absolute);
        Vectors<double>.Scale(Scalar.Epsilon<T>(), Force, Floor);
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
