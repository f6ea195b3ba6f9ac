namespace Spingarn;

/// <summary>Recognizes a φ by its public promises, and reads its numbers. A shortcut for a type gives the same numbers sooner.</summary>
internal sealed class ProxReader<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const FunctionTraits OfNorms = FunctionTraits.Homogeneous | FunctionTraits.NonNegative;

    // Projecting a point this far out gives the bounds, and leaves the prox room to add numbers without overflow.
    private static readonly T Far = Scalar.From<T>(Scalar.Huge<T>() * Scalar.Huge<T>());

    private AlignedBuffer<T> rows = new(3, 0);
    private double[] limits = [];
    private T[] scratch = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ProxKind KindOf(IProxFunction<T> phi, int length) => phi is Bounds<T> ? ProxKind.Box : Recognize(phi, length);

    /// <summary>Narrows the bounds to those of a <see cref="ProxKind.Box"/>.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void IntersectBox(IProxFunction<T> box, Span<T> lower, Span<T> upper)
    {
        if (box is Bounds<T> bounds)
        {
            bounds.Intersect(lower, upper);
            return;
        }

        System.Numerics.Tensors.TensorPrimitives.Max(lower, Ends(box, -Far, lower.Length), lower);
        System.Numerics.Tensors.TensorPrimitives.Min(upper, Ends(box, Far, upper.Length), upper);
    }

    /// <summary>Writes the bounds of a <see cref="ProxKind.Box"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyBox(IProxFunction<T> box, Span<double> lower, Span<double> upper)
    {
        if (box is Bounds<T> bounds)
        {
            bounds.CopyBounds(lower, upper);
            return;
        }

        Scalar.Widen(Ends(box, -Far, lower.Length), lower);
        Scalar.Widen(Ends(box, Far, upper.Length), upper);
    }

    /// <summary>
    /// Narrows the bounds to those of a <see cref="ProxKind.Simplex"/>, and returns its total. A cap that the total implies is
    /// left out.
    /// </summary>
    [MethodImpl(LaneLoop.Hot)]
    public double IntersectSimplex(IProxFunction<T> simplex, Span<T> lower, Span<T> upper)
    {
        int n = lower.Length;
        limits = limits.Length >= 2 * n ? limits : new double[2 * n];
        Span<double> floors = limits.AsSpan(0, n), caps = limits.AsSpan(n, n);
        floors.Clear();
        caps.Fill(double.PositiveInfinity);
        simplex.Confine(double.PositiveInfinity, floors, caps);
        double total = simplex.SimplexTotal.GetValueOrDefault();
        for (int j = 0; j < n; j++)
        {
            lower[j] = lower[j] > T.Zero ? lower[j] : T.Zero;
            upper[j] = caps[j] < total ? T.Min(upper[j], Scalar.From<T>(caps[j])) : upper[j];
        }

        return total;
    }

    /// <summary>Writes the value of each coordinate's part of a separable penalty at one number, up to a constant.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Sample(IProxFunction<T> penalty, T at, Span<T> values)
    {
        if (penalty is ISampledPenalty<T> sampled)
        {
            sampled.Sample(at, values);
            return;
        }

        Span<T> point = Row(penalty, 0, values.Length);
        point.Clear();
        double atOrigin = penalty.Value(point, scratch);
        for (int j = 0; j < values.Length; j++)
        {
            point[j] = at;
            values[j] = Scalar.From<T>(penalty.Value(point, scratch) - atOrigin);
            point[j] = T.Zero;
        }
    }

    /// <summary>Whether a <see cref="ProxKind.Box"/> or a <see cref="ProxKind.L1Norm"/> is the same on every coordinate.</summary>
    public bool IsUniform(IProxFunction<T> phi, int length) => phi.IsConstraint
        ? IsConstant(Ends(phi, -Far, length)) && IsConstant(Ends(phi, Far, length))
        : HasOneWeight(phi, -T.One, length) && HasOneWeight(phi, T.One, length);

    private static bool IsConstant(ReadOnlySpan<T> values) => !values.ContainsAnyExcept(values[0]);

    [MethodImpl(LaneLoop.Hot)]
    private ProxKind Recognize(IProxFunction<T> phi, int length)
    {
        FunctionTraits traits = phi.Traits;
        if ((traits & FunctionTraits.Separable) != FunctionTraits.Separable)
        {
            return phi.SimplexTotal is not null ? ProxKind.Simplex : phi.Shape switch
            {
                ProxShape.Radial => ProxKind.Radial,
                ProxShape.Variation => ProxKind.Variation,
                _ => ProxKind.Coupled,
            };
        }

        if (phi.IsConstraint)
        {
            bool isExact = !phi.InnerSizes(Row(phi, 0, length), Row(phi, 1, length))
                && AreEnds(phi, -Far, length) && AreEnds(phi, Far, length);
            return isExact ? ProxKind.Box : ProxKind.RoundedBox;
        }

        return (traits & OfNorms) == OfNorms ? ProxKind.L1Norm : ProxKind.SeparablePenalty;
    }

    // The bounds on one side, which hold until the next call.
    private ReadOnlySpan<T> Ends(IProxFunction<T> box, T far, int length)
    {
        Span<T> point = Row(box, 0, length), ends = Row(box, 1, length);
        point.Fill(far);
        box.Prox(point, T.One, ends, scratch);
        foreach (ref T end in ends)
        {
            bool isUnmoved = end / far > Scalar.From<T>(0.5);
            end = isUnmoved ? T.CopySign(T.PositiveInfinity, far) : end;
        }

        return ends;
    }

    // A prox that subtracts may lose a bound beside the far point. A true bound also stops a point just beyond it.
    private bool AreEnds(IProxFunction<T> box, T far, int length)
    {
        ReadOnlySpan<T> ends = Ends(box, far, length);
        Span<T> point = Row(box, 0, length), image = Row(box, 2, length);
        for (int j = 0; j < length; j++)
        {
            point[j] = T.IsFinite(ends[j]) ? ends[j] + T.CopySign(T.Max(T.Abs(ends[j]), T.One / Far), far) : far;
        }

        box.Prox(point, T.One, image, scratch);
        bool areEnds = true;
        for (int j = 0; j < length; j++)
        {
            areEnds &= image[j] == ends[j] || T.IsInfinity(ends[j]);
        }

        return areEnds;
    }

    // A step that moves a coordinate of the mean weight halfway to zero moves all equally only if their weights are equal.
    private bool HasOneWeight(IProxFunction<T> norm, T side, int length)
    {
        Span<T> point = Row(norm, 0, length), moved = Row(norm, 1, length);
        point.Fill(side);
        double mean = norm.Value(point, scratch) / length;
        T step = Scalar.From<T>(0.5 / mean);
        if (!(step > T.Zero && T.IsFinite(step)))
        {
            return mean == 0;
        }

        norm.Prox(point, step, moved, scratch);
        return IsConstant(moved);
    }

    private Span<T> Row(IProxFunction<T> phi, int row, int length)
    {
        rows = rows.Length >= length ? rows : new(3, length);
        int room = phi.ScratchLength(length);
        scratch = scratch.Length >= room ? scratch : new T[room];
        return rows[row][..length];
    }
}
