namespace Spingarn;

/// <summary>Decides whether a reading is a solution: the test of <see cref="StopTest{T, TLanes}"/>, with rows in the place of points. docs/maps.md states it.</summary>
internal sealed class MappedStopTest<T>(MappedModel<T> model)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Keeps 0/0 out of the ratios.
    private const double Tiny = 1e-300;

    private readonly double[] misses = model.NewRows();
    private readonly double[] magnitudes = model.NewRows();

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
        (Scaling<T> scaling, double tolerance) = (model.Scaling, options.RelativeTolerance<T>());
        (double[] xs, double[] gradient, double[] residual, double[] floor) = (reading.X, reading.Gradient, reading.Residual, reading.Floor);

        // Far along a flat valley, the rounding of the gradient hides its slope. The curvature stands for that.
        Vector<double> stationarity = default, rounding = default, pulled = default, curved = default, longest = default, lengths = default;
        Vector<double> steepest = default, strongest = default, unbalanced = default;
        for (int j = 0; j < xs.Length; j += Padded.Width)
        {
            Vector<double> x = Vector.Abs(xs.Load(j)), g = Vector.Abs(gradient.Load(j)), r = Vector.Abs(residual.Load(j)), unit = scaling.Units.Load(j);
            Vector<double> pull = model.Smooth.Pull.Load(j) + g, bend = model.Curvature.Load(j) * x, length = x * scaling.InverseUnits.Load(j);
            (stationarity, rounding) = (stationarity + (r * x), rounding + ((floor.Load(j) + (Scalar.Epsilon<T>() / 2 * bend)) * x));
            (pulled, curved) = (pulled + (pull * x), curved + ((g + g + bend) * x));
            (longest, lengths) = (Padded.Max(longest, length), lengths + length);
            steepest = Padded.Max(steepest, unit * g);
            strongest = Padded.Max(strongest, unit * (pull + bend + reading.Force.Load(j)));
            unbalanced = Padded.Max(unbalanced, unit * (r - (Tolerances.NoiseMargin * floor.Load(j))));
        }

        Length = longest.Largest();
        (double disagreement, double primal, double rowExcess) = JudgeRows(reading, tolerance);
        double size = Math.Min(Vector.Sum(pulled), Vector.Sum(curved));
        if (isAtFloor && Vectors<double>.LargestMagnitude(model.Smooth.Pull) == 0)
        {
            // The origin minimizes such an f, so no slope hides in the rounding of its gradient.
            size = Math.Max(size, Vector.Sum(curved));
        }

        if (model.Blocks.HasPenalty)
        {
            (double penaltySize, double change) = JudgePenalties(reading, isAtFloor);
            (size, disagreement) = (size + penaltySize, disagreement + change);
        }

        // At the floor, the gap need only be a few roundings of the objective's parts.
        double scale = Tolerances.Scale(reading.Objective, size, tolerance, isAtFloor: false);
        scale = isAtFloor ? Math.Max(scale, Math.Min(1, Tolerances.Share<T>(tolerance)) * Tolerances.Scale(reading.Objective, size, tolerance, isAtFloor)) : scale;
        double gap = (options.StationarityTolerance is null ? Vector.Sum(stationarity) + (size > 0 ? Vector.Sum(rounding) : 0) : 0)
            + (options.ConsensusTolerance is null ? disagreement : 0);
        double typicalForce = Math.Max(steepest.Largest(), size / (Vector.Sum(lengths) + Tiny));
        double excess = Math.Max(
            options.ConsensusTolerance is double delta ? Ratio(reading.Consensus(), delta) : rowExcess,
            options.StationarityTolerance is double rho ? Ratio(reading.Stationarity(), rho) : model.HasObjective ? Imbalance(reading, tolerance, scale, typicalForce) : 0);
        excess = Math.Max(excess, model.HasObjective ? Ratio(gap, tolerance * scale) : 0);
        return double.IsFinite(Vector.Sum(stationarity) + disagreement + size) && !double.IsNaN(excess)
            ? new(excess, primal, model.HasObjective ? Ratio(unbalanced.Largest(), strongest.Largest()) : 0)
            : Verdict.NotFinite;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Ratio(double value, double allowed) => value / (allowed + Tiny);

    // Each row must agree with its point to the tolerance of its own parts. One whose parts are all near zero borrows a
    // small share of the others' size.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Disagreement, double Primal, double Excess) JudgeRows(Reading<T> reading, double tolerance)
    {
        Scaling<T> scaling = model.Scaling;
        Vector<double> disagreement = default, worst = default, largest = default, unitless = default;
        bool hasRounding = !model.Blocks.AreAllBoxes;
        for (int i = 0; i < misses.Length; i += Padded.Width)
        {
            Vector<double> z = reading.Z.Load(i), s = Vector.Abs(reading.S.Load(i)), miss = Vector.Abs(reading.Image.Load(i) - z), inverseUnit = scaling.InverseRowUnits.Load(i);
            if (hasRounding)
            {
                // At the origin, and on a row of zeros, nothing has any size, and a prox's own rounding must not count against it.
                Vector<long> isSizeless = Vector.Equals(Length * inverseUnit, default) & ~model.Blocks.IsBounded(i);
                miss = Vector.ConditionalSelect(isSizeless, Padded.Max(default, miss - (4 * Scalar.Epsilon<T>() * s / reading.Weights.Load(i))), miss);
            }

            misses.Store(i, miss);
            disagreement += s * miss;
            (worst, largest) = (Padded.Max(worst, miss * inverseUnit), Padded.Max(largest, Vector.Abs(z) * inverseUnit));
            unitless += Vector.ConditionalSelect(Vector.Equals(inverseUnit, default), miss, default);
        }

        double borrowed = Tolerances.Share<T>(tolerance) * Length, excess = worst + unitless == default ? 0 : RowExcess(reading, borrowed, null);
        if (excess > tolerance || model.Blocks.HasPenalty)
        {
            model.Blocks.Map.Multiply(reading.X, magnitudes, Entrywise.Absolute);
            excess = RowExcess(reading, borrowed, magnitudes);
        }

        return (Vector.Sum(disagreement), unitless != default ? 1 : Ratio(worst.Largest(), Scalar.Max(largest.Largest(), Scalar.Max(Length, LeastLength))), excess / tolerance);
    }

    [MethodImpl(LaneLoop.Hot)]
    private double RowExcess(Reading<T> reading, double borrowed, double[]? parts)
    {
        Vector<double> excess = default;
        for (int i = 0; i < misses.Length; i += Padded.Width)
        {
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
        double change = reading.Penalty - own - (16 * Scalar.Epsilon<T>() * Math.Abs(own));
        return (Math.Max(size, double.IsFinite(nearby) ? nearby : 0), double.IsFinite(change) ? Math.Max(0, change) : 0);
    }

    // The gap says nothing about a coordinate that is still near zero. So each residual must be small beside the forces
    // that cancel in it. Multipliers far above the objective's own forces, which barely feasible problems have, count
    // for only a small share.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Imbalance(Reading<T> reading, double tolerance, double scale, double typicalForce)
    {
        double share = Tolerances.Share<T>(tolerance);
        Vector<double> worst = default;
        for (int j = 0; j < reading.X.Length; j += Padded.Width)
        {
            Vector<double> force = reading.Force.Load(j), typical = typicalForce * model.Scaling.InverseUnits.Load(j);
            Vector<double> felt = Vector.Abs(reading.Gradient.Load(j)) + Vector.SquareRoot(scale * model.Curvature.Load(j));
            Vector<double> borrowed = Vector.ConditionalSelect(Vector.Equals(felt, default), typical, default);
            Vector<double> allowed = felt + Padded.Min(force, typical) + (share * (force + borrowed));
            worst = Padded.Max(worst, Vector.Abs(reading.Residual.Load(j)) / (allowed + new Vector<double>(Tiny)));
        }

        return worst.Largest() / tolerance;
    }
}
