using System.ComponentModel;

namespace Spingarn;

/// <summary>
/// Σ weight[j]·max(quantile·r[j], (quantile − 1)·r[j]), with r = target − x: as a term of A·x, the loss of quantile regression.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Pinball<T> : WeightedPenalty<T, Pinball<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Coefficients<T> target;
    private T quantile;

    /// <summary>One weight and a target of zero, for a vector of any length.</summary>
    /// <exception cref="ArgumentException">The quantile is not from 0 to 1, or the weight is negative or not finite.</exception>
    public Pinball(double quantile, double weight = 1)
        : base(weight) => (Quantile, target) = (quantile, new(T.Zero));

    /// <summary>Copies the target.</summary>
    /// <exception cref="ArgumentException">The quantile is not from 0 to 1, the weight is negative, or a number is not finite.</exception>
    public Pinball(double quantile, ReadOnlySpan<T> target, double weight = 1)
        : this(quantile, weight) => SetTarget(target);

    /// <summary>Copies a target and a weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">The quantile is not from 0 to 1, the lengths differ, a weight is negative, or a number is not finite.</exception>
    public Pinball(double quantile, ReadOnlySpan<T> target, ReadOnlySpan<T> weight)
        : this(quantile, target) => SetWeight(weight);

    /// <summary>The share of the targets that a fit leaves below it, from 0 to 1.</summary>
    public double Quantile
    {
        get => quantile.Widen();
        set => quantile = value is >= 0 and <= 1 ? Scalar.From<T>(value) : throw Require.Invalid(Name, nameof(quantile), nameof(quantile), value, "from 0 to 1");
    }

    /// <inheritdoc/>
    protected override Kernel Formulas => new(quantile, target, Weights);

    /// <inheritdoc/>
    protected override FunctionTraits OwnTraits => FunctionTraits.NonNegative | FunctionTraits.KnownConjugate | (Dimension is null ? FunctionTraits.Homogeneous : FunctionTraits.None);

    /// <summary>Replaces the target in place. A function that had none allocates once, and takes this dimension.</summary>
    public void SetTarget(ReadOnlySpan<T> target)
    {
        Require.Finite(target, Dimension, Name);
        (this.target, Dimension) = (this.target.With(target), target.Length);
    }

    /// <inheritdoc/>
    public override double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default) => Trough.SlopeAtInfinity(Formulas, direction);

    /// <inheritdoc/>
    public override double Conjugate(ReadOnlySpan<T> y, Span<T> scratch = default)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        return Trough.Conjugate(Formulas, y);
    }

    /// <inheritdoc/>
    public override void Confine(double level, Span<double> lower, Span<double> upper) => Trough.Confine(Formulas, level, lower, upper);

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IProxKernel<T>, IValueKernel<T>, ITroughs
    {
        private readonly T quantile;
        private readonly Coefficients<T> target;
        private readonly Coefficients<T> weights;

        internal Kernel(T quantile, Coefficients<T> target, Coefficients<T> weights) => (this.quantile, this.target, this.weights) = (quantile, target, weights);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes pull = step * weights.Load<TLanes>(j);
            return Trough.Prox<T, TLanes>(v, v - target.Load<TLanes>(j), pull * TLanes.Broadcast(quantile), pull * TLanes.Broadcast(T.One - quantile));
        }

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Value<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes over = x - target.Load<TLanes>(j);
            return weights.Load<TLanes>(j) * TLanes.Abs(over) * TLanes.IfLess(over, default, TLanes.Broadcast(quantile), TLanes.Broadcast(T.One - quantile));
        }

        Trough ITroughs.At(int j) => new(target[j].Widen(), target[j].Widen(), weights[j].Widen() * quantile.Widen(), weights[j].Widen() * (T.One - quantile).Widen());
    }
}
