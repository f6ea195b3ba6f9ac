using System.ComponentModel;

namespace Spingarn;

/// <summary>Σ weight[j]·max(0, 1 − labels[j]·x[j]): as a term of A·x, the loss of a support vector machine.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Hinge<T> : WeightedPenalty<T, Hinge<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Coefficients<T> labels;

    /// <summary>One weight and labels of 1, for a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public Hinge(double weight = 1)
        : base(weight) => labels = new(T.One);

    /// <summary>Copies the labels.</summary>
    /// <exception cref="ArgumentException">A label is not 1 or −1, or the weight is negative or not finite.</exception>
    public Hinge(ReadOnlySpan<T> labels, double weight = 1)
        : this(weight) => SetLabels(labels);

    /// <summary>Copies a label and a weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a label is not 1 or −1, or a weight is negative or not finite.</exception>
    public Hinge(ReadOnlySpan<T> labels, ReadOnlySpan<T> weight)
        : this(labels) => SetWeight(weight);

    /// <inheritdoc/>
    protected override Kernel Formulas => new(labels, Weights);

    /// <inheritdoc/>
    protected override FunctionTraits OwnTraits => FunctionTraits.NonNegative | FunctionTraits.KnownConjugate;

    /// <summary>Replaces the labels in place. A function that had none allocates once, and takes this dimension.</summary>
    public void SetLabels(ReadOnlySpan<T> labels)
    {
        Require.Signs(labels, Dimension, Name);
        (this.labels, Dimension) = (this.labels.With(labels), labels.Length);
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
        private readonly Coefficients<T> labels;
        private readonly Coefficients<T> weights;

        internal Kernel(Coefficients<T> labels, Coefficients<T> weights) => (this.labels, this.weights) = (labels, weights);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes label = labels.Load<TLanes>(j), pull = step * weights.Load<TLanes>(j);
            return Trough.Prox<T, TLanes>(v, v - label, TLanes.IfLess(default, label, pull, default), TLanes.IfLess(label, default, pull, default));
        }

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Value<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes shortfall = TLanes.Broadcast(T.One) - (labels.Load<TLanes>(j) * x);
            return weights.Load<TLanes>(j) * TLanes.IfLess(shortfall, default, default, shortfall);
        }

        Trough ITroughs.At(int j) => labels[j] > T.Zero ? new(1, 1, weights[j].Widen(), 0) : new(-1, -1, 0, weights[j].Widen());
    }
}
