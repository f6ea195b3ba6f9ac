using System.Numerics.Tensors;

namespace Spingarn;

/// <summary>weight·log Σ exp(x[j]), a smooth maximum. Its gradient is weight times the softmax of x.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class LogSumExp<T> : ISmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "LogSumExp";

    private T weight;

    /// <summary>For a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public LogSumExp(double weight = 1)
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

    /// <summary>weight/2.</summary>
    public double? Lipschitz => Weight * Exponentials<T>.SoftmaxCurvature;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.KnownCurvature;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => Evaluate(x, Require.Scratch(scratch, x.Length)[..x.Length], out _);

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default) => ValueAndGradient(x, gradient);

    /// <inheritdoc/>
    public double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, null, Name);
        double value = Evaluate(x, gradient, out double sum);
        Vectors<T>.Scale(Scalar.From<T>(Weight / sum), gradient, gradient);
        return value;
    }

    int IFunction<T>.ScratchLength(int dimension) => dimension;

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal) => TensorPrimitives.Add(diagonal, Scalar.From<T>(Weight * Exponentials<T>.SoftmaxDiagonal), diagonal);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => Weight * TensorPrimitives.Max(direction).Widen();

    // The function is above weight times each coordinate.
    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower, upper, double.NegativeInfinity, Sublevel.Reach(level, Weight));

    // Writes e = exp(x − max x), which cannot overflow. The largest is one, and is summed last so that the others keep their digits.
    [MethodImpl(LaneLoop.Hot)]
    private double Evaluate(ReadOnlySpan<T> x, Span<T> e, out double sum)
    {
        Require.NotEmpty(x.Length, Name, nameof(x));
        T largest = TensorPrimitives.Max(x);
        int top = x.IndexOf(largest);
        LaneLoop.Map(new Relative(largest), x, x, e);
        T own = e[top];
        e[top] = T.Zero;
        double others = Vectors<T>.Sum(e);
        (e[top], sum) = (own, 1 + others);
        return Weight * (largest.Widen() + Exponentials<T>.LogOfOnePlus(others));
    }

    private readonly struct Relative(T largest) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => Exponentials<T>.Decay(a - TLanes.Broadcast(largest));
    }
}
