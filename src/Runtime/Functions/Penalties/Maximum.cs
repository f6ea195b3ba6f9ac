using System.Numerics.Tensors;

namespace Spingarn;

/// <summary>weight·max x[j].</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Maximum<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "Maximum";

    private T weight;

    /// <summary>The penalty on a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public Maximum(double weight)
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

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.Homogeneous;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.NotEmpty(x.Length, Name, nameof(x));
        return Weight * TensorPrimitives.Max(x).Widen();
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        Require.NotEmpty(v.Length, Name, nameof(v));
        Cut(v, step.Widen(), [], result, scratch);
    }

    int IFunction<T>.ScratchLength(int dimension) => Waterline<T>.Room(dimension);

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Cut(v, UnequalSteps.Factor(steps, out ReadOnlySpan<T> unequal), unequal, result, scratch);

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower, upper, double.NegativeInfinity, Sublevel.Reach(level, Weight));

    private void Cut(ReadOnlySpan<T> v, double factor, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        LaneLoop.Map(new Clipped(Waterline<T>.OfCut(v, steps, magnitudes: false, Weight * factor, result, scratch)), v, v, result);

    // A level of NaN reaches every entry.
    private readonly struct Clipped(T level) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.IfAtMost(a, TLanes.Broadcast(level), a, TLanes.Broadcast(level));
    }
}
