using System.ComponentModel;

namespace Spingarn;

/// <summary>Σ weight[j]·x[j]·log x[j] over x ≥ 0, with one weight or one for each coordinate. A weight of zero leaves x[j] ≥ 0.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class NegativeEntropy<T> : WeightedPenalty<T, NegativeEntropy<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>One weight for a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public NegativeEntropy(double weight)
        : base(weight)
    {
    }

    /// <summary>Copies one weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">A weight is negative or not finite.</exception>
    public NegativeEntropy(ReadOnlySpan<T> weight)
        : this(0) => SetWeight(weight);

    /// <inheritdoc/>
    protected override Kernel Formulas => new(Weights);

    /// <inheritdoc/>
    protected override FunctionTraits OwnTraits => FunctionTraits.KnownConjugate;

    /// <inheritdoc/>
    public override double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default)
    {
        for (int j = 0; j < direction.Length; j++)
        {
            if (!(T.IsZero(direction[j]) || (direction[j] > T.Zero && T.IsZero(Weights[j]))))
            {
                return double.PositiveInfinity;
            }
        }

        return 0;
    }

    /// <inheritdoc/>
    public override double Conjugate(ReadOnlySpan<T> y, Span<T> scratch = default)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        double sum = 0;
        for (int j = 0; j < y.Length; j++)
        {
            (double slope, double weight) = (y[j].Widen(), Weights[j].Widen());
            sum += weight > 0 ? weight * Math.Exp((slope / weight) - 1) : slope > 0 ? double.PositiveInfinity : 0 * slope;
        }

        return sum;
    }

    /// <inheritdoc/>
    public override void Confine(double level, Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower, upper, 0, double.PositiveInfinity);

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IProxKernel<T>, IValueKernel<T>
    {
        private readonly Coefficients<T> weights;

        internal Kernel(Coefficients<T> weights) => this.weights = weights;

        /// <summary>x·log x is x·log(x/b) − x at b = 1/e.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T> => RelativeEntropy<T, TLanes>.Prox(v, step * weights.Load<TLanes>(j), TLanes.Broadcast(Scalar.From<T>(1 / Math.E)));

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Value<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T> => RelativeEntropy<T, TLanes>.Value(x, TLanes.Broadcast(T.One), weights.Load<TLanes>(j));
    }
}
