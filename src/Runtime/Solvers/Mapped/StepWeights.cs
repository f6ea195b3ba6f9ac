namespace Spingarn;

/// <summary>The weights R of the rows, and the damping of x, in the ordinary steps. They change seldom, since each change is a factorization.</summary>
internal sealed class StepWeights<T>(MappedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Equalities are always active and free rows never are, so they get more weight and next to none.
    private const double EqualityFactor = 1e3;
    private const double FreeFactor = 1e-6;

    // Keeps K definite when P is singular and A has a null space.
    private const double LeastDamping = 1e-6;

    // The multiplier of a bound is exact whatever its step. After a finish a long one keeps the rounding of A·x out of it.
    private const double FinishedFactor = 1e-4;

    private const double MostChange = 100;
    private const double MostDrift = 1e12;

    private readonly double[] rest = model.NewColumns();

    /// <summary>The common factor of the weights.</summary>
    public double Rho { get; private set; }

    /// <summary>The common factor that a cold start takes.</summary>
    public double First { get; private set; }

    /// <summary>R.</summary>
    public double[] Rows { get; } = model.NewRows();

    /// <summary>The weights for the reading of a finished point.</summary>
    public double[] Finished { get; } = model.NewRows();

    public double[] Damping { get; } = model.NewColumns();

    /// <summary>The part of the damping that stands for the curvature of the smooth terms that are not quadratic.</summary>
    public double[] Rest => rest;

    /// <summary>The first common factor. With a Hessian it depends on the matrices alone, so new vectors need no new factor.</summary>
    public void Start(bool isWarm)
    {
        Scaling<T> scaling = model.Scaling;
        double guess = scaling.Curvature > 0 ? scaling.Curvature : FromVectors();
        Rho = isWarm && guess <= MostChange * First && First <= MostChange * guess ? Rho : guess;
        First = guess;
        Array.Clear(rest);
    }

    /// <summary>Takes the present diagonal of the Hessian for the curvature of the rest, or else one Lipschitz constant.</summary>
    public void ShapeRest(double? lipschitz)
    {
        for (int j = 0; j < model.Dimension; j++)
        {
            double least = LeastDamping * Rho * model.Scaling.InverseUnits[j] * model.Scaling.InverseUnits[j];
            rest[j] = lipschitz ?? Math.Max(model.Curvature[j] - model.Smooth.Hessian.Diagonal[j], least);
        }
    }

    /// <summary>Moves the common factor toward the one at which both residuals are equally large, and says whether it did.</summary>
    public bool Balance(in Verdict verdict, double leastChange)
    {
        double floor = Scalar.Epsilon<T>(), change = Math.Clamp(Math.Sqrt((verdict.Primal + floor) / (verdict.Dual + floor)), 1 / MostChange, MostChange);
        double next = Math.Clamp(Rho * change, First / MostDrift, First * MostDrift);
        if (!model.HasObjective || !(next > leastChange * Rho || Rho > leastChange * next))
        {
            return false;
        }

        Rho = next;
        return true;
    }

    /// <summary>Works out the weights, and factors K if they are not the last ones.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Apply()
    {
        (Blocks<T> blocks, Scaling<T> scaling) = (model.Blocks, model.Scaling);
        double equality = model.Steady is IterativeSystem ? 1 : EqualityFactor, damping = model.Condensed is { IsDefinite: true } ? LeastDamping * LeastDamping : LeastDamping;
        Vectors<double>.Scale(Rho, scaling.Shape, Rows);
        Rows.AsSpan().CopyTo(Finished);
        foreach (ref readonly Block<T> block in blocks.All)
        {
            for (int i = block.Offset; i < block.Offset + block.Length && block.IsBox; i++)
            {
                Finished[i] *= FinishedFactor;
                Rows[i] *= scaling.RowUnits[i] == 0 ? 1 : blocks.Lower[i] == blocks.Upper[i] ? equality : double.IsInfinity(blocks.Lower[i]) && double.IsInfinity(blocks.Upper[i]) ? FreeFactor : 1;
            }
        }

        for (int j = 0; j < model.Dimension; j++)
        {
            Damping[j] = rest[j] + (damping * Rho * scaling.InverseUnits[j] * scaling.InverseUnits[j]);
        }

        model.Steady.Prepare(Rows, Damping);
    }

    /// <summary>Sets only <see cref="Finished"/>, for a problem of boxes whose ordinary steps may never be needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ApplyFinished() => Vectors<double>.Scale(FinishedFactor * model.Scaling.Curvature, model.Scaling.Shape, Finished);

    // The ratio of the costs to the bounds, to a power of 16 so that similar vectors share a factor.
    private double FromVectors()
    {
        double sum = 0, count = 0, cost = Padded.LargestProduct(model.Smooth.Pull, model.Scaling.Units);
        for (int i = 0; i < 2 * model.Blocks.Rows; i++)
        {
            double bound = Math.Abs((i % 2 == 0 ? model.Blocks.Lower : model.Blocks.Upper)[i / 2]) * model.Scaling.InverseRowUnits[i / 2];
            (sum, count) = bound is > 0 and < 1e19 ? (sum + Math.ILogB(bound), count + 1) : (sum, count);
        }

        return Math.Pow(16, Math.Round(((cost > 0 ? Math.Log2(cost) : 0) - (count > 0 ? sum / count : 0)) / 4));
    }
}
