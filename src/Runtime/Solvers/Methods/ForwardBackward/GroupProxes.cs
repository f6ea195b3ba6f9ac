namespace Spingarn;

/// <summary>The proxes of all groups in one trial, which threads may share.</summary>
internal sealed class GroupProxes<T, TLanes>(Evaluator<T> evaluator, MergePlan<T> plan) : OrderedSum<T>(evaluator.Pool)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private Trial<T, TLanes> trial = null!;

    /// <summary>
    /// Writes the points, and returns what the rounding of merged constraints is worth, or NaN if an input was not finite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(Trial<T, TLanes> aimed)
    {
        trial = aimed;
        int pieces = Math.Min(plan.Count, MostPieces);
        return Sum([], plan.Count, pieces, []);
    }

    [MethodImpl(LaneLoop.Hot)]
    protected override double SumOf(ReadOnlySpan<T> x, int first, int end, Span<T> sum, int worker)
    {
        Iterate<T> iterate = trial.Iterate;
        double rounding = 0;
        for (int group = first; group < end; group++)
        {
            if (!Vectors<T>.IsFinite(trial.Input(group)))
            {
                return double.NaN;
            }

            double multiplier = plan.Prox(group, trial.Input(group), iterate.Steps, iterate.Point(group), worker);
            rounding += multiplier == 0 ? 0 : Scalar.Epsilon<T>() * Math.Abs(multiplier) * Vectors<T>.Sum(iterate.Point(group));
        }

        return rounding;
    }
}
