namespace Spingarn;

/// <summary>The Euclidean norm of a vector or a group, and its prox.</summary>
internal static class NormShrinkage<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostNewtonSteps = 100;

    // A group shorter than this fills no register, and calls would cost more than its arithmetic.
    private const int Short = 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Norm(ReadOnlySpan<T> x) => ShortVectors<T>.Norm(x, Short);

    /// <summary>Shortens v by the threshold, or to zero. Also works in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prox(ReadOnlySpan<T> v, double threshold, Span<T> result)
    {
        double norm = Norm(v);
        if (norm <= threshold)
        {
            result.Clear();
            return;
        }

        T factor = Scalar.From<T>(1 - (threshold / norm));
        if (v.Length >= Short)
        {
            Vectors<T>.Scale(factor, v, result);
            return;
        }

        for (int j = 0; j < v.Length; j++)
        {
            result[j] = factor * v[j];
        }
    }

    // The result is r·e, with e = v/(r + weight·steps) at the r that makes ‖e‖ = 1. As 1/‖e‖ is concave in r, Newton's method
    // rises to it without overshooting. It starts where no entry of e is above 1, so that the squares cannot overflow.
    [MethodImpl(LaneLoop.Hot)]
    public static void Prox(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, T weight, Span<T> result)
    {
        if (T.IsZero(weight) || !steps.ContainsAnyExcept(steps[0]))
        {
            Prox(v, weight.Widen() * steps[0].Widen(), result);
            return;
        }

        double start = 0;
        for (int j = 0; j < v.Length; j++)
        {
            start = Scalar.Max((T.Abs(v[j]) - (weight * steps[j])).Widen(), start);
        }

        T length = Scalar.From<T>(start);
        for (int k = 0; k < MostNewtonSteps; k++)
        {
            double squared = LaneLoop.Sum(new Square(length, weight), v, steps), excess = Math.Sqrt(squared) - 1;
            if (!(excess > Scalar.Epsilon<T>()))
            {
                break;
            }

            T next = Scalar.From<T>(length.Widen() + (excess * squared / LaneLoop.Sum(new Decline(length, weight), v, steps)));
            if (next == length)
            {
                break;
            }

            length = next;
        }

        LaneLoop.Map(new Shrunk(length, weight), v, steps, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Divisor<TLanes>(T length, T weight, TLanes steps)
        where TLanes : struct, ILanes<TLanes, T> => TLanes.MultiplyAdd(TLanes.Broadcast(weight), steps, TLanes.Broadcast(length));

    private readonly struct Square(T length, T weight) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes entry = a / Divisor(length, weight, b);
            return entry * entry;
        }
    }

    private readonly struct Decline(T length, T weight) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => new Square(length, weight).At(a, b, j) / Divisor(length, weight, b);
    }

    // Adding zero takes the sign from a zero.
    private readonly struct Shrunk(T length, T weight) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.MultiplyAdd(a, TLanes.Broadcast(length) / Divisor(length, weight, b), default);
    }
}
