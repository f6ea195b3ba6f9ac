namespace Spingarn;

/// <summary>
/// The primal active-set method on a small quadratic problem: go to the minimum of the present face, or to the first bound or
/// kink on the way; at a minimum, release the coordinate whose multiplier is furthest on the wrong side.
/// </summary>
internal sealed class FaceDescent<T, TLanes>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // A descent that has changed its face this often for each coordinate, and a few times more, is cycling in its rounding.
    private const int StepsPerCoordinate = 4;
    private const int ExtraSteps = 8;

    private readonly FaceHessian<T> hessian = new(dimension);
    private readonly FacePenalties<T, TLanes> penalties = new(dimension);
    private readonly GrowingFactor factor = new(dimension);
    private readonly AlignedBuffer<T> rows = new((int)Row.Count, dimension);
    private readonly double[] diagonal = new double[dimension];

    // For each free coordinate: which it is, its step, and the response to the multiplier of a sum.
    private readonly int[] free = new int[dimension];
    private readonly double[] steps = new double[dimension];
    private readonly double[] responses = new double[dimension];
    private double multiplier;

    private enum Row
    {
        // 1 for a coordinate in the factor, and otherwise 0.
        IsFree,

        // The side of zero that a free coordinate is on.
        Side,
        InverseDiagonal,
        Slope,
        Step,
        Score,
        Count,
    }

    /// <summary>Whether the factor of the last face is there to start from.</summary>
    public bool HasFactor => factor.Count > 0;

    // This share of the diagonal keeps a singular face's factor definite. Steps along its null space then end at a bound or a kink.
    private static double Regularization
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (typeof(T) == typeof(double) ? 4096 : 16) * Scalar.Epsilon<T>();
    }

    private static TLanes One
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TLanes.Broadcast(T.One);
    }

    /// <summary>Reads terms of the kinds that suit, and returns why their numbers do not, or null.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public string? Bind(TermList<T> terms, MergePlan<T> plan, bool isWarm)
    {
        hessian.Bind(terms.SmoothParts);
        if (!penalties.Bind(terms.ProxParts, plan))
        {
            Forget();
            return "The active-set method takes only penalties that are a line or a parabola but for a kink at zero.";
        }

        bool isCurved = true;
        for (int j = 0; j < dimension; j++)
        {
            // A change that leaves the diagonal alone only makes a trial poor.
            double entry = hessian.Entry(j, j) + Unsafe.Add(ref penalties.Ridge, j).Widen();
            isCurved &= entry > 1 / Scalar.Huge<T>() && entry < Scalar.Huge<T>();
            if (entry != diagonal[j])
            {
                isWarm = false;
                diagonal[j] = entry;
                At(Row.InverseDiagonal, j) = Scalar.From<T>(1 / entry);
            }
        }

        if (!isWarm)
        {
            Forget();
        }

        return isCurved ? null : "The active-set method needs some curvature in every coordinate.";
    }

    /// <summary>Drops the factor, whose updates may have gathered rounding.</summary>
    public void Forget()
    {
        factor.Count = 0;
        rows[(int)Row.IsFree].Clear();
    }

    /// <summary>How many coordinates of a padded point are at no bound and no kink.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public int CountFree(ref T x)
    {
        TLanes count = default;
        for (nint j = 0; j < dimension; j += TLanes.Count)
        {
            count += IsInside(TLanes.Load(ref x, j), j);
        }

        return (int)count.Sum().Widen();
    }

    /// <summary>Moves a feasible point downhill, to the solution if it can, and keeps the gradient of f in step. Both are padded.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Descend(Span<T> x, Span<T> gradient)
    {
        for (nint j = 0; j < dimension; j += TLanes.Count)
        {
            TLanes point = TLanes.Load(ref x[0], j);
            Store(Row.Side, j, TLanes.CopySign(One, point));
            Store(Row.Score, j, IsInside(point, j) - Load(Row.IsFree, j));
        }

        for (int k = factor.Count - 1; k >= 0; k--)
        {
            if (At(Row.Score, free[k]) < T.Zero)
            {
                Hold(k);
            }
        }

        for (int j = 0; j < dimension; j++)
        {
            if (At(Row.Score, j) > T.Zero)
            {
                Release(j);
            }
        }

        int left = (StepsPerCoordinate * dimension) + ExtraSteps;
        while (left > 0 && Step(ref x[0], gradient))
        {
            left--;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref T At(Row row, int j) => ref Unsafe.Add(ref rows.Head((int)row), j);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Load(Row row, nint j) => TLanes.Load(ref rows.Head((int)row), j);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(Row row, nint j, TLanes value) => value.Store(ref rows.Head((int)row), j);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes IsInside(TLanes x, nint j)
    {
        TLanes offKink = TLanes.IfEqual(x, default, TLanes.IfEqual(TLanes.Load(ref penalties.Weights, j), default, One, default), One);
        TLanes belowUpper = TLanes.IfLess(x, TLanes.Load(ref penalties.Upper, j), offKink, default);
        return TLanes.IfLess(TLanes.Load(ref penalties.Lower, j), x, belowUpper, default);
    }

    // The derivative of the objective along coordinates that are on this side of zero.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Slope(TLanes x, TLanes side, ref T gradient, nint j)
    {
        TLanes smooth = TLanes.MultiplyAdd(x, ref penalties.Ridge, j, TLanes.Load(ref gradient, j) + TLanes.Load(ref penalties.Tilts, j));
        return TLanes.MultiplyAdd(side, ref penalties.Weights, j, smooth);
    }

    // The bound or the kink that a step runs into.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes End(TLanes step, nint j)
    {
        TLanes bound = TLanes.IfLess(default, step, TLanes.Load(ref penalties.Upper, j), TLanes.Load(ref penalties.Lower, j));
        TLanes boundOrZero = TLanes.IfLess(Load(Row.Side, j) * bound, default, default, bound);
        return TLanes.IfLess(default, TLanes.Load(ref penalties.Weights, j), boundOrZero, bound);
    }

    // Returns whether there is more to do.
    [MethodImpl(LaneLoop.Hot)]
    private bool Step(ref T x, Span<T> gradient)
    {
        if (!Aim(ref x, ref gradient[0], out bool isOnlyRegularized))
        {
            return false;
        }

        for (nint j = 0; j < dimension; j += TLanes.Count)
        {
            TLanes step = Load(Row.Step, j);
            Store(Row.Score, j, TLanes.IfEqual(step, default, default, TLanes.Abs(step / (End(step, j) - TLanes.Load(ref x, j)))));
        }

        // A step that only the regularization would end may mean an unbounded problem. That is for the method's own steps to show.
        (int blocking, T overshoot) = Highest(T.One);
        if (blocking < 0 && isOnlyRegularized)
        {
            return false;
        }

        TLanes most = TLanes.Broadcast(overshoot), reach = One / most;
        for (nint j = 0; j < dimension; j += TLanes.Count)
        {
            TLanes step = Load(Row.Step, j);
            TLanes point = TLanes.Load(ref x, j);
            TLanes next = TLanes.IfLess(Load(Row.Score, j), most, TLanes.MultiplyAdd(reach, step, point), End(step, j));
            next.Store(ref x, j);
            Store(Row.Step, j, next - point);
        }

        hessian.Follow(rows.Padded((int)Row.Step), gradient);
        if (blocking < 0)
        {
            return ReleaseStrongest(ref x, ref gradient[0]);
        }

        Hold(free.AsSpan(0, factor.Count).IndexOf(blocking));
        return true;
    }

    // The Newton step on the face, if it is finite. With a sum to keep, its multiplier makes the steps add up to zero.
    [MethodImpl(LaneLoop.Hot)]
    private bool Aim(ref T x, ref T gradient, out bool isOnlyRegularized)
    {
        for (nint j = 0; j < dimension; j += TLanes.Count)
        {
            Store(Row.Slope, j, Slope(TLanes.Load(ref x, j), Load(Row.Side, j), ref gradient, j));
            Store(Row.Step, j, default);
        }

        Span<double> step = steps.AsSpan(0, factor.Count), response = responses.AsSpan(0, factor.Count);
        for (int k = 0; k < step.Length; k++)
        {
            step[k] = -At(Row.Slope, free[k]).Widen();
        }

        factor.Solve(steps);
        multiplier = 0;
        if (penalties.KeepsSum && !step.IsEmpty)
        {
            response.Fill(1);
            factor.Solve(responses);
            multiplier = Vectors<double>.Sum(step) / Vectors<double>.Sum(response);
            Vectors<double>.AddScaled(step, -multiplier, response, step);
            step[0] = step.Length > 1 ? step[0] : 0;
        }

        double squaredLength = 0;
        double gain = 0;
        for (int k = 0; k < step.Length; k++)
        {
            At(Row.Step, free[k]) = Scalar.From<T>(step[k]);
            squaredLength += (diagonal[free[k]] * step[k] * step[k]);
            gain -= (At(Row.Slope, free[k]).Widen() + multiplier) * step[k];
        }

        isOnlyRegularized = gain > 0 && 2 * Regularization * squaredLength > gain;
        return squaredLength < Scalar.Huge<T>();
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool ReleaseStrongest(ref T x, ref T gradient)
    {
        TLanes shift = TLanes.Broadcast(Scalar.From<T>(multiplier));
        TLanes rounding = TLanes.Broadcast(Scalar.From<T>(StopRules.FewRoundings * Scalar.Epsilon<T>()));
        for (nint j = 0; j < dimension; j += TLanes.Count)
        {
            TLanes point = TLanes.Load(ref x, j);
            TLanes up = TLanes.IfLess(point, default, -One, One);
            TLanes down = TLanes.IfLess(default, point, One, -One);
            TLanes rise = TLanes.IfLess(point, TLanes.Load(ref penalties.Upper, j), -(Slope(point, up, ref gradient, j) + shift), default);
            TLanes fall = TLanes.IfLess(TLanes.Load(ref penalties.Lower, j), point, Slope(point, down, ref gradient, j) + shift, default);
            TLanes violation = TLanes.Max(default, TLanes.Max(rise, fall) - (rounding * TLanes.Abs(TLanes.Load(ref gradient, j))));
            TLanes isFree = Load(Row.IsFree, j);
            Store(Row.Score, j, TLanes.IfEqual(isFree, default, violation * Load(Row.InverseDiagonal, j) * violation, default));
            Store(Row.Side, j, TLanes.IfEqual(isFree, default, TLanes.IfLess(fall, rise, up, down), Load(Row.Side, j)));
        }

        // At a vertex of a simplex the multiplier is open, and any coordinate may fix it.
        return Highest(penalties.KeepsSum && !HasFactor ? T.NegativeOne : T.Zero).Index is int strongest and >= 0 && Release(strongest);
    }

    // The highest score above a floor, or else no index and the floor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Index, T Score) Highest(T floor)
    {
        int index = -1;
        for (int j = 0; j < dimension; j++)
        {
            if (At(Row.Score, j) > floor)
            {
                index = j;
                floor = At(Row.Score, j);
            }
        }

        return (index, floor);
    }

    [MethodImpl(LaneLoop.Hot)]
    private bool Release(int j)
    {
        for (int k = 0; k < factor.Count; k++)
        {
            steps[k] = hessian.Entry(free[k], j);
        }

        double pivot = factor.Prepare(steps, diagonal[j] * (1 + Regularization));
        if (pivot > 0)
        {
            free[factor.Count] = j;
            At(Row.IsFree, j) = T.One;
            factor.Append(pivot);
        }

        return pivot > 0;
    }

    [MethodImpl(LaneLoop.Hot)]
    private void Hold(int index)
    {
        At(Row.IsFree, free[index]) = T.Zero;
        factor.Remove(index);
        free.AsSpan(index + 1, factor.Count - index).CopyTo(free.AsSpan(index));
    }
}
