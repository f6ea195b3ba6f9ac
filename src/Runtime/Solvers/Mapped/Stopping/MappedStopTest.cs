namespace Spingarn;

/// <summary>Decides whether a reading is a solution: the test of <see cref="StopTest{T, TLanes}"/>, with rows in the place of points. docs/maps.md states it.</summary>
internal sealed class MappedStopTest<T>(MappedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Keeps 0/0 out of the ratios.
    private const double Tiny = 1e-300;
    private const double BoundRounding = 1e-13;

    private readonly SecondOpinion<T> secondOpinion = new(model);
    private readonly double[] misses = model.NewRows();
    private readonly double[] magnitudes = model.NewRows();
    private readonly double[] bends = model.NewColumns();
    private MappedInnerRounding<T>? inner;

    /// <summary>The largest entry of the last x, in equilibrated units.</summary>
    public double Length { get; private set; }

    /// <summary>The length below which x no longer sets the scale of <see cref="Verdict.Primal"/>. It has no part in whether the test is met.</summary>
    public double LeastLength { get; set; }

    /// <param name="reading">A finite reading.</param>
    /// <param name="options">The tolerances.</param>
    /// <param name="isAtFloor">Whether the residuals have reached their rounding.</param>
    [MethodImpl(LaneLoop.Hot)]
    public Verdict Judge(Reading<T> reading, SolveOptions options, bool isAtFloor = false)
    {
        double tolerance = options.RelativeTolerance<T>();
        ColumnSums sums = ColumnSums.Of(model, reading);
        Length = sums.Longest;
        (double disagreement, double rowExcess) = JudgeRows(reading, tolerance);
        double size = Scalar.Min(sums.Pulled, sums.Curved);
        if (isAtFloor && Vectors<double>.LargestMagnitude(model.Smooth.Pull) == 0)
        {
            // The origin minimizes such an f, so no slope hides in the rounding of its gradient.
            size = Math.Max(size, sums.Curved);
        }

        if (model.Blocks.HasPenalty)
        {
            (double penaltySize, double change) = JudgePenalties(reading, isAtFloor);
            (size, disagreement) = (size + penaltySize, disagreement + change);
        }

        // At the floor, the gap need only be a few roundings of the objective's parts.
        double scale = Tolerances.Scale(reading.Objective, size, tolerance, isAtFloor: false);
        scale = isAtFloor ? Math.Max(scale, Math.Min(1, Tolerances.Share<T>(tolerance)) * Tolerances.Scale(reading.Objective, size, tolerance, isAtFloor)) : scale;
        double gap = (options.StationarityTolerance is null ? sums.Stationarity + (size > 0 ? sums.Rounding : 0) : 0)
            + (options.ConsensusTolerance is null ? disagreement : 0);
        double typicalForce = Scalar.Max(sums.Steepest, size / (sums.Length + Tiny));
        double excess = Math.Max(
            options.ConsensusTolerance is double delta ? Ratio(reading.Consensus(), delta) : rowExcess,
            options.StationarityTolerance is double rho ? Ratio(Math.Max(reading.Stationarity(), Absorbed(reading)), rho) : model.HasObjective ? Imbalance(reading, tolerance, scale, typicalForce) : 0);
        excess = Math.Max(excess, model.HasObjective ? Ratio(gap, tolerance * scale) : 0);
        if (excess <= 1 && !model.Blocks.AreAllBoxes)
        {
            // Each verdict asks for the steps that would settle the doubt.
            if (!secondOpinion.ConfirmsFlat(reading))
            {
                return new(1 / tolerance, Primal: 0, Dual: 1);
            }

            if (Length == 0 && !secondOpinion.ConfirmsOrigin(reading))
            {
                return new(1 / tolerance, Primal: 1, Dual: 0);
            }
        }

        // Rounding inside a function leaves a reading that looks exact, so that the solve ends at the precision limit.
        if (model.HasObjective && !(model.Blocks.AreAllBoxes && model.Smooth.IsQuadratic))
        {
            inner ??= new(model);
            excess = excess <= 1 && !inner.IsResolved(reading, options, Scalar.Min(sums.Pulled, sums.Curved)) ? 1 / tolerance : excess;
        }

        return !double.IsFinite(sums.Stationarity + disagreement + size) || double.IsNaN(excess) ? Verdict.NotFinite
            : excess <= 1 && options.HasStopTest ? new(excess, 0, 0)
            : new(excess, Primal(reading), model.HasObjective ? Dual(reading) : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Ratio(double value, double allowed) => value / (allowed + Tiny);

    private double Absorbed(Reading<T> reading)
    {
        Vectors<double>.Multiply(model.Curvature, reading.X, bends);
        return Residuals.Absorption<T>() * Vectors<double>.Norm(bends);
    }

    // Each row must agree with its point to the tolerance of its own parts. One whose parts are all near zero borrows a
    // small share of the others' size.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Disagreement, double Excess) JudgeRows(Reading<T> reading, double tolerance)
    {
        (double disagreement, bool isExact) = MeasureMisses(reading);
        double excess = isExact ? 0 : RowExcess(reading, tolerance, null);
        if (excess > tolerance || model.Blocks.HasPenalty)
        {
            model.Blocks.Map.Multiply(reading.X, magnitudes, Entrywise.Absolute);
            excess = RowExcess(reading, tolerance, magnitudes);
        }

        return (disagreement, excess / tolerance);
    }

    [MethodImpl(LaneLoop.Hot)]
    private (double Disagreement, bool IsExact) MeasureMisses(Reading<T> reading)
    {
        (double[] image, double[] z, double[] s, double[] found) = (reading.Image, reading.Z, reading.S, misses);
        Vector<double> disagreement = default, total = default;
        bool hasRounding = !model.Blocks.AreAllBoxes;
        for (int i = 0; i < found.Length; i += Padded.Width)
        {
            Vector<double> force = Vector.Abs(s.Load(i)), miss = Vector.Abs(image.Load(i) - z.Load(i));
            if (hasRounding)
            {
                // At the origin, and on a row of zeros, nothing has any size, and a prox's own rounding must not count against it.
                Vector<long> isSizeless = Vector.Equals(Length * model.Scaling.InverseRowUnits.Load(i), default) & ~model.Blocks.IsBounded(i);
                miss = Vector.ConditionalSelect(isSizeless, Padded.Max(default, miss - (4 * Scalar.Epsilon<T>() * force / reading.Weights.Load(i))), miss);
            }

            found.Store(i, miss);
            disagreement += force * miss;
            total += miss;
        }

        return (Vector.Sum(disagreement), total == default);
    }

    [MethodImpl(LaneLoop.Hot)]
    private double Primal(Reading<T> reading)
    {
        double[] inverseUnits = model.Scaling.InverseRowUnits;
        Vector<double> unitless = default;
        for (int i = 0; i < misses.Length; i += Padded.Width)
        {
            unitless += Vector.ConditionalSelect(Vector.Equals(inverseUnits.Load(i), default), misses.Load(i), default);
        }

        return unitless != default ? 1 : Ratio(Padded.LargestProduct(misses, inverseUnits), Math.Max(Padded.LargestProduct(reading.Z, inverseUnits), Math.Max(Length, LeastLength)));
    }

    [MethodImpl(LaneLoop.Hot)]
    private double Dual(Reading<T> reading)
    {
        Vector<double> strongest = default, unbalanced = default;
        for (int j = 0; j < reading.X.Length; j += Padded.Width)
        {
            Vector<double> parts = model.Smooth.Pull.Load(j) + Vector.Abs(reading.Gradient.Load(j)) + Vector.Abs(model.Curvature.Load(j) * reading.X.Load(j)) + reading.Force.Load(j);
            strongest = Padded.Max(strongest, model.Scaling.Units.Load(j) * parts);
            unbalanced = Padded.Max(unbalanced, model.Scaling.Units.Load(j) * (Vector.Abs(reading.Residual.Load(j)) - (Tolerances.NoiseMargin * reading.Floor.Load(j))));
        }

        return Ratio(unbalanced.Largest(), strongest.Largest());
    }

    [MethodImpl(LaneLoop.Hot)]
    private double RowExcess(Reading<T> reading, double tolerance, double[]? parts)
    {
        // The others may be in unrelated units, so a bound borrows no more than the rounding of a linear solve.
        double share = Tolerances.Share<T>(tolerance);
        Vector<double> usual = new(share * Length), ofBound = new(Scalar.Min(share, BoundRounding / tolerance) * Length);
        Vector<double> excess = default;
        for (int i = 0; i < misses.Length; i += Padded.Width)
        {
            Vector<double> borrowed = Vector.ConditionalSelect(model.Blocks.IsBounded(i), ofBound, usual);
            Vector<double> size = (parts?.Load(i) ?? default) + Vector.Abs(reading.Z.Load(i)) + (borrowed * model.Scaling.RowUnits.Load(i));
            excess = Padded.Max(excess, misses.Load(i) / (size + new Vector<double>(Tiny)));
        }

        return excess.Largest();
    }

    // The size of the penalties' parts, and how much higher they are at A·x than at their own points.
    [MethodImpl(LaneLoop.Hot)]
    private (double Size, double Change) JudgePenalties(Reading<T> reading, bool isAtFloor)
    {
        double size = 0;
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            for (int i = block.Offset; i < block.Offset + block.Length && !block.IsConstraint; i++)
            {
                size += Math.Abs(reading.S[i]) * magnitudes[i];
            }
        }

        // A perfect fit has no value and may have no subgradient, although its parts are large.
        double own = model.Blocks.Penalty(reading.Z), nearby = isAtFloor ? Math.Abs(model.Blocks.Penalty(reading.Z, 0.5) - own) : 0;
        return (Math.Max(size, double.IsFinite(nearby) ? nearby : 0), Tolerances.PenaltyChange<T>(reading.Penalty, own));
    }

    // The gap says nothing about a coordinate that is still near zero. So each residual must be small beside the forces
    // that cancel in it. Multipliers far above the objective's own forces, which barely feasible problems have, count
    // for only a small share.
    [MethodImpl(LaneLoop.Hot)]
    private double Imbalance(Reading<T> reading, double tolerance, double scale, double typicalForce)
    {
        double share = Tolerances.Share<T>(tolerance);
        (double[] forces, double[] gradient, double[] residual, double[] curvature, double[] inverseUnits) = (reading.Force, reading.Gradient, reading.Residual, model.Curvature, model.Scaling.InverseUnits);
        Vector<double> worst = default;
        for (int j = 0; j < forces.Length; j += Padded.Width)
        {
            Vector<double> force = forces.Load(j), typical = typicalForce * inverseUnits.Load(j);
            Vector<double> felt = Vector.Abs(gradient.Load(j)) + Vector.SquareRoot(scale * curvature.Load(j));
            Vector<double> borrowed = Vector.ConditionalSelect(Vector.Equals(felt, default), typical, default);
            Vector<double> allowed = felt + Padded.Min(force, typical) + (share * (force + borrowed));
            worst = Padded.Max(worst, Vector.Abs(residual.Load(j)) / (allowed + new Vector<double>(Tiny)));
        }

        return worst.Largest() / tolerance;
    }
}
