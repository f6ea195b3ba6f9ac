using System.ComponentModel;

namespace Spingarn;

/// <summary>Σ weight[j]·|x[j]|, with one weight or one for each coordinate.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class L1Norm<T> : WeightedPenalty<T, L1Norm<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>One weight for a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public L1Norm(double weight)
        : base(weight)
    {
    }

    /// <summary>Copies one weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">A weight is negative or not finite.</exception>
    public L1Norm(ReadOnlySpan<T> weight)
        : this(0) => SetWeight(weight);

    /// <inheritdoc/>
    protected override Kernel Formulas => new(Weights);

    /// <inheritdoc/>
    protected override FunctionTraits OwnTraits => FunctionTraits.NonNegative | FunctionTraits.Homogeneous;

    /// <inheritdoc/>
    public override void Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            double reach = Sublevel.Reach(level, Weights[j].Widen());
            Sublevel.Narrow(lower, upper, j, -reach, reach);
        }
    }

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IProxKernel<T>, IValueKernel<T>
    {
        private readonly Coefficients<T> weights;

        internal Kernel(Coefficients<T> weights) => this.weights = weights;

        /// <summary>Soft thresholding, as v less its projection onto the thresholds: zeros are exact, and NaN stays NaN.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes threshold = step * weights.Load<TLanes>(j);
            return v - TLanes.Min(threshold, TLanes.Max(-threshold, v));
        }

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Value<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T> => weights.Load<TLanes>(j) * TLanes.Abs(x);
    }
}
