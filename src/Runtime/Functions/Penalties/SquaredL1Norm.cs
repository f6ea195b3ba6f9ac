namespace Spingarn;

/// <summary>weight·(Σ|x[j]|)²/2.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SquaredL1Norm<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "SquaredL1Norm";

    private T weight;

    /// <summary>The penalty on a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public SquaredL1Norm(double weight)
    {
        Scalar.RequireSupported<T>();
        Weight = weight;
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    bool IProxFunction<T>.IsConstraint => false;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.NonNegative | FunctionTraits.KnownConjugate;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        double norm = LaneLoop.Sum(default(Magnitude), x, x);
        return Weight * norm * norm / 2;
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        Threshold(v, step.Widen(), [], result, scratch);
    }

    int IFunction<T>.ScratchLength(int dimension) => Waterline<T>.Room(dimension);

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Threshold(v, UnequalSteps.Factor(steps, out ReadOnlySpan<T> unequal), unequal, result, scratch);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => Weight > 0 && direction.ContainsAnyExcept(T.Zero) ? double.PositiveInfinity : 0;

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch) => Parabola.Conjugate(Vectors<T>.LargestMagnitude(y), Weight);

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower, upper, Parabola.Reach(level, Weight));

    // The prox is soft thresholding at weight·Σ|x|, taken at its own result.
    private void Threshold(ReadOnlySpan<T> v, double factor, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        double level = Waterline<T>.OfShift(v, steps, magnitudes: true, total: 0, give: 1 / Math.Abs(Weight * factor), result, scratch).Level;
        LaneLoop.Map(new Shrunk(Scalar.From<T>(level), !steps.IsEmpty), v, steps.IsEmpty ? v : steps, result);
    }

    private readonly struct Magnitude : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Abs(a);
    }

    // A level of NaN reaches every entry.
    private readonly struct Shrunk(T level, bool hasSteps) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes threshold = hasSteps ? TLanes.Broadcast(level) * b : TLanes.Broadcast(level);
            return TLanes.IfAtMost(TLanes.Abs(a), threshold, default, a - TLanes.CopySign(threshold, a));
        }
    }
}
