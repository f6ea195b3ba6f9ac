using static Spingarn.StopRules;

namespace Spingarn;

/// <summary>
/// A candidate of a problem with a mapped φ: a <see cref="StackedIterate{T}"/>. It remembers the best point that it has held.
/// </summary>
internal sealed class StackedCandidate<T> : Candidate<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>ADMM takes at most this many steps between two candidates.</summary>
    public const int LongestPause = 32;

    // Curvature changes by less than this between two looks, so an excess above it needs no fresh estimate to be rejected.
    private const double StaleExcess = 1e3;

    // Below this share of a step from the origin, x no longer sets the scale of the primal error.
    private const double LeastLengthShare = 1e-3;

    private readonly StackedModel<T> model;
    private readonly RowMisses<T> misses;
    private readonly ProxRecheck<T> recheck;
    private readonly Proposal best;
    private readonly Proposal snapped;
    private readonly double[] moved;
    private readonly double[] movedImage;
    private readonly double[] movedPoints;
    private readonly double[] movedMultipliers;
    private Proposal last;
    private SolveOptions options = SolveOptions.Default;
    private BackwardError? doubt;
    private double length;
    private double leastLength;
    private double longest;
    private double largestMultiplier;
    private bool isMeasured;
    private bool hasMisses;

    public StackedCandidate(StackedModel<T> model)
        : this(model, new StackedIterate<T>(model))
    {
    }

    private StackedCandidate(StackedModel<T> model, StackedIterate<T> iterate)
        : base(model.Evaluator, iterate.Columns)
    {
        this.model = model;
        Iterate = iterate;
        misses = new(model, iterate);
        recheck = new(model);
        best = new(model.NewColumns(), model.NewRows(), model.NewRows());
        snapped = new(model.NewColumns(), model.NewRows(), []);
        moved = model.NewColumns();
        movedImage = model.NewRows();
        movedPoints = model.NewRows();
        movedMultipliers = model.NewRows();
    }

    public StackedIterate<T> Iterate { get; }

    /// <summary>The error of the last point that was judged.</summary>
    public BackwardError Error { get; private set; }

    /// <summary>Whether anything has been proposed in this solve.</summary>
    public bool HasHeldPoint { get; private set; }

    /// <summary>The least error so far.</summary>
    public BackwardError LeastError { get; private set; }

    public override bool MayHideRounding => !(model.Blocks.AreAllBoxes && model.Smooth.IsQuadratic);

    public override bool KeepsBestPoint => true;

    public override ReadOnlySpan<T> Answer => model.Smooth.Narrow(Iterate.X);

    public override ReadOnlySpan<T> BasePoint => Answer;

    private SolveAlgorithm BestSource { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(SolveOptions options)
    {
        this.options = options;
        HasObjective = model.HasObjective;
        LeastError = BackwardError.NotFinite;
        IsFinite = false;
        HasHeldPoint = false;
        leastLength = 0;
        longest = 0;
        largestMultiplier = 0;
    }

    /// <summary>Takes the length of a step from the origin under this penalty parameter as a scale, for a solution that has none.</summary>
    public void ExpectSteps(double rho)
    {
        double step = Padded.LargestProduct(model.Smooth.OriginGradient, model.Equilibration.ColumnScales) / rho;
        longest = Math.Max(longest, step);
        leastLength = LeastLengthShare * step;
    }

    /// <summary>
    /// Becomes the iterate of a point and its multipliers. All three vectors must stay as they are until it has been judged.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Take(double[] x, double[] y, double[] weights, SolveAlgorithm source)
    {
        last = new(x, y, weights);
        Source = source;
        HasHeldPoint = true;
        return Become(last);
    }

    /// <summary>Becomes the best point again, and returns false if none was finite.</summary>
    public bool Restore()
    {
        Source = LeastError == BackwardError.NotFinite ? Source : BestSource;
        return LeastError != BackwardError.NotFinite && Become(best);
    }

    /// <summary>The error of an iterate as it is. Moving to the primary term's point would mix one part into the other.</summary>
    public BackwardError Inspect(double[] x, double[] y, double[] weights)
    {
        hasMisses = false;
        return Iterate.Take(x, y, weights, movesToPrimary: false) ? doubt ?? MeasureError() : BackwardError.NotFinite;
    }

    public override double Stationarity() => Iterate.Stationarity();

    public override double Consensus() => Iterate.Consensus();

    public override SolveProgress Progress(int iterations) =>
        new() { Iterations = iterations, Objective = Objective, Stationarity = Stationarity(), Consensus = Consensus() };

    // Its figures are at hand, and the steps are steered by them.
    public override bool Screen(int iteration) => true;

    public override double? Prepare(int iteration) => isMeasured ? null : StaleExcess;

    public override bool Measure(int iteration)
    {
        model.EstimateCurvature(Iterate.X, byCoordinate: false);
        return isMeasured = true;
    }

    [MethodImpl(LaneLoop.Hot)]
    public override RowSums MeasureRows(in ColumnSums sums, bool isAtFloor)
    {
        length = sums.Longest;
        hasMisses = true;
        return misses.Judge(length, options.RelativeTolerance<T>(), isAtFloor);
    }

    [MethodImpl(LaneLoop.Hot)]
    public override double PriceMisses(in ColumnSums sums)
    {
        double bound = misses.BoundPrice(sums.Steepest);
        return bound <= AllowedGap(Objective, options.RelativeTolerance<T>()) ? bound : misses.Price(sums);
    }

    // Each doubt is stated as the error that makes the method take the steps that would settle it.
    public override bool SurvivesRecheck(in ColumnSums sums)
    {
        if (model.Blocks.AreAllBoxes)
        {
            return true;
        }

        if (!recheck.ConfirmsFlat(Iterate))
        {
            doubt = new(Primal: 0, Dual: 1);
            return false;
        }

        if (sums.Longest == 0 && !recheck.ConfirmsOrigin(Iterate))
        {
            doubt = new(Primal: 1, Dual: 0);
            return false;
        }

        return true;
    }

    public override double? BoundDecrement(double[] magnitudes) =>
        model.Condensed is { IsDefinite: true } form ? form.BoundDecrement(magnitudes) : null;

    public override void LagrangianDiagonal(double[] diagonal, bool hasKinks)
    {
        System.Numerics.Tensors.TensorPrimitives.Sqrt<double>(Iterate.Weights, movedImage);
        if (!hasKinks)
        {
            ClearSingleEntryRows(movedImage);
        }

        model.Curvature.AsSpan().CopyTo(diagonal);
        model.Blocks.Map.AddTransposed(movedImage, diagonal, Entrywise.Squared);
        for (int j = 0; j < model.Dimension && hasKinks; j++)
        {
            diagonal[j] = diagonal[j] > 0 ? diagonal[j] : Columns.InverseScales[j] * Columns.InverseScales[j];
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    public override bool LagrangianChange(double[] move, double[] change, bool hasKinks)
    {
        if (model.Smooth.IsQuadratic)
        {
            Array.Clear(change);
            model.Smooth.Hessian.MultiplyAdd(move, change, change);
        }
        else
        {
            Vectors<double>.AddScaled(Iterate.X, 1, move, moved);
            model.Smooth.Evaluate(moved, change);
            Vectors<double>.AddScaled(change, -1, Columns.Gradient, change);
        }

        model.Blocks.Map.Multiply(move, movedImage);
        if (!hasKinks)
        {
            Vectors<double>.Multiply(movedImage, Iterate.Weights, movedImage);
            ClearSingleEntryRows(movedImage);
            model.Blocks.Map.AddTransposed(movedImage, change);
            return true;
        }

        // From z and s, a prox gives z and s again.
        Vectors<double>.AddScaled(movedImage, 1, Iterate.Z, movedImage);
        bool isFinite = model.Blocks.Resolve(movedImage, Iterate.S, Iterate.Weights, movedPoints, movedMultipliers);
        Vectors<double>.AddScaled(movedMultipliers, -1, Iterate.S, movedMultipliers);
        model.Blocks.Map.AddTransposed(movedMultipliers, change);
        return isFinite;
    }

    public override void CopyProx(int prox, Span<T> point, Span<T> inverseSteps)
    {
        ref readonly Block<T> block = ref model.Blocks.All[prox];
        Scalar.Narrow(block.Of(Iterate.Z), point);
        Scalar.Narrow(block.Of(Iterate.Weights), inverseSteps);
    }

    [MethodImpl(LaneLoop.Hot)]
    public override Headway Record(double excess, double innerRounding)
    {
        Error = IsFinite ? doubt ?? MeasureError() : BackwardError.NotFinite;
        if (!(Error.Largest < double.PositiveInfinity))
        {
            Error = BackwardError.NotFinite;
            return default;
        }

        // Without a stop test the caller has asked for the last iterate.
        if (Error.Largest <= LeastError.Largest || !options.HasStopTest)
        {
            LeastError = Error;
            BestSource = Source;
            last.X.AsSpan().CopyTo(best.X);
            last.Y.AsSpan().CopyTo(best.Y);
            last.Weights.AsSpan().CopyTo(best.Weights);
        }

        return new(LeastError.Largest <= Scalar.Cancellation<T>(), excess, Error.Largest, LongestPause);
    }

    public override bool SnapToZero()
    {
        Equilibration<T> equilibration = model.Equilibration;
        longest = Math.Max(longest, length);
        double multiplier = Math.Max(Padded.LargestProduct(last.Y, equilibration.RowScales), equilibration.Curvature * length);
        largestMultiplier = Math.Max(largestMultiplier, multiplier);
        double negligible = Negligible<T>(options.RelativeTolerance<T>());
        bool movesX = Padded.DropSmall(last.X, equilibration.InverseColumnScales, negligible * longest, snapped.X);
        bool movesY = Padded.DropSmall(last.Y, equilibration.RowScales, negligible * largestMultiplier, snapped.Y);
        BackwardError? ownDoubt = doubt;
        bool isOther = (movesX || movesY) && Become(snapped with { Weights = last.Weights });
        doubt = ownDoubt;
        return isOther;
    }

    [MethodImpl(LaneLoop.Hot)]
    public override bool Conclude(SolveStatus status, ReadOnlySpan<T> startOfRay, Span<T> answer, out SolveResult figures)
    {
        bool hasPoint = status == SolveStatus.Converged || (startOfRay.IsEmpty ? Restore() : TakeStartOfRay(startOfRay));
        figures = hasPoint ? Iterate.Figures(isExact: hasMisses && misses.AreZero && model.Blocks.AreAllBoxes) : default;
        if (hasPoint)
        {
            Scalar.Narrow(Iterate.X, answer);
        }

        return hasPoint;
    }

    public override void CopyMultipliers(int prox, Span<T> multipliers) => Scalar.Narrow(model.Blocks.All[prox].Of(Iterate.S), multipliers);

    public override bool MayListSlice(int term) => true;

    public override (T[] Point, TermCertificate Term) Explain(int term)
    {
        int prox = Evaluator.Terms.ProxPosition(term);
        if (prox == Pairing.None)
        {
            int n = model.Dimension;
            return (Answer.ToArray(), new() { Steps = [.. Enumerable.Repeat(1.0, n)], ProxSubgradient = [.. new double[n]] });
        }

        Block<T> block = model.Blocks.All[prox];
        T[] point = new T[block.Length], steps = new T[block.Length];
        Scalar.Narrow(block.Of(Iterate.Z), point.AsSpan());
        Blocks<T>.Steps(block, Iterate.Weights, steps);
        if (block.IsBox && model.Blocks.Excused > 0)
        {
            // A row that was excused still gets a point inside its bounds.
            block.Function.Prox([.. point], T.One, point, Evaluator.Scratch);
        }

        return (point, new() { Steps = Copies.Frozen<T>(steps), ProxSubgradient = [.. block.Of(Iterate.S)] });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Become(in Proposal proposal)
    {
        IsFinite = Iterate.Take(proposal.X, proposal.Y, proposal.Weights);
        Objective = Iterate.Objective;
        isMeasured = model.Smooth.IsQuadratic;
        hasMisses = false;
        doubt = null;
        return IsFinite;
    }

    private void ClearSingleEntryRows(double[] rows)
    {
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            for (int i = block.Offset; i < block.End; i++)
            {
                bool hasOneEntry = block.Map is null || model.Blocks.Entries?.ColumnsOf(i).Length == 1;
                rows[i] = hasOneEntry ? 0 : rows[i];
            }
        }
    }

    private bool TakeStartOfRay(ReadOnlySpan<T> start)
    {
        Scalar.Widen(start, snapped.X);
        Array.Clear(snapped.Y);
        return Become(snapped with { Weights = last.Weights });
    }

    [MethodImpl(LaneLoop.Hot)]
    private BackwardError MeasureError()
    {
        if (!hasMisses)
        {
            length = Padded.LargestProduct(Iterate.X, Columns.InverseScales);
            misses.Measure(length);
        }

        return new(misses.RelativeTo(Math.Max(length, leastLength)), HasObjective ? DualError() : 0);
    }

    [MethodImpl(LaneLoop.Hot)]
    private double DualError()
    {
        Columns columns = Columns;
        Vector<double> largestPart = default, largestResidual = default;
        for (int j = 0; j < columns.X.Length; j += Padded.Width)
        {
            Vector<double> ofSmooth = columns.OriginGradient.Load(j) + Vector.Abs(columns.Gradient.Load(j));
            Vector<double> parts = ofSmooth + Vector.Abs(columns.Curvature.Load(j) * columns.X.Load(j)) + columns.MultiplierSizes.Load(j);
            Vector<double> beyondNoise = Vector.Abs(columns.Residual.Load(j)) - (NoiseMargin * columns.Rounding.Load(j));
            largestPart = Padded.Max(largestPart, columns.Scales.Load(j) * parts);
            largestResidual = Padded.Max(largestResidual, columns.Scales.Load(j) * beyondNoise);
        }

        return Ratio(largestResidual.Largest(), largestPart.Largest());
    }

    private readonly record struct Proposal(double[] X, double[] Y, double[] Weights);
}
