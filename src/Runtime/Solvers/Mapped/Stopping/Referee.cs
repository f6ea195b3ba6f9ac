namespace Spingarn;

/// <summary>Takes the reading of every point that the iterations offer, keeps the best, and says when to stop.</summary>
internal sealed class Referee<T>(MappedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly MappedStopTest<T> test = new(model);
    private readonly double[] bestX = model.NewColumns();
    private readonly double[] bestY = model.NewRows();
    private readonly double[] bestWeights = model.NewRows();
    private readonly double[] cleanX = model.NewColumns();
    private readonly double[] cleanY = model.NewRows();
    private SolveOptions options = SolveOptions.Default;
    private double longest;
    private double strongest;
    private double leastExcess;
    private int improvedAt;
    private int passesAtFloor;

    public Reading<T> Reading { get; } = new(model);

    /// <summary>The verdict on the last point that was offered.</summary>
    public Verdict Last { get; private set; }

    /// <summary>The verdict with the least backward error.</summary>
    public Verdict Best { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(SolveOptions options)
    {
        (this.options, Best, longest, strongest, leastExcess, improvedAt, passesAtFloor) = (options, Verdict.NotFinite, 0, 0, double.PositiveInfinity, 0, 0);
        test.LeastLength = 0;
    }

    /// <summary>Takes the length of a step from the origin under this common weight as a scale, for a solution that has none.</summary>
    public void ExpectSteps(double rho)
    {
        double step = Padded.LargestProduct(model.Smooth.Pull, model.Scaling.Units) / rho;
        (longest, test.LeastLength) = (Math.Max(longest, step), 1e-3 * step);
    }

    /// <summary>Converged, PrecisionLimit, or null to go on.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public SolveStatus? Offer(double[] x, double[] y, double[] weights, int iteration)
    {
        Last = Judge(x, y, weights);
        if (options.Progress is not null && Last != Verdict.NotFinite)
        {
            options.Progress.Report(new() { Iterations = iteration, Objective = Reading.Objective, Stationarity = Reading.Stationarity(), Consensus = Reading.Consensus() });
        }

        return Last.IsMet && options.HasStopTest ? SolveStatus.Converged : Weigh(x, y, weights, iteration);
    }

    /// <summary>The residuals of an iterate as it is. Moving to the primary term's point would mix one into the other.</summary>
    public Verdict Inspect(double[] x, double[] y, double[] weights) =>
        Reading.Take(x, y, weights, movesToPrimary: false) ? test.Judge(Reading, options) : Verdict.NotFinite;

    /// <summary>Takes the reading of the best point again, and returns false if none was finite.</summary>
    public bool Restore() => Best != Verdict.NotFinite && Reading.Take(bestX, bestY, bestWeights);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Verdict Judge(double[] x, double[] y, double[] weights)
    {
        if (!Reading.Take(x, y, weights))
        {
            return Verdict.NotFinite;
        }

        Verdict verdict = test.Judge(Reading, options);
        if (verdict.Excess < 1e3 && !model.Smooth.IsQuadratic)
        {
            // Measuring costs evaluations. An old curvature may reject a point; only a fresh one may accept it.
            model.Estimate(Reading.X, byCoordinate: false);
            verdict = test.Judge(Reading, options);
        }

        return verdict;
    }

    [MethodImpl(LaneLoop.Hot)]
    private SolveStatus? Weigh(double[] x, double[] y, double[] weights, int iteration)
    {
        if (Last == Verdict.NotFinite)
        {
            return null;
        }

        // Without a stop test the caller has asked for the last iterate.
        if (Last.Error <= Best.Error || !options.HasStopTest)
        {
            Best = Last;
            x.AsSpan().CopyTo(bestX);
            y.AsSpan().CopyTo(bestY);
            weights.AsSpan().CopyTo(bestWeights);
        }

        if (!options.HasStopTest)
        {
            return null;
        }

        bool isAtFloor = Last.Error <= Scalar.Cancellation<T>();
        if ((isAtFloor && test.Judge(Reading, options, isAtFloor).IsMet && ++passesAtFloor > 1) || (Clean(x, y) && Judge(cleanX, cleanY, weights).IsMet))
        {
            return SolveStatus.Converged;
        }

        if (Best.Error > Scalar.Cancellation<T>() || Last.Excess < 0.75 * leastExcess)
        {
            (leastExcess, improvedAt) = (Best.Error > Scalar.Cancellation<T>() ? double.PositiveInfinity : Last.Excess, iteration);
        }

        return Tolerances.HasStalled(iteration, improvedAt + 32) ? SolveStatus.PrecisionLimit : null;
    }

    // Where a solution is zero, every scale shrinks with the residuals and no relative test is met. So entries that have
    // become negligible are tried as exact zeros. That is only another point: it must pass the same test.
    private bool Clean(double[] x, double[] y)
    {
        Scaling<T> scaling = model.Scaling;
        longest = Math.Max(longest, test.Length);
        strongest = Math.Max(strongest, Math.Max(Padded.LargestProduct(y, scaling.RowUnits), scaling.Curvature * test.Length));
        double negligible = Tolerances.Negligible<T>(options.RelativeTolerance<T>());
        return Padded.DropSmall(x, scaling.InverseUnits, negligible * longest, cleanX) | Padded.DropSmall(y, scaling.RowUnits, negligible * strongest, cleanY);
    }
}
