namespace Spingarn;

/// <summary>What is summed over the f_i.</summary>
internal enum SmoothPartOfSum
{
    Value,
    Gradient,
    ValueAndGradient,

    /// <summary>The magnitudes of the gradients, with zero for what is not finite.</summary>
    Magnitudes,
}

/// <summary>A sum over the f_i, which threads may share.</summary>
internal sealed class SmoothSum<T>(Evaluator<T> evaluator) : OrderedSum<T>(evaluator.Crew)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private SmoothPartOfSum wanted;
    private int pieces;

    /// <summary>Takes in the terms as they are now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Bind()
    {
        pieces = Math.Min(evaluator.Terms.SmoothParts.Length, MostPieces);
        Reserve(pieces, evaluator.Dimension, evaluator.Dimension);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(SmoothPartOfSum part, ReadOnlySpan<T> x, Span<T> total)
    {
        wanted = part;
        return Sum(x, evaluator.Terms.SmoothParts.Length, pieces, total);
    }

    [MethodImpl(LaneLoop.Hot)]
    protected override double SumOf(ReadOnlySpan<T> x, int first, int end, Span<T> sum, int seat)
    {
        Evaluator<T> own = evaluator.Seat(seat);
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = own.Terms.SmoothParts;
        double value = 0;
        for (int k = first; k < end; k++)
        {
            ISmoothFunction<T> f = parts[k].Function;
            Span<T> target = k == first ? sum : own.Temporary[..sum.Length];
            if (wanted is SmoothPartOfSum.Value or SmoothPartOfSum.ValueAndGradient)
            {
                value += wanted == SmoothPartOfSum.Value ? f.Value(x, own.Scratch) : f.ValueAndGradient(x, target, own.Scratch);
            }
            else
            {
                f.Gradient(x, target, own.Scratch);
            }

            if (wanted == SmoothPartOfSum.Magnitudes)
            {
                LaneLoop.Map(default(FiniteMagnitude), target, target, target);
            }

            if (k > first)
            {
                Vectors<T>.AddScaled(sum, T.One, target, sum);
            }
        }

        if (first == end)
        {
            sum.Clear();
        }

        return value;
    }

    private readonly struct FiniteMagnitude : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.IfLess(TLanes.Abs(a), TLanes.Broadcast(T.PositiveInfinity), TLanes.Abs(a), default);
    }
}
