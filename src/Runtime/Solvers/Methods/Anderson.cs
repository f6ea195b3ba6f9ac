namespace Spingarn;

/// <summary>
/// Anderson extrapolation (type II). It keeps the differences of the last residuals and targets, finds the mix of them
/// that leaves the least residual, and applies that mix to the targets.
/// </summary>
internal sealed class Anderson<T, TLanes> : IExtrapolation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    /// <summary>The differences kept. Older ones are nearly dependent on these, and only add to the cost.</summary>
    public const int Memory = 10;

    // Two vectors of this length fit in the second-level cache.
    private const int Block = 8192;

    private readonly double[] gram = new double[Memory * Memory];
    private readonly double[] factor = new double[Memory * Memory];
    private readonly double[] inversePivots = new double[Memory];
    private readonly double[] projections = new double[Memory];
    private readonly double[] weights = new double[Memory];
    private AlignedBuffer<T> history;
    private int residualLength;
    private int targetLength;
    private int newest;

    public int Count { get; private set; }

    /// <summary>Forgets everything, and takes samples that are a residual followed by a target.</summary>
    public void Shape(int residuals, int targets, int room)
    {
        residualLength = residuals;
        targetLength = targets;
        history = history.Length >= room ? history : new(Memory, room);
        Clear();
    }

    public void Clear()
    {
        Count = 0;
        newest = -1;
    }

    /// <summary>Records the step from one sample to the next, in the place of the oldest if the memory is full.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Add(ref T from, ref T to, double squaredResidual)
    {
        newest = newest == Memory - 1 ? 0 : newest + 1;
        Count = Math.Max(Count, newest + 1);
        ref T added = ref history.Head(newest);
        for (nint j = 0; j < residualLength + targetLength; j += TLanes.Count)
        {
            (TLanes.Load(ref to, j) - TLanes.Load(ref from, j)).Store(ref added, j);
        }

        // Block by block, so that the two new vectors stay in cache while the memory streams past.
        for (nint first = 0; first < residualLength; first += Block)
        {
            for (int a = 0; a < Count; a++)
            {
                ref T column = ref history.Head(a);
                TLanes withAdded = default, withResidual = default;
                for (nint j = first, end = Math.Min(first + Block, residualLength); j < end; j += TLanes.Count)
                {
                    TLanes entry = TLanes.Load(ref column, j);
                    withAdded = TLanes.MultiplyAdd(entry, TLanes.Load(ref added, j), withAdded);
                    withResidual = TLanes.MultiplyAdd(entry, TLanes.Load(ref to, j), withResidual);
                }

                double product = (first == 0 ? 0 : gram[(a * Memory) + newest]) + withAdded.Sum().Widen();
                gram[(a * Memory) + newest] = product;
                gram[(newest * Memory) + a] = product;
                projections[a] = (first == 0 ? 0 : projections[a]) + withResidual.Sum().Widen();
            }
        }

        // A difference that is mere rounding of the residual must not get a huge weight.
        gram[(newest * Memory) + newest] += Scalar.Epsilon<T>() * squaredResidual;
    }

    /// <summary>Writes the extrapolation from the sample that was added last.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Extrapolate(ref T sample, ref T target)
    {
        Solve();
        for (nint j = 0; j < targetLength; j += TLanes.Count)
        {
            TLanes sum = TLanes.Load(ref sample, residualLength + j);
            for (int a = 0; a < Count; a++)
            {
                TLanes weight = TLanes.Broadcast(Scalar.From<T>(-weights[a]));
                sum = TLanes.MultiplyAdd(weight, TLanes.Load(ref history.Head(a), residualLength + j), sum);
            }

            sum.Store(ref target, j);
        }
    }

    // The normal equations, by L·D·L′. While the memory is filling, the earlier rows of the factor still hold.
    [MethodImpl(LaneLoop.Hot)]
    private void Solve()
    {
        // Columns are scaled to length one, so this is a floor on the squared sine of the angle to the earlier ones.
        double regularization = typeof(T) == typeof(double) ? 1e-10 : 1e-5;
        int count = Count;
        Span<double> w = weights.AsSpan(0, count), inverse = inversePivots.AsSpan(0, count);
        for (int a = newest; a < count; a++)
        {
            Span<double> row = factor.AsSpan(a * Memory, a);
            ReadOnlySpan<double> products = gram.AsSpan(a * Memory, a + 1);
            double pivot = products[a] * (1 + regularization);
            for (int b = 0; b < row.Length; b++)
            {
                ReadOnlySpan<double> earlier = factor.AsSpan(b * Memory, b);
                double sum = products[b];
                for (int c = 0; c < earlier.Length; c++)
                {
                    sum -= w[c] * earlier[c];
                }

                w[b] = sum;
                row[b] = sum * inverse[b];
                pivot -= sum * row[b];
            }

            inverse[a] = pivot > regularization / 2 * products[a] ? 1 / pivot : 0;
        }

        for (int a = 0; a < w.Length; a++)
        {
            ReadOnlySpan<double> row = factor.AsSpan(a * Memory, a);
            double sum = projections[a];
            for (int b = 0; b < row.Length; b++)
            {
                sum -= row[b] * w[b];
            }

            w[a] = sum;
        }

        for (int a = 0; a < w.Length; a++)
        {
            w[a] *= inverse[a];
        }

        for (int a = w.Length - 1; a > 0; a--)
        {
            ReadOnlySpan<double> row = factor.AsSpan(a * Memory, a);
            for (int b = 0; b < row.Length; b++)
            {
                w[b] -= row[b] * w[a];
            }
        }
    }
}
