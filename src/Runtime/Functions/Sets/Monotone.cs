namespace Spingarn;

/// <summary>
/// The constraint x[0] ≤ x[1] ≤ …, or its reverse. The projection is isotonic regression: it is exact, and takes time in
/// proportion to the length.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Monotone<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "Monotone";

    private readonly double sign;

    /// <summary>The vectors of any length that never fall or, if <paramref name="falling"/> is true, never rise.</summary>
    public Monotone(bool falling = false)
    {
        Scalar.RequireSupported<T>();
        sign = falling ? -1 : 1;
    }

    bool IProxFunction<T>.IsConstraint => true;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.Homogeneous;

    /// <inheritdoc/>
    [MethodImpl(LaneLoop.Hot)]
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        // A projection is exactly in order, so the allowance is only for points that were rounded since.
        double peak = double.NegativeInfinity, setback = 0;
        foreach (T entry in x)
        {
            peak = Scalar.Max(peak, sign * entry.Widen());
            setback = Scalar.Max(setback, peak - (sign * entry.Widen()));
        }

        return Vectors<T>.IsFinite(x) && (setback == 0 || setback <= 8 * Scalar.Epsilon<T>() * Vectors<T>.LargestMagnitude(x)) ? 0 : double.PositiveInfinity;
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        Pooling<T>.Project(v, [], sign, result, scratch);
    }

    int IFunction<T>.ScratchLength(int dimension) => Pooling<T>.Room(dimension);

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Pooling<T>.Project(v, UnequalSteps.OrNone(steps), sign, result, scratch);

    // A lower bound holds for all entries further up the sequence, and an upper bound for all further down.
    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 1; j < lower.Length; j++)
        {
            int up = sign > 0 ? j : lower.Length - 1 - j, down = lower.Length - 1 - up;
            lower[up] = Math.Max(lower[up], lower[up - (int)sign]);
            upper[down] = Math.Min(upper[down], upper[down + (int)sign]);
        }
    }
}
