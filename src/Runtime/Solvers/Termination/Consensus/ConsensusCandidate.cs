using static Spingarn.StopRules;

namespace Spingarn;

/// <summary>
/// A candidate of a problem without a mapped φ: an <see cref="Iterate{T}"/>, with a point for each term or each group of merged
/// φ.
/// </summary>
/// <param name="evaluator">The terms.</param>
/// <param name="probe">Measures the curvature.</param>
/// <param name="plan">The groups, or null if each term has its own point, as in Algorithm 5.</param>
internal sealed class ConsensusCandidate<T, TLanes>(Evaluator<T> evaluator, CurvatureProbe<T> probe, MergePlan<T>? plan)
    : Candidate<T>(evaluator, NewColumns(evaluator.Dimension))
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // Figures stay recent for this many iterations, and for a quarter of those before them.
    private const int RecentIterations = 4;
    private const int RecentDivisor = 4;

    // The points of constraints alone agree to their rounding within this many machine epsilons of their length.
    private const double AgreementRoundings = 64;

    // A miss of this many roundings of a prox's argument is no miss.
    private const double MissRoundings = 4;

    private readonly AlignedBuffer<T> rows = new((int)Row.Count, evaluator.Dimension);
    private readonly OriginWatch<T> origin = new(evaluator);
    private SolveOptions options = SolveOptions.Default;
    private IterateSums sums;
    private T[][]? shares;
    private double tolerance;
    private double? knownEpsilon;
    private double penaltySize;
    private double penaltyChange;
    private double violation;
    private double settledLength;
    private int measuredAt;
    private bool isLoaded;
    private bool isMeasured;
    private bool hasOriginGradient;

    private enum Row
    {
        OriginGradient,
        Spare,
        Input,
        Output,
        Count,
    }

    public Iterate<T> Iterate { get; private set; } = null!;

    public override ReadOnlySpan<T> Answer => Iterate.Answer;

    public override ReadOnlySpan<T> BasePoint => Iterate.Base;

    public override ReadOnlySpan<T> SharedSteps => Iterate.Steps;

    private TermList<T> Terms => Evaluator.Terms;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Start(SolveOptions options)
    {
        this.options = options;
        tolerance = options.RelativeTolerance<T>();
        HasObjective = !Terms.SmoothParts.IsEmpty || Terms.ConstraintCount < Terms.ProxParts.Length;
        measuredAt = 0;
        settledLength = 0;
        hasOriginGradient = false;
        origin.Start();
    }

    /// <summary>Takes a finite iterate, with its Σε_i if the method has worked that out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Take(Iterate<T> iterate, SolveAlgorithm source, double? epsilon = null)
    {
        Iterate = iterate;
        Source = source;
        IsFinite = true;
        knownEpsilon = epsilon;
        isLoaded = false;
        isMeasured = false;
        shares = null;
    }

    /// <summary>Says that the method has no finite iterate.</summary>
    public void Drop() => IsFinite = false;

    /// <inheritdoc cref="OriginWatch{T}.TakeOrigin"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> TakeOrigin() => hasOriginGradient && IsFinite ? origin.TakeOrigin(sums.Length, tolerance) : [];

    public override double Stationarity() => Iterate.Stationarity();

    public override double Consensus() => Iterate.Consensus();

    [MethodImpl(LaneLoop.Hot)]
    public override double Epsilon()
    {
        // The point of a single group is the base point.
        if (knownEpsilon is not null || Iterate.Count == 1)
        {
            return knownEpsilon ?? 0;
        }

        double epsilon = 0;
        for (int term = 0; term < Terms.Count; term++)
        {
            epsilon += Terms.ProxOf(term) is null ? 0 : EpsilonOf(term);
        }

        knownEpsilon = epsilon;
        return epsilon;
    }

    public override SolveProgress Progress(int iterations) => new()
    {
        Iterations = iterations,
        Objective = Evaluator.SmoothValue(Answer) + Evaluator.PenaltyOfAnswer(Answer).Value,
        Stationarity = Stationarity(),
        Consensus = Consensus(),
        Epsilon = Epsilon(),
    };

    // The first-order gap against the size of the objective's parts, which is never below the scale of the stop test.
    [MethodImpl(LaneLoop.Hot)]
    public override bool Screen(int iteration)
    {
        if (!hasOriginGradient)
        {
            Evaluator.OriginGradient(Of(Row.OriginGradient), Of(Row.Spare));
            Scalar.Widen<T>(Of(Row.OriginGradient), Columns.OriginGradient);
            hasOriginGradient = true;
        }

        sums = IterateSums.Of<T, TLanes>(Iterate, ref rows.Head((int)Row.OriginGradient));
        penaltySize = sums.Size > 0 ? 0 : MeasurePenaltySize();
        OriginScale = origin.ScaleIfVanished(Iterate, Of(Row.OriginGradient), sums, tolerance);
        double size = sums.Size + penaltySize;
        double gap = options.ConsensusTolerance is null ? sums.Disagreement : 0;
        if (options.StationarityTolerance is null)
        {
            gap += sums.Stationarity + (size > 0 ? sums.Rounding : 0);
        }

        return !HasObjective || OriginScale is not null || gap <= tolerance * size;
    }

    [MethodImpl(LaneLoop.Hot)]
    public override double? Prepare(int iteration)
    {
        if (isMeasured)
        {
            return null;
        }

        penaltyChange = 0;
        LoadColumns();
        bool isRecent = measuredAt > 0 && iteration < measuredAt + RecentIterations + (measuredAt / RecentDivisor);
        return isRecent ? 1 : double.PositiveInfinity;
    }

    [MethodImpl(LaneLoop.Hot)]
    public override bool Measure(int iteration)
    {
        measuredAt = iteration;
        (Objective, violation) = Evaluator.Figures(Answer, out double penalty);
        penaltyChange = Iterate.Count > 1 ? PenaltyChange<T>(penalty, PenaltyAtOwnPoints()) : 0;
        probe.Estimate(Iterate.Base, Of(Row.Spare));
        Scalar.Widen<T>(Of(Row.Spare), Columns.Curvature);
        Padded.SquareRoot(Columns.Curvature, Columns.RootCurvature);
        return isMeasured = !double.IsNaN(Objective + violation) && Vectors<T>.IsFinite(Of(Row.Spare));
    }

    [MethodImpl(LaneLoop.Hot)]
    public override RowSums MeasureRows(in ColumnSums columnSums, bool isAtFloor)
    {
        double miss = OriginScale is null ? Math.Max(Consensus(), violation) : 0;
        double excess = miss == 0 ? 0 : Ratio(miss, tolerance * Vectors<T>.Norm(Answer));
        return new(excess, sums.Disagreement + penaltyChange, penaltySize, Iterate.HiddenRounding);
    }

    [MethodImpl(LaneLoop.Hot)]
    public override double PriceMisses(in ColumnSums columnSums)
    {
        double price = penaltyChange;
        ReadOnlySpan<T> x = Iterate.Base, steps = Iterate.Steps;
        for (int i = 0; i < Iterate.Count && (plan is null || plan.Count > 1); i++)
        {
            ReadOnlySpan<T> point = Iterate.Point(i), subgradient = Iterate.Subgradient(i);
            for (int j = 0; j < x.Length; j++)
            {
                double multiplier = Math.Abs(subgradient[j].Widen());
                double rounding = MissRoundings * Scalar.Epsilon<T>() * (Math.Abs(point[j].Widen()) + (steps[j].Widen() * multiplier));
                double miss = Math.Max(0, Math.Abs((point[j] - x[j]).Widen()) - rounding);
                price += miss * (multiplier + Math.Abs(Columns.Gradient[j]) + (Columns.Curvature[j] * miss));
            }
        }

        return price;
    }

    public override void LagrangianDiagonal(double[] diagonal, bool hasKinks)
    {
        ReadOnlySpan<T> inverseSteps = Iterate.InverseSteps;
        for (int j = 0; j < inverseSteps.Length; j++)
        {
            diagonal[j] = Columns.Curvature[j] > 0 || !hasKinks ? Columns.Curvature[j] : inverseSteps[j].Widen();
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    public override bool LagrangianChange(double[] move, double[] change, bool hasKinks)
    {
        Span<T> shift = Of(Row.Spare), input = Of(Row.Input), output = Of(Row.Output);
        Scalar.Narrow(move, shift);
        Vectors<T>.AddScaled(Iterate.Base, T.One, shift, input);
        if (!Vectors<T>.IsFinite(input))
        {
            return false;
        }

        Evaluator.Gradient(input, output);
        Vectors<T>.AddScaled(output, T.NegativeOne, Iterate.Gradient, output);
        Scalar.Widen<T>(output, change);
        for (int i = 0; i < Iterate.Count && hasKinks; i++)
        {
            AddSubgradientChange(i, shift, change);
        }

        return true;
    }

    public override void CopyProx(int prox, Span<T> point, Span<T> inverseSteps)
    {
        Answer.CopyTo(point);
        Iterate.InverseSteps.CopyTo(inverseSteps);
    }

    [MethodImpl(LaneLoop.Hot)]
    public override Headway Record(double excess, double innerRounding)
    {
        if (!options.HasStopTest || !IsFinite)
        {
            return default;
        }

        // An x that still changes in the first half of its digits is getting somewhere, whatever its residuals.
        double epsilon = Scalar.Epsilon<T>();
        double rounding = sums.Rounding + innerRounding;
        double gap = sums.Stationarity + sums.Disagreement + rounding;
        bool isSettled = Math.Abs(sums.Length - settledLength) <= Math.Sqrt(epsilon) * settledLength;
        bool isAtFloor = OriginScale is not null || (isSettled && gap <= NoiseMargin * (rounding + (epsilon * sums.Size)));
        settledLength = isAtFloor ? settledLength : sums.Length;
        isAtFloor = isAtFloor && (HasObjective || Consensus() <= AgreementRoundings * epsilon * sums.Length);
        return new(isAtFloor, gap, sums.Residual);
    }

    [MethodImpl(LaneLoop.Hot)]
    public override bool Conclude(SolveStatus status, ReadOnlySpan<T> startOfRay, Span<T> answer, out SolveResult figures)
    {
        if (!IsFinite)
        {
            figures = default;
            return false;
        }

        ReadOnlySpan<T> point = startOfRay.IsEmpty ? Answer : startOfRay;
        if (status != SolveStatus.Converged)
        {
            (Objective, violation) = Evaluator.Figures(point, out _);
        }

        figures = new()
        {
            Objective = Objective,
            ConstraintViolation = violation,
            Stationarity = Math.Max(Stationarity(), status == SolveStatus.PrecisionLimit ? Columns.Absorbed<T>() : 0),
            Consensus = Consensus(),
            Epsilon = Epsilon(),
        };
        point.CopyTo(answer);
        return true;
    }

    public override void CopyMultipliers(int prox, Span<T> multipliers)
    {
        int term = 0;
        while (Terms.ProxPosition(term) != prox)
        {
            term++;
        }

        SubgradientOf(term).CopyTo(multipliers);
    }

    // Algorithm 5 gives every term a point of its own, and the point of the primary term is the answer.
    public override bool MayListSlice(int term) => plan is not null && term != Terms.PrimaryTerm;

    public override (T[] Point, TermCertificate Term) Explain(int term) =>
        (PointOf(term).ToArray(), new() { ProxSubgradient = Copies.Frozen(SubgradientOf(term)) });

    private static Columns NewColumns(int dimension)
    {
        double[] ones = Padded.New(dimension);
        ones.AsSpan(0, dimension).Fill(1);
        return new(dimension)
        {
            OriginGradient = Padded.New(dimension),
            Curvature = Padded.New(dimension),
            RootCurvature = Padded.New(dimension),
            Scales = ones,
            InverseScales = ones,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Of(Row row) => rows[(int)row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<T> PointOf(int term)
    {
        if (plan is null)
        {
            return Iterate.Point(term);
        }

        int prox = Terms.ProxPosition(term);
        return prox == Pairing.None ? Iterate.Base : Iterate.Point(plan.GroupOf(prox));
    }

    private ReadOnlySpan<T> SubgradientOf(int term)
    {
        if (plan is null)
        {
            return Iterate.Subgradient(term);
        }

        int prox = Terms.ProxPosition(term);
        if (prox == Pairing.None)
        {
            return new T[Evaluator.Dimension];
        }

        shares ??= new T[Terms.ProxParts.Length][];
        if (shares[prox] is null)
        {
            SubgradientSplit.Split(Evaluator, plan, plan.GroupOf(prox), Iterate, shares);
        }

        return shares[prox];
    }

    [MethodImpl(LaneLoop.Hot)]
    private double EpsilonOf(int term)
    {
        if (Terms.SmoothOf(term) is not ISmoothFunction<T> f)
        {
            return 0;
        }

        double value = Evaluator.Tangent(f, Iterate.Base, Of(Row.Spare));
        return Evaluator.Compare(f, Iterate.Base, value, Of(Row.Spare), PointOf(term)).Epsilon;
    }

    [MethodImpl(LaneLoop.Hot)]
    private void LoadColumns()
    {
        if (isLoaded)
        {
            return;
        }

        isLoaded = true;
        Iterate.SumMultipliers<TLanes>(ref rows.Head((int)Row.Input), ref rows.Head((int)Row.Output));
        Scalar.Widen<T>(Of(Row.Input), Columns.MultiplierSizes);
        Scalar.Widen<T>(Of(Row.Output), Columns.Rounding);
        Scalar.Widen<T>(Iterate.Base, Columns.X);
        Scalar.Widen<T>(Iterate.Gradient, Columns.Gradient);
        Scalar.Widen<T>(Iterate.Residual, Columns.Residual);
    }

    // The prox's argument moves with x. Whatever of that move its point does not follow goes into the subgradient.
    [MethodImpl(LaneLoop.Hot)]
    private void AddSubgradientChange(int i, ReadOnlySpan<T> shift, double[] change)
    {
        IProxFunction<T>? own = plan is null ? Terms.ProxOf(i) : null;
        if (plan is null ? own is null : plan.Members(i).IsEmpty)
        {
            return;
        }

        Span<T> input = Of(Row.Input), output = Of(Row.Output);
        ReadOnlySpan<T> point = Iterate.Point(i), subgradient = Iterate.Subgradient(i);
        ReadOnlySpan<T> steps = Iterate.Steps, inverseSteps = Iterate.InverseSteps;
        for (int j = 0; j < input.Length; j++)
        {
            input[j] = point[j] + ((steps[j] * subgradient[j]) + shift[j]);
        }

        own?.Prox(input, steps[0], output, Evaluator.Scratch);
        plan?.Prox(i, input, steps, output);
        for (int j = 0; j < input.Length; j++)
        {
            change[j] += (((input[j] - output[j]) * inverseSteps[j]) - subgradient[j]).Widen();
        }
    }

    // Penalties may be zero at x although their parts are not, as total variation is on a constant vector.
    private double MeasurePenaltySize()
    {
        ReadOnlySpan<T> x = Iterate.Base;
        Span<T> uneven = Of(Row.Spare);
        for (int j = 0; j < x.Length; j++)
        {
            uneven[j] = j % 2 == 0 ? x[j] : x[j] / (T.One + T.One);
        }

        double here = Math.Abs(Evaluator.Penalty(x));
        double nearby = Math.Abs(Evaluator.Penalty(uneven));
        return (double.IsFinite(here) ? here : 0) + (double.IsFinite(nearby) ? nearby : 0);
    }

    [MethodImpl(LaneLoop.Hot)]
    private double PenaltyAtOwnPoints()
    {
        double value = 0;
        for (int term = 0; term < Terms.Count; term++)
        {
            value += Terms.ProxOf(term) is { IsConstraint: false } phi ? phi.Value(PointOf(term), Evaluator.Scratch) : 0;
        }

        return value;
    }
}
