namespace Spingarn;

/// <summary>
/// Farkas's argument, in double whatever the problem's precision. Planes of the sets, with multipliers, add up to
/// ⟨r, z⟩ ≤ b for every common point z. If b is negative and r is nearly zero, no such z lies within a large radius.
/// Multipliers that nearly cancel are first corrected until they do.
/// </summary>
internal sealed class InfeasibilityProof<T> : LeastNorm.IMatrix
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>How many times the size of its point a set is projected onto from.</summary>
    public const double Leverage = 16;

    // The radius must be this many times the data's scale. Sets that meet further out cannot be told from parallel ones.
    private const double LeastRadius = 1e10;

    // Exact normals must cancel this much better, to 16 machine epsilons at most. Columns with an offset of 1e12 leave no more.
    private const double ExactGain = 512;

    // Normals that leave more than this share of themselves are no witness, and are not worth correcting.
    private const double Correctable = 1e-2;

    // A correction gains eight digits, and may show more coordinates that need one.
    private const int MostCorrections = 4;

    // A multiplier that a correction takes below this share of itself did not belong to the proof.
    private const double Vanished = 1e-6;

    private const string Touches = "the constraints are within rounding of each other.";
    private const string Remains = "the constraints' normals do not cancel, so the constraints may meet far away.";

    private readonly TermList<T> terms;
    private readonly BoundPropagation<T> region;
    private readonly CompensatedSums remainder;

    // For each coordinate: the size of r's parts and their error, and the weight of its equation in a correction.
    private readonly double[] sizes;
    private readonly double[] errors;
    private readonly double[] equationWeights;
    private readonly double[] target;
    private readonly double[] spare;

    // For each stacked row, and for each plane.
    private double[] rows = [];
    private double[] rowTails = [];
    private double[] changes = [];
    private LeastNorm? corrector;

    public InfeasibilityProof(Evaluator<T> evaluator)
    {
        int n = evaluator.Dimension;
        terms = evaluator.Terms;
        Planes = new(evaluator);
        region = new(terms);
        remainder = new(n);
        sizes = new double[n];
        errors = new double[n];
        equationWeights = new double[n];
        target = new double[n];
        spare = new double[n];
        Start(probes: false);
    }

    public SupportingPlanes<T> Planes { get; }

    /// <summary>After a proof, the distance from the origin within which there is no common point.</summary>
    public double Radius { get; private set; }

    /// <summary>
    /// After a refusal, whether the normals nearly cancelled but some are too coarse, so that probing them may help.
    /// </summary>
    public bool IsWorthProbing { get; private set; }

    /// <inheritdoc cref="SupportingPlanes{T}.Clear"/>
    public void Start(bool probes)
    {
        IsWorthProbing = false;
        Planes.Clear(probes);
        if (rows.Length < Planes.Rows || changes.Length < Planes.Capacity)
        {
            rows = new double[Planes.Rows];
            rowTails = new double[Planes.Rows];
            changes = new double[Planes.Capacity];
            corrector = new(sizes.Length, Planes.Capacity);
        }
    }

    /// <summary>Why the planes prove nothing, or null if they do. Allocates nothing.</summary>
    /// <param name="x">A point among the sets.</param>
    public string? Refute(ReadOnlySpan<T> x)
    {
        Array.Clear(equationWeights);
        double lastShare = Correctable;
        for (int round = 0; round <= MostCorrections; round++)
        {
            AddUp();
            (double separation, double size) = Separation(x);
            if (!(separation > Scalar.Cancellation<T>() * size))
            {
                return round == 0 ? Touches : Remains;
            }

            if (round == 0)
            {
                region.FindFeasible();
            }

            if (Proves(x, separation, size) && Planes.AreWithinFreedom())
            {
                return null;
            }

            double share = UncancelledShare();
            IsWorthProbing |= share < Correctable && Planes.Noise() > 0;
            if (!(share > 0 && share < lastShare) || round == MostCorrections)
            {
                break;
            }

            lastShare = round == 0 ? lastShare : share;
            Correct();
        }

        return Remains;
    }

    void LeastNorm.IMatrix.Multiply(ReadOnlySpan<double> u, Span<double> result)
    {
        Array.Clear(rows);
        for (int k = 0; k < u.Length; k++)
        {
            ref readonly Plane<T> plane = ref Planes.All[k];
            for (int i = 0; i < plane.Length; i++)
            {
                rows[plane.First + i] += u[k] * plane.Scale * Planes.Normal(plane, i);
            }
        }

        PullBack(result, Entrywise.Same);
        Vectors<double>.Multiply(result, equationWeights, result);
    }

    void LeastNorm.IMatrix.MultiplyTransposed(ReadOnlySpan<double> y, Span<double> result)
    {
        Vectors<double>.Multiply(y, equationWeights, spare);
        Span<double> rest = rows;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            if (part.Map is null)
            {
                spare.CopyTo(rest);
            }

            part.Map?.Multiply(spare, rest);
            rest = rest[(part.Map?.Rows ?? spare.Length)..];
        }

        for (int k = 0; k < result.Length; k++)
        {
            ref readonly Plane<T> plane = ref Planes.All[k];
            result[k] = 0;
            for (int i = 0; i < plane.Length; i++)
            {
                result[k] += rows[plane.First + i] * plane.Scale * Planes.Normal(plane, i);
            }
        }
    }

    // Overwrites the result with Σ A′·rows.
    private void PullBack(Span<double> result, Entrywise form)
    {
        result.Clear();
        ReadOnlySpan<double> rest = rows;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            int length = part.Map?.Rows ?? result.Length;
            MappedResiduals.AddPulledBack(part.Map, rest[..length], result, form);
            rest = rest[length..];
        }
    }

    // Finds r, the size of its parts, and its error.
    private void AddUp()
    {
        Array.Clear(rows);
        Array.Clear(rowTails);
        foreach (ref readonly Plane<T> plane in Planes.All)
        {
            for (int i = 0; i < plane.Length; i++)
            {
                int row = plane.First + i;
                CompensatedSums.AddProduct(ref rows[row], ref rowTails[row], Planes.Normal(plane, i), plane.Weight, plane.Tail);
            }
        }

        remainder.Clear();
        int first = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in terms.ProxParts)
        {
            Span<double> own = rows.AsSpan(first, part.Map?.Rows ?? sizes.Length);
            remainder.AddPulledBack(part.Map, own, rowTails.AsSpan(first, own.Length));
            System.Numerics.Tensors.TensorPrimitives.Abs<double>(own, own);
            Vectors<double>.Scale(Accuracies<T>.OfProduct(part.Map), own, own);
            first += own.Length;
        }

        AddMagnitudes(errors, isError: true);
        Array.Clear(rows);
        AddMagnitudes(sizes, isError: false);
    }

    // Adds the planes' errors or sizes to the rows, and pulls those back.
    private void AddMagnitudes(double[] result, bool isError)
    {
        foreach (ref readonly Plane<T> plane in Planes.All)
        {
            for (int i = 0; i < plane.Length; i++)
            {
                rows[plane.First + i] += plane.Scale * (isError ? Planes.Error(plane, i) : Math.Abs(Planes.Normal(plane, i)));
            }
        }

        PullBack(result, Entrywise.Absolute);
    }

    private double ErrorOf(int j) => errors[j] + remainder.Error(j);

    // By how much x violates the sum of the planes, and the size of the data that went into that.
    private (double Separation, double Size) Separation(ReadOnlySpan<T> x)
    {
        double separation = 0, size = 0;
        foreach (ref readonly Plane<T> plane in Planes.All)
        {
            separation -= plane.Weight * plane.Limit;
            size += Math.Abs(plane.Weight * plane.Limit);
        }

        for (int j = 0; j < x.Length; j++)
        {
            separation += (remainder[j] * x[j].Widen()) - (ErrorOf(j) * Math.Abs(x[j].Widen()));
            size += sizes[j] * Math.Abs(x[j].Widen());
        }

        return (separation - ((Planes.All.Length + x.Length) * Scalar.Epsilon<double>() * size), size);
    }

    // Where the region bounds a coordinate, its remainder is charged in full. Elsewhere it must have cancelled against the
    // coordinate's own parts, so that units play no role, and what is left sets the radius.
    private bool Proves(ReadOnlySpan<T> x, double separation, double size)
    {
        double affordable = separation / 2, cheap = affordable / (2 * x.Length), loss = 0;
        double allowed = Math.Min(Scalar.Cancellation<double>(), affordable / (LeastRadius * size));
        double planeNoise = Math.Max(Planes.Noise(), Scalar.Epsilon<T>());
        IntervalBox box = region.Box;
        Array.Clear(spare);
        for (int j = 0; j < x.Length; j++)
        {
            double left = Math.Abs(remainder[j]);
            double charge = Region.Loss(remainder[j], ErrorOf(j), x[j].Widen(), box.Lower[j], box.Upper[j]);
            if (!(charge <= cheap))
            {
                equationWeights[j] = 1;
                double noise = errors[j] > 0 ? planeNoise : 0;
                double share = noise > 0 ? allowed - noise : allowed / ExactGain;
                bool hasCancelled = noise <= allowed && left <= share * sizes[j];
                spare[j] = hasCancelled ? left + ErrorOf(j) : 0;
                charge = hasCancelled ? left * Math.Abs(x[j].Widen()) : charge;
            }

            loss += charge;
        }

        Radius = (separation - loss) / Vectors<double>.Norm(spare);
        return loss <= affordable && Radius >= LeastRadius * size / Vectors<double>.Norm(sizes);
    }

    private double UncancelledShare()
    {
        double left = 0;
        for (int j = 0; j < sizes.Length; j++)
        {
            left += equationWeights[j] > 0 ? Math.Abs(remainder[j]) : 0;
        }

        return left / Vectors<double>.Sum(sizes);
    }

    // Moves the multipliers by the least, each relative to its size, that cancels r in the coordinates which need it.
    private void Correct()
    {
        for (int j = 0; j < sizes.Length; j++)
        {
            equationWeights[j] = equationWeights[j] > 0 && sizes[j] > 0 ? 1 / sizes[j] : 0;
            target[j] = -remainder[j] * equationWeights[j];
        }

        Span<Plane<T>> planes = Planes.All;
        corrector!.Solve(this, target, changes.AsSpan(0, planes.Length));
        for (int k = 0; k < planes.Length; k++)
        {
            ref Plane<T> plane = ref planes[k];
            double change = plane.Tail + (changes[k] * plane.Scale);
            plane.Tail = 0;
            CompensatedSums.AddProduct(ref plane.Weight, ref plane.Tail, 1, change);
            if (plane.IsSpare)
            {
                continue;
            }

            bool stays = Math.Abs(plane.Weight) > Vanished * plane.Scale && double.IsFinite(plane.Limit);
            plane = stays ? plane with { Scale = Math.Abs(plane.Weight) } : default;
        }
    }
}
