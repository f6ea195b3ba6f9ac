namespace Spingarn;

/// <summary>
/// The rounding of the residual that comes from numbers inside the functions. Beside a large shift a step can be absorbed whole,
/// and the residual then reads zero at a point that is no solution.
/// </summary>
internal sealed class InnerRounding<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Its worth moves only as the steps do, so it is measured again after an eighth of the iterations so far.
    private const int PauseDivisor = 8;

    // A probe for flatness lies between this many roundings from the point and twice as many.
    private const double ProbeRoundings = 4;

    private readonly double[] rounding = Padded.New(evaluator.Dimension);
    private AlignedBuffer<T> rows = new(0, 0);
    private double[] ofRows = [];
    private bool? hasAny;
    private int nextMeasurement;
    private double worth;
    private double innerSlope;
    private double innerLength;

    private enum Row
    {
        Lengths,
        Forces,
        Point,
        InverseSteps,
        Image,
        Count,
    }

    public void Start()
    {
        hasAny = null;
        nextMeasurement = 0;
    }

    /// <summary>What the rounding is worth in the objective, if each coordinate moved by its own size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Worth(Candidate<T> candidate, int iteration)
    {
        if (iteration >= nextMeasurement)
        {
            Reprice(candidate, iteration);
        }

        return worth;
    }

    /// <summary>
    /// Whether the rounding is small beside the slopes and multipliers of each coordinate. The objective is no scale for that,
    /// because the same large numbers put a constant into it.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool IsResolved(Candidate<T> candidate, double size, SolveOptions options)
    {
        if (!Measure(candidate, skipsFlat: true))
        {
            return true;
        }

        if (options.StationarityTolerance is double rho)
        {
            return Vectors<double>.Norm(rounding) <= rho;
        }

        // A coordinate that no smooth term reads borrows the others' scale.
        Columns columns = candidate.Columns;
        double steepest = Vectors<double>.LargestMagnitude(columns.Gradient);
        double borrowed = Math.Max(steepest, Vectors<double>.LargestMagnitude(columns.MultiplierSizes));
        borrowed = Math.Max(borrowed, Math.Max(innerSlope, StopRules.Ratio(size, innerLength)));
        double tolerance = options.RelativeTolerance<T>();
        for (int j = 0; j < evaluator.Dimension; j++)
        {
            double own = Math.Abs(columns.Gradient[j]) + Math.Sqrt(columns.Curvature[j] * size);
            if (!(rounding[j] <= tolerance * (columns.MultiplierSizes[j] + (own > 0 ? own : borrowed))))
            {
                return false;
            }
        }

        return true;
    }

    private Span<T> Of(Row row, int length) => rows[(int)row][..length];

    private void Reprice(Candidate<T> candidate, int iteration)
    {
        worth = 0;
        if (!Measure(candidate, skipsFlat: false))
        {
            nextMeasurement = int.MaxValue;
            return;
        }

        ReadOnlySpan<T> x = candidate.BasePoint;
        for (int j = 0; j < x.Length; j++)
        {
            worth += rounding[j] * Math.Abs(x[j].Widen());
        }

        nextMeasurement = iteration + 1 + (iteration / PauseDivisor);
    }

    // Works out the rounding of each coordinate, and returns whether any function has inner numbers.
    [MethodImpl(LaneLoop.Hot)]
    private bool Measure(Candidate<T> candidate, bool skipsFlat)
    {
        if (hasAny == false || !candidate.HasObjective || !candidate.MayHideRounding)
        {
            return false;
        }

        int room = Math.Max(evaluator.Dimension, evaluator.Terms.MostRows);
        if (rows.Length < room)
        {
            rows = new((int)Row.Count, room);
            ofRows = new double[room];
        }

        hasAny = false;
        for (int k = 0; k < evaluator.Terms.ProxParts.Length; k++)
        {
            AddProx(candidate, k, skipsFlat);
        }

        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            AddSmooth(candidate, part);
        }

        return hasAny == true;
    }

    // Most problems have no inner numbers, so the sums start only when the first function with some is met.
    private void Open(Candidate<T> candidate)
    {
        if (hasAny == false)
        {
            hasAny = true;
            Array.Clear(rounding);
            innerSlope = 0;
            innerLength = SumOfMagnitudes(candidate.BasePoint);
        }
    }

    private static double SumOfMagnitudes(ReadOnlySpan<T> values) =>
        System.Numerics.Tensors.TensorPrimitives.SumOfMagnitudes(values).Widen();

    [MethodImpl(LaneLoop.Hot)]
    private void AddProx(Candidate<T> candidate, int prox, bool skipsFlat)
    {
        ref readonly Part<IProxFunction<T>> part = ref evaluator.Terms.ProxParts[prox];
        int length = part.Map?.Rows ?? evaluator.Dimension;
        Span<T> lengths = Of(Row.Lengths, length), forces = Of(Row.Forces, length);
        if (!part.Function.InnerSizes(lengths, forces))
        {
            return;
        }

        Open(candidate);
        Span<T> point = Of(Row.Point, length), inverseSteps = Of(Row.InverseSteps, length);
        candidate.CopyProx(prox, point, inverseSteps);
        double largestForce = Vectors<T>.LargestMagnitude(forces);
        for (int i = 0; i < length; i++)
        {
            double beyondPoint = Math.Max(0, (lengths[i] - T.Abs(point[i])).Widen());
            ofRows[i] = Scalar.Epsilon<T>() * ((beyondPoint * inverseSteps[i].Widen()) + forces[i].Widen());
        }

        if (!(skipsFlat && largestForce == 0 && IsFlat(part.Function, length)))
        {
            MappedResiduals.AddPulledBack(part.Map, ofRows.AsSpan(0, length), rounding, Entrywise.Absolute);
        }

        innerSlope = Math.Max(innerSlope, largestForce);
        innerLength += SumOfMagnitudes(lengths);
    }

    [MethodImpl(LaneLoop.Hot)]
    private void AddSmooth(Candidate<T> candidate, in Part<ISmoothFunction<T>> part)
    {
        Span<T> forces = Of(Row.Forces, part.Coordinates?.Length ?? evaluator.Dimension);
        double share = part.Local.GradientSizes(forces, Of(Row.Lengths, forces.Length));
        if (!(share > 0))
        {
            return;
        }

        Open(candidate);
        ReadOnlySpan<T> x = candidate.BasePoint;
        double length = 0;
        for (int k = 0; k < forces.Length; k++)
        {
            int j = part.Coordinates?[k] ?? k;
            double magnitude = Math.Abs(x[j].Widen());
            rounding[j] += Scalar.Epsilon<T>() * ((share * magnitude) + forces[k].Widen());
            length += magnitude;
        }

        // A smooth function is only as steep as its curvature makes it over the length of x. At the origin a shift rounds nothing.
        double steepest = length > 0 ? share * length : double.PositiveInfinity;
        innerSlope = Math.Max(innerSlope, Math.Min(Vectors<T>.LargestMagnitude(forces), steepest));
    }

    // Whether a far longer step moves nothing either, from both sides of the rounding, as inside a set. Then nothing was absorbed.
    private bool IsFlat(IProxFunction<T> phi, int length)
    {
        ReadOnlySpan<T> point = Of(Row.Point, length), lengths = Of(Row.Lengths, length);
        Span<T> probe = Of(Row.Forces, length), image = Of(Row.Image, length);
        double longestStep = 1 / System.Numerics.Tensors.TensorPrimitives.Min<T>(Of(Row.InverseSteps, length)).Widen();
        T step = Scalar.From<T>(Math.Min(longestStep / Scalar.Epsilon<T>(), Scalar.Huge<T>()));
        for (int side = -1; side <= 1; side += 2)
        {
            for (int i = 0; i < length; i++)
            {
                probe[i] = point[i] + (Scalar.From<T>(side * ProbeRoundings * (1 + Irregular.At(i, 0)) * Scalar.Epsilon<T>()) * lengths[i]);
            }

            phi.Prox(probe, step, image, evaluator.Scratch);
            if (Vectors<T>.Distance(probe, image) != 0)
            {
                return false;
            }
        }

        return true;
    }
}
