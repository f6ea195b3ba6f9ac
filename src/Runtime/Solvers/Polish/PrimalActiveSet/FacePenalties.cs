namespace Spingarn;

/// <summary>
/// The φ of a problem as Σ(t_j·x_j + w_j|x_j| + r_j·x_j²/2) within bounds or a simplex. A penalty's shape is read from a few of its values,
/// so a user's class is treated as a built-in one is. One that only seems to have that shape wastes a few trials.
/// </summary>
internal sealed class FacePenalties<T, TLanes>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private const int FirstSampleRow = 5;

    // Four values fit the shape. Two more, on other scales and on both sides, must agree with it to this share.
    private const double Near = 1.0 / 64, Far = -64;
    private const double MostMisfit = 1e-3;

    private readonly AlignedBuffer<T> rows = new(FirstSampleRow + 6, dimension);

    /// <summary>The lower bounds. All padding is zero.</summary>
    public ref T Lower => ref rows.Head(0);

    public ref T Upper => ref rows.Head(1);

    /// <summary>t.</summary>
    public ref T Tilts => ref rows.Head(2);

    /// <summary>w.</summary>
    public ref T Weights => ref rows.Head(3);

    /// <summary>r.</summary>
    public ref T Ridge => ref rows.Head(4);

    /// <summary>Whether Σx_j is fixed.</summary>
    public bool KeepsSum { get; private set; }

    [MethodImpl(LaneLoop.Hot)]
    public static string? WhyUnsuited(MergePlan<T> plan)
    {
        foreach (ProxKind kind in plan.Kinds)
        {
            if (kind is not (ProxKind.Box or ProxKind.Simplex or ProxKind.L1Norm or ProxKind.SeparablePenalty))
            {
                return "The active-set method takes only boxes, a simplex and separable penalties.";
            }
        }

        return plan.Count == 1 ? null : "The active-set method needs proximal terms that merge into one.";
    }

    /// <summary>Reads φ of the kinds that suit, and returns whether the penalties have the right shape.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Bind(ReadOnlySpan<Part<IProxFunction<T>>> parts, MergePlan<T> plan)
    {
        KeepsSum = false;
        rows.Padded(2, 3).Clear();
        rows[0].Fill(T.NegativeInfinity);
        rows[1].Fill(T.PositiveInfinity);
        for (int k = 0; k < parts.Length; k++)
        {
            if (plan.Kinds[k] == ProxKind.Box)
            {
                plan.Reader.IntersectBox(parts[k].Function, rows[0], rows[1]);
            }
            else if (plan.Kinds[k] == ProxKind.Simplex)
            {
                KeepsSum = true;
                plan.Reader.IntersectSimplex(parts[k].Function, rows[0], rows[1]);
            }
            else if (!Add(parts[k].Function, plan.Reader))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Number(double value) => TLanes.Broadcast(Scalar.From<T>(value));

    // How far a value is from the model's, beyond the share that is allowed. It is NaN if either is not finite.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Misfit(TLanes value, double at, TLanes slope, TLanes ridge)
    {
        TLanes linear = slope * Number(Math.Abs(at));
        TLanes square = ridge * Number(at * at / 2);
        TLanes miss = TLanes.Abs(value - linear - square);
        return TLanes.IfAtMost(miss, Number(MostMisfit) * (TLanes.Abs(linear) + square), miss - miss, miss);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Sample(int k, nint j) => TLanes.Load(ref rows.Head(FirstSampleRow + k), j);

    [MethodImpl(LaneLoop.Hot)]
    private bool Add(IProxFunction<T> penalty, ProxReader<T> reader)
    {
        bool isHomogeneous = penalty.Has(FunctionTraits.Homogeneous);
        ReadOnlySpan<double> places = [1, -1, 0, 2, Near, Far];
        for (int k = 0; k < (isHomogeneous ? 2 : places.Length); k++)
        {
            reader.Sample(penalty, Scalar.From<T>(places[k]), rows[FirstSampleRow + k]);
        }

        TLanes misfit = default, half = Number(0.5);
        for (nint j = 0; j < dimension; j += TLanes.Count)
        {
            TLanes level = isHomogeneous ? default : Sample(2, j);
            TLanes right = Sample(0, j) - level;
            TLanes left = Sample(1, j) - level;
            TLanes ridge = isHomogeneous ? default : TLanes.Max(Sample(3, j) - level - right - right, default);
            right -= half * ridge;
            left -= half * ridge;
            misfit += isHomogeneous
                ? (right - right) + (left - left)
                : Misfit(Sample(4, j) - level, Near, right, ridge) + Misfit(Sample(5, j) - level, Far, left, ridge);
            TLanes.MultiplyAdd(half, right - left, TLanes.Load(ref Tilts, j)).Store(ref Tilts, j);
            TLanes.MultiplyAdd(half, TLanes.Max(right + left, default), TLanes.Load(ref Weights, j)).Store(ref Weights, j);
            (ridge + TLanes.Load(ref Ridge, j)).Store(ref Ridge, j);
        }

        return T.IsZero(misfit.Sum());
    }
}
