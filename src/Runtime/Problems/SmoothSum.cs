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
internal sealed class SmoothSum<T>(Evaluator<T> evaluator) : OrderedSum<T>(evaluator.Pool)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private SmoothPartOfSum wanted;
    private int pieces;

    /// <summary>Takes in the terms as they are now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Bind()
    {
        pieces = Math.Min(evaluator.Terms.SmoothParts.Length, MostPieces);
        if (evaluator.Terms.LongestSlice > 0)
        {
            // Each piece has a sum as long as x, so it must have enough slices to pay for that.
            long entries = 0;
            foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
            {
                entries += part.Coordinates?.Length ?? evaluator.Dimension;
            }

            pieces = (int)Math.Clamp(2 * entries / evaluator.Dimension, 1, pieces);
        }

        Reserve(pieces, evaluator.Dimension, evaluator.Dimension);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(SmoothPartOfSum part, ReadOnlySpan<T> x, Span<T> total)
    {
        wanted = part;
        return Sum(x, evaluator.Terms.SmoothParts.Length, pieces, total);
    }

    [MethodImpl(LaneLoop.Hot)]
    protected override double SumOf(ReadOnlySpan<T> x, int first, int end, Span<T> sum, int worker)
    {
        Evaluator<T> own = evaluator.ForWorker(worker);
        ReadOnlySpan<Part<ISmoothFunction<T>>> parts = own.Terms.SmoothParts;
        bool startsWhole = first < end && parts[first].Coordinates is null;
        if (!startsWhole)
        {
            sum.Clear();
        }

        double value = 0;
        for (int k = first; k < end; k++)
        {
            (ISmoothFunction<T> f, bool overwrites) = (parts[k].Local, startsWhole && k == first);
            ReadOnlySpan<T> at = own.Argument(parts[k], x);
            Span<T> target = overwrites ? sum : own.Temporary[..Math.Min(sum.Length, at.Length)];
            if (wanted is SmoothPartOfSum.Value or SmoothPartOfSum.ValueAndGradient)
            {
                value += wanted == SmoothPartOfSum.Value ? f.Value(at, own.Scratch) : f.ValueAndGradient(at, target, own.Scratch);
            }
            else
            {
                f.Gradient(at, target, own.Scratch);
            }

            if (wanted == SmoothPartOfSum.Magnitudes)
            {
                LaneLoop.Map(default(FiniteMagnitude), target, target, target);
            }

            if (!overwrites && !sum.IsEmpty)
            {
                Slices.Add<T>(parts[k].Coordinates, target, sum);
            }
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
