namespace Spingarn;

/// <summary>What the built-in separable penalties share: one weight, or one for each coordinate.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TKernel">The formulas.</typeparam>
public abstract class WeightedPenalty<T, TKernel> : SeparableProx<T, TKernel>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TKernel : struct, IProxKernel<T>, IValueKernel<T>
{
    private Coefficients<T> weights;

    private protected WeightedPenalty(double weight) => weights = new(Require.NonNegative<T>(weight, Name));

    internal Coefficients<T> Weights
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => weights;
    }

    /// <summary>Gives every coordinate this weight, in place.</summary>
    public void SetWeight(double weight) => weights.Fill(Require.NonNegative<T>(weight, Name));

    /// <summary>Replaces the weights in place. A function that had one weight allocates once, and takes this dimension.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void SetWeight(ReadOnlySpan<T> weight)
    {
        Require.NonNegative(weight, Dimension, Name);
        (weights, Dimension) = (weights.With(weight), weight.Length);
    }
}
