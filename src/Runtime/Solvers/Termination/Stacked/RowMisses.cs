using static Spingarn.StopRules;

namespace Spingarn;

/// <summary>
/// The misses A·x − z of a <see cref="StackedIterate{T}"/>: how large they are beside their rows, and what they are worth.
/// </summary>
internal sealed class RowMisses<T>(StackedModel<T> model, StackedIterate<T> iterate)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The rounding of a linear solve, as a share of the largest entry of x.
    private const double SolveRounding = 1e-13;

    // A miss of this many roundings of its row's parts is no miss.
    private const double MissRoundings = 4;

    private readonly double[] misses = model.NewRows();
    private readonly double[] magnitudes = model.NewRows();
    private double disagreement;
    private double scaledTotal;
    private double penaltyChange;
    private double penaltySize;
    private double ownPenalty;
    private bool hasMagnitudes;

    /// <summary>Whether no row misses by anything.</summary>
    public bool AreZero { get; private set; }

    /// <summary>Measures the misses, given the largest entry of x, equilibrated.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Measure(double longest)
    {
        double[] image = iterate.Image, z = iterate.Z, s = iterate.S;
        double[] inverseScales = model.Equilibration.InverseRowScales;
        Vector<double> weighted = default, scaled = default, total = default;
        bool hasRounding = !model.Blocks.AreAllBoxes;
        for (int i = 0; i < misses.Length; i += Padded.Width)
        {
            Vector<double> multiplier = Vector.Abs(s.Load(i));
            Vector<double> miss = Vector.Abs(image.Load(i) - z.Load(i));
            if (hasRounding)
            {
                // At the origin, and on a row of zeros, nothing has any size, and a prox's own rounding must not count against it.
                Vector<long> isSizeless = Vector.Equals(longest * inverseScales.Load(i), default) & ~model.Blocks.IsBounded(i);
                Vector<double> rounding = MissRoundings * Scalar.Epsilon<T>() * multiplier / iterate.Weights.Load(i);
                miss = Vector.ConditionalSelect(isSizeless, Padded.Max(default, miss - rounding), miss);
            }

            misses.Store(i, miss);
            weighted += multiplier * miss;
            scaled += inverseScales.Load(i) * miss;
            total += miss;
        }

        AreZero = total == default;
        hasMagnitudes = false;
        disagreement = Vector.Sum(weighted);
        scaledTotal = Vector.Sum(scaled);
    }

    [MethodImpl(LaneLoop.Hot)]
    public RowSums Judge(double longest, double tolerance, bool isAtFloor)
    {
        Measure(longest);

        // |A|·|x| costs a product, which most rows of bounds pass without.
        double excess = AreZero ? 0 : Excess(longest, tolerance);
        if (excess > 1 || model.Blocks.HasPenalty)
        {
            MeasureMagnitudes();
            excess = Excess(longest, tolerance);
        }

        penaltyChange = 0;
        ownPenalty = 0;
        penaltySize = model.Blocks.HasPenalty ? MeasurePenalties(isAtFloor) : 0;
        return new(excess, disagreement + penaltyChange, penaltySize);
    }

    /// <summary>A price that needs no further pass: every miss is charged in full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double BoundPrice(double steepest) =>
        disagreement + penaltyChange + (scaledTotal * (steepest + (model.Equilibration.Curvature * scaledTotal)));

    /// <inheritdoc cref="Candidate{T}.PriceMisses"/>
    public double Price(in ColumnSums sums)
    {
        MeasureMagnitudes();
        double price = 0, unexcused = 0, linearChange = 0;
        bool hasValues = iterate.IsInDomains && double.IsFinite(ownPenalty);
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            for (int i = block.Offset; i < block.End; i++)
            {
                if (hasValues && !block.IsConstraint)
                {
                    linearChange += iterate.S[i] * (iterate.Image[i] - iterate.Z[i]);
                }
                else if (iterate.S[i] != 0)
                {
                    price += PriceRow(i, block.IsBox, sums.Steepest);
                    unexcused += Math.Abs(iterate.S[i]) * misses[i];
                }
            }
        }

        // A penalty's misses cost only what its value exceeds its tangent by, which is nothing within one linear piece.
        double aboveTangents = iterate.Penalty - ownPenalty - linearChange - (MissRoundings * Scalar.Epsilon<T>() * penaltySize);

        // Multipliers that cancel each other can be of any size, so rounding excuses only what it could do to the objective.
        double excusable = FewRoundings * Scalar.Epsilon<T>() * (sums.Sensitivity + penaltySize);
        return Math.Max(price, unexcused - excusable) + (hasValues ? Math.Max(0, aboveTangents) : penaltyChange);
    }

    /// <summary>The largest miss, as a share of the largest row or of a length, equilibrated.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public double RelativeTo(double length)
    {
        double[] inverseScales = model.Equilibration.InverseRowScales;
        Vector<double> onZeroRows = default;
        for (int i = 0; i < misses.Length; i += Padded.Width)
        {
            onZeroRows += Vector.ConditionalSelect(Vector.Equals(inverseScales.Load(i), default), misses.Load(i), default);
        }

        double size = Math.Max(Padded.LargestProduct(iterate.Z, inverseScales), length);
        return onZeroRows != default ? 1 : Ratio(Padded.LargestProduct(misses, inverseScales), size);
    }

    private double PriceRow(int i, bool isBox, double steepest)
    {
        // A prox also rounds its shift, but a long step is the method's choice, and excuses no more than a few of the row's parts.
        double multiplier = Math.Abs(iterate.S[i]);
        double parts = Math.Abs(iterate.Z[i]) + magnitudes[i];
        parts += isBox ? 0 : Math.Min(multiplier / iterate.Weights[i], MissRoundings * parts);
        double miss = Math.Max(0, misses[i] - (MissRoundings * Scalar.Epsilon<T>() * parts));

        // A violated constraint may have a far larger multiplier at the solution than it has here, so it is charged at least
        // the objective's own slope, and the curvature of the move that would mend it.
        double scaled = miss * model.Equilibration.InverseRowScales[i];
        return (multiplier * miss) + (scaled * (steepest + (model.Equilibration.Curvature * scaled)));
    }

    // Works out |A|·|x|, unless that is known.
    private void MeasureMagnitudes()
    {
        if (!hasMagnitudes)
        {
            model.Blocks.Map.Multiply(iterate.X, magnitudes, Entrywise.Absolute);
            hasMagnitudes = true;
        }
    }

    // Each row must agree with its point to the tolerance of its own parts. One whose parts are all near zero borrows a small
    // share of the others' size. The others may be in unrelated units, so a bound borrows no more than rounding.
    [MethodImpl(LaneLoop.Hot)]
    private double Excess(double longest, double tolerance)
    {
        double share = Share<T>(tolerance);
        var usual = new Vector<double>(share * longest);
        var ofBound = new Vector<double>(Scalar.Min(share, SolveRounding / tolerance) * longest);
        Blocks<T> blocks = model.Blocks;
        double[] scales = model.Equilibration.RowScales, z = iterate.Z;
        Vector<double> excess = default;
        for (int i = 0; i < misses.Length; i += Padded.Width)
        {
            Vector<double> borrowed = Vector.ConditionalSelect(blocks.IsBounded(i), ofBound, usual) * scales.Load(i);
            Vector<double> size = (hasMagnitudes ? magnitudes.Load(i) : default) + Vector.Abs(z.Load(i)) + borrowed;

            // Only an excess above 1 matters, so rows that pass are spared the quotient.
            if (!Vector.LessThanOrEqualAll(misses.Load(i), tolerance * size))
            {
                excess = Padded.Max(excess, Ratio(misses.Load(i), size));
            }
        }

        return excess.Largest() / tolerance;
    }

    // Returns the size of the penalties' parts, and notes how much higher they are at A·x than at their own points.
    [MethodImpl(LaneLoop.Hot)]
    private double MeasurePenalties(bool isAtFloor)
    {
        double size = 0;
        foreach (ref readonly Block<T> block in model.Blocks.All)
        {
            for (int i = block.Offset; i < block.End && !block.IsConstraint; i++)
            {
                size += Math.Abs(iterate.S[i]) * magnitudes[i];
            }
        }

        // A perfect fit has no value and may have no subgradient, although its parts are large.
        ownPenalty = model.Blocks.Penalty(iterate.Z);
        double nearby = isAtFloor ? Math.Abs(model.Blocks.Penalty(iterate.Z, factor: 0.5) - ownPenalty) : 0;
        penaltyChange = PenaltyChange<T>(iterate.Penalty, ownPenalty);
        return Math.Max(size, double.IsFinite(nearby) ? nearby : 0);
    }
}
