namespace Spingarn;

/// <summary>
/// The penalty parameters R of the rows, and the regularization of x, in the ADMM steps. They change seldom, since each change
/// is a factorization.
/// </summary>
internal sealed class PenaltyParameters<T>(StackedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Equalities are always active and free rows never are, so they get more weight and next to none.
    private const double EqualityFactor = 1e3;
    private const double FreeFactor = 1e-6;

    // Keeps K definite when P is singular and A has a null space.
    private const double LeastRegularization = 1e-6;

    // The multiplier of a bound is exact whatever its step. After polishing, a long one keeps the rounding of A·x out of it.
    private const double PolishedFactor = 1e-4;

    // ρ changes by at most this factor at a time, and stays near enough to the first for K to keep some digits.
    private const double MostChange = 100;
    private const double MostDrift = 1e12;

    // At the first of these steps, and at every doubling, a change by the small factor is worth its factorization. In between only
    // nearly the largest change is, and after the last of these steps none, so that the changes thin out and ADMM converges.
    private const int FirstRebalance = 8;
    private const int LastUrgentRebalance = 1000;
    private const double SmallChange = 5;
    private const double UrgentChange = 90;

    // Without curvature ρ is a power of this, so that similar vectors share a factor.
    private const double RhoGrid = 16;

    // Other solvers' files write infinity as 1e20.
    private const double LargestBound = 1e19;

    private readonly double[] rest = model.NewColumns();
    private long nextRebalance;

    /// <summary>ρ, the common factor of R.</summary>
    public double Rho { get; private set; }

    /// <summary>The common factor that a cold start takes.</summary>
    public double First { get; private set; }

    /// <summary>R.</summary>
    public double[] Rows { get; } = model.NewRows();

    /// <summary>R for the candidate of a polisher.</summary>
    public double[] Polished { get; } = model.NewRows();

    public double[] Regularization { get; } = model.NewColumns();

    /// <summary>The part of the regularization that stands for the curvature of the smooth terms that are not quadratic.</summary>
    public double[] Rest => rest;

    /// <summary>The first common factor. With a Hessian it depends on the matrices alone, so new vectors need no new factor.</summary>
    public void Start(bool isWarm)
    {
        Equilibration<T> equilibration = model.Equilibration;
        double guess = equilibration.Curvature > 0 ? equilibration.Curvature : FromVectors();
        Rho = isWarm && guess <= MostChange * First && First <= MostChange * guess ? Rho : guess;
        First = guess;
        nextRebalance = FirstRebalance;
        Array.Clear(rest);
    }

    /// <summary>Takes the present diagonal of the Hessian for the curvature of the rest, or else one Lipschitz constant.</summary>
    public void ShapeRest(double? lipschitz)
    {
        for (int j = 0; j < model.Dimension; j++)
        {
            double inverseScale = model.Equilibration.InverseColumnScales[j];
            double least = LeastRegularization * Rho * inverseScale * inverseScale;
            rest[j] = lipschitz ?? Math.Max(model.Curvature[j] - model.Smooth.Hessian.Diagonal[j], least);
        }
    }

    /// <summary>Moves the common factor toward the one at which both residuals are equally large, and says whether it did.</summary>
    public bool Rebalance(in BackwardError error, int step)
    {
        double leastChange = step < LastUrgentRebalance ? UrgentChange : double.PositiveInfinity;
        if (step >= nextRebalance)
        {
            leastChange = SmallChange;
            nextRebalance = 2L * step;
        }

        double floor = Scalar.Epsilon<T>();
        double change = Math.Clamp(Math.Sqrt((error.Primal + floor) / (error.Dual + floor)), 1 / MostChange, MostChange);

        // ρ passes the rounding of A·x on to the multipliers, so once the rows hold to that rounding it may fall freely.
        double least = error.Primal > Scalar.Cancellation<T>() ? LeastRho() : 0;
        double next = Math.Clamp(Math.Max(Rho * change, least), First / MostDrift, First * MostDrift);
        if (!model.HasObjective || !(next > leastChange * Rho || Rho > leastChange * next))
        {
            return false;
        }

        Rho = next;
        return true;
    }

    /// <summary>Works out R, and factors K if they are not the last ones.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Apply()
    {
        Blocks<T> blocks = model.Blocks;
        Equilibration<T> equilibration = model.Equilibration;
        double equality = model.AdmmKkt.Kind == LinearSolverKind.ConjugateGradient ? 1 : EqualityFactor;
        double regularization = model.Condensed is { IsDefinite: true } ? LeastRegularization * LeastRegularization : LeastRegularization;
        Vectors<double>.Scale(Rho, equilibration.Shape, Rows);
        Rows.AsSpan().CopyTo(Polished);
        foreach (ref readonly Block<T> block in blocks.All)
        {
            for (int i = block.Offset; i < block.End && block.IsBox; i++)
            {
                Polished[i] *= PolishedFactor;
                bool isFree = double.IsInfinity(blocks.Lower[i]) && double.IsInfinity(blocks.Upper[i]);
                if (equilibration.RowScales[i] != 0 && (isFree || blocks.Lower[i] == blocks.Upper[i]))
                {
                    Rows[i] *= isFree ? FreeFactor : equality;
                }
            }
        }

        for (int j = 0; j < model.Dimension; j++)
        {
            double inverseScale = equilibration.InverseColumnScales[j];
            Regularization[j] = rest[j] + (regularization * Rho * inverseScale * inverseScale);
        }

        model.AdmmKkt.Prepare(Rows, Regularization);
    }

    /// <summary>Sets only <see cref="Polished"/>, for a problem of boxes whose ADMM steps may never be needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ApplyPolished() =>
        Vectors<double>.Scale(PolishedFactor * model.Equilibration.Curvature, model.Equilibration.Shape, Polished);

    // Below the regularization that stands for curvature, a smaller ρ no longer shortens the dual residual. Without this floor,
    // the long way from a far start would drive ρ down for good.
    private double LeastRho()
    {
        double sum = 0;
        for (int j = 0; j < model.Dimension && !model.Smooth.IsQuadratic; j++)
        {
            sum += rest[j] * model.Equilibration.ColumnScales[j] * model.Equilibration.ColumnScales[j];
        }

        return sum / model.Dimension;
    }

    // The ratio of the costs to the bounds.
    private double FromVectors()
    {
        double sum = 0, count = 0, cost = Padded.LargestProduct(model.Smooth.OriginGradient, model.Equilibration.ColumnScales);
        for (int i = 0; i < 2 * model.Blocks.Rows; i++)
        {
            double[] side = i % 2 == 0 ? model.Blocks.Lower : model.Blocks.Upper;
            double bound = Math.Abs(side[i / 2]) * model.Equilibration.InverseRowScales[i / 2];
            if (bound is > 0 and < LargestBound)
            {
                sum += Math.ILogB(bound);
                count++;
            }
        }

        double costExponent = cost > 0 ? Math.Log2(cost) : 0;
        double boundExponent = count > 0 ? sum / count : 0;
        return Math.Pow(RhoGrid, Math.Round((costExponent - boundExponent) / Math.Log2(RhoGrid)));
    }
}
