namespace Spingarn;

/// <summary>The definitions of the paper's three residuals, and of their rounding.</summary>
internal static class Residuals
{
    // Up to this many points the consensus is exact; beyond, comparing all pairs would cost more than the iteration.
    private const int MostPairwise = 16;

    /// <summary>
    /// The share of H_jj·|x_j| that a gradient's sum can absorb. Far along a flat valley that hides the slope, and the steps
    /// there are too long for their own rounding to show it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Absorption<T>() => Scalar.Epsilon<T>() / 2;

    /// <summary>How far rounding can put s = (v − x̃)/λ from a true subgradient at x̃.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Rounding<T, TLanes>(TLanes point, TLanes subgradient, TLanes inverseStep, double epsilon = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T> =>
        TLanes.Broadcast(Scalar.From<T>(epsilon > 0 ? epsilon : Scalar.Epsilon<T>())) * TLanes.MultiplyAdd(TLanes.Abs(point), inverseStep, TLanes.Abs(subgradient));

    /// <summary>Adds one term's <see cref="Rounding"/>, in the precision of T unless another machine epsilon is given.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static void AddRounding<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> subgradient, ReadOnlySpan<T> steps, Span<T> floor, double epsilon = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int j = 0; j < floor.Length; j++)
        {
            Lanes1<T> rounding = Rounding<T, Lanes1<T>>(Lanes1<T>.Broadcast(point[j]), Lanes1<T>.Broadcast(subgradient[j]), Lanes1<T>.Broadcast(T.One / steps[j]), epsilon);
            (Lanes1<T>.Broadcast(floor[j]) + rounding).Store(ref floor[j], 0);
        }
    }

    /// <summary>max‖x̃_i − x̃_l‖ over consecutive rows, or for many rows twice the largest distance to their mean.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static double Consensus<T>(in AlignedBuffer<T> rows, int first, int count, Span<T> spare)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double largest = 0;
        if (count <= MostPairwise)
        {
            for (int i = 1; i < count; i++)
            {
                for (int l = 0; l < i; l++)
                {
                    largest = Math.Max(largest, Vectors<T>.Distance(rows[first + i], rows[first + l]));
                }
            }

            return largest;
        }

        // A running mean stays exact when the points agree, and a sum does not.
        rows[first].CopyTo(spare);
        for (int i = 1; i < count; i++)
        {
            ReadOnlySpan<T> point = rows[first + i];
            T share = Scalar.From<T>(1.0 / (i + 1));
            for (int j = 0; j < spare.Length; j++)
            {
                spare[j] += share * (point[j] - spare[j]);
            }
        }

        for (int i = 0; i < count; i++)
        {
            largest = Math.Max(largest, Vectors<T>.Distance(rows[first + i], spare));
        }

        return 2 * largest;
    }

    /// <summary>A well-formed certificate, with the residuals that its own numbers give as its claims.</summary>
    public static Certificate Claim(Certificate certificate)
    {
        // The terms that have no point of their own share the base point, which counts once.
        TermCertificate[] placed = [.. certificate.Terms.Where(term => !term.Point.IsDefaultOrEmpty)];
        int n = certificate.BasePoint.Length, m = Math.Min(placed.Length + 1, certificate.Terms.Length);
        var points = new AlignedBuffer<double>(m, n);
        for (int i = 0; i < m; i++)
        {
            (i < placed.Length ? placed[i].Point : certificate.BasePoint).AsSpan().CopyTo(points[i]);
        }

        return Claim(certificate, Floor(certificate), Consensus(points, 0, m, new double[n]));
    }

    /// <summary>The same, given the rounding of each coordinate and the consensus.</summary>
    public static Certificate Claim(Certificate certificate, double[] floor, double consensus)
    {
        var sum = new double[floor.Length];
        foreach (TermCertificate term in certificate.Terms)
        {
            Slices.Add(term.Coordinates.AsSpan(), term.Subgradient.AsSpan(), sum);
        }

        double rounding = Vectors<double>.Norm(floor);
        return certificate with
        {
            Stationarity = Math.Max(Vectors<double>.Norm(sum), rounding),
            Rounding = rounding,
            Consensus = consensus,
            Epsilon = certificate.Terms.Sum(term => term.Epsilon),
        };
    }

    /// <summary>The rounding of each coordinate of Σu_i.</summary>
    public static double[] Floor(Certificate certificate)
    {
        var floor = new double[certificate.BasePoint.Length];
        double epsilon = certificate.IsSinglePrecision ? Scalar.Epsilon<float>() : Scalar.Epsilon<double>();
        foreach (TermCertificate term in certificate.Terms)
        {
            AddRounding(term.Point.AsSpan(), term.ProxSubgradient.AsSpan(), certificate.Steps.AsSpan(), floor.AsSpan(0, term.Point.AsSpan().Length), epsilon);
        }

        return floor;
    }

    public static string Format(double stationarity, double consensus, double epsilon) =>
        FormattableString.Invariant($"stationarity {stationarity:g3}, consensus {consensus:g3}, epsilon {epsilon:g3}");
}
