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
    private const double Near = 1.0 / 64, Far = -64;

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

    public static bool MaySuit(IProxFunction<T> phi) => phi is Bounds<T> or Simplex<T> or ISampledPenalty<T>;

    /// <summary>Reads φ that may suit, and returns whether they do.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Bind(ReadOnlySpan<Part<IProxFunction<T>>> parts)
    {
        KeepsSum = false;
        rows.Padded(2, 3).Clear();
        rows[0].Fill(T.NegativeInfinity);
        rows[1].Fill(T.PositiveInfinity);
        foreach (ref readonly Part<IProxFunction<T>> part in parts)
        {
            if (part.Function is Bounds<T> bounds)
            {
                bounds.Intersect(rows[0], rows[1]);
            }
            else if (part.Function is Simplex<T>)
            {
                KeepsSum = true;
                System.Numerics.Tensors.TensorPrimitives.Max(rows[0], T.Zero, rows[0]);
            }
            else if (!Add((ISampledPenalty<T>)part.Function, part.Function.Has(FunctionTraits.Homogeneous)))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Number(double value) => TLanes.Broadcast(Scalar.From<T>(value));

    // How far a value is from the model's, beyond a thousandth. It is NaN if either is not finite.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Misfit(TLanes value, double at, TLanes slope, TLanes ridge)
    {
        TLanes linear = slope * Number(Math.Abs(at)), square = ridge * Number(at * at / 2), miss = TLanes.Abs(value - linear - square);
        return TLanes.IfAtMost(miss, Number(1e-3) * (TLanes.Abs(linear) + square), miss - miss, miss);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TLanes Sample(int k, nint j) => TLanes.Load(ref rows.Head(FirstSampleRow + k), j);

    [MethodImpl(LaneLoop.Hot)]
    private bool Add(ISampledPenalty<T> penalty, bool isHomogeneous)
    {
        ReadOnlySpan<double> places = [1, -1, 0, 2, Near, Far];
        for (int k = 0; k < (isHomogeneous ? 2 : places.Length); k++)
        {
            penalty.Sample(Scalar.From<T>(places[k]), rows[FirstSampleRow + k]);
        }

        TLanes misfit = default, half = Number(0.5);
        for (nint j = 0; j < dimension; j += TLanes.Count)
        {
            TLanes level = isHomogeneous ? default : Sample(2, j), right = Sample(0, j) - level, left = Sample(1, j) - level;
            TLanes ridge = isHomogeneous ? default : TLanes.Max(Sample(3, j) - level - right - right, default);
            (right, left) = (right - (half * ridge), left - (half * ridge));
            misfit += isHomogeneous ? (right - right) + (left - left) : Misfit(Sample(4, j) - level, Near, right, ridge) + Misfit(Sample(5, j) - level, Far, left, ridge);
            TLanes.MultiplyAdd(half, right - left, TLanes.Load(ref Tilts, j)).Store(ref Tilts, j);
            TLanes.MultiplyAdd(half, TLanes.Max(right + left, default), TLanes.Load(ref Weights, j)).Store(ref Weights, j);
            (ridge + TLanes.Load(ref Ridge, j)).Store(ref Ridge, j);
        }

        return T.IsZero(misfit.Sum());
    }
}
