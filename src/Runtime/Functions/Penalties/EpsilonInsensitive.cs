using System.ComponentModel;

namespace Spingarn;

/// <summary>Σ weight[j]·max(0, |x[j] − target[j]| − epsilon): as a term of A·x, the loss of support vector regression.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class EpsilonInsensitive<T> : WeightedPenalty<T, EpsilonInsensitive<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Coefficients<T> target;
    private T epsilon;

    /// <summary>One weight and a target of zero, for a vector of any length.</summary>
    /// <exception cref="ArgumentException">Epsilon is negative or not finite, or the weight is negative or not finite.</exception>
    public EpsilonInsensitive(double epsilon, double weight = 1)
        : base(weight) => (Epsilon, target) = (epsilon, new(T.Zero));

    /// <summary>Copies the target.</summary>
    /// <exception cref="ArgumentException">Epsilon is negative or not finite, the weight is negative, or a number is not finite.</exception>
    public EpsilonInsensitive(double epsilon, ReadOnlySpan<T> target, double weight = 1)
        : this(epsilon, weight) => SetTarget(target);

    /// <summary>Copies a target and a weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">Epsilon is negative or not finite, the lengths differ, a weight is negative, or a number is not finite.</exception>
    public EpsilonInsensitive(double epsilon, ReadOnlySpan<T> target, ReadOnlySpan<T> weight)
        : this(epsilon, target) => SetWeight(weight);

    /// <summary>How far from its target a coordinate may be at no cost, which is not negative.</summary>
    public double Epsilon
    {
        get => epsilon.Widen();
        set => epsilon = Require.NonNegative<T>(value, Name, nameof(epsilon));
    }

    /// <inheritdoc/>
    protected override Kernel Formulas => new(epsilon, target, Weights);

    /// <inheritdoc/>
    protected override FunctionTraits OwnTraits => FunctionTraits.NonNegative | FunctionTraits.KnownConjugate;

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
        private readonly T epsilon;
        private readonly Coefficients<T> target;
        private readonly Coefficients<T> weights;

        internal Kernel(T epsilon, Coefficients<T> target, Coefficients<T> weights) => (this.epsilon, this.target, this.weights) = (epsilon, target, weights);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes pull = step * weights.Load<TLanes>(j);
            return Trough.Prox<T, TLanes>(v, Beyond(v, j), pull, pull);
        }

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Value<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T> => weights.Load<TLanes>(j) * TLanes.Abs(Beyond(x, j));

        Trough ITroughs.At(int j) => new(target[j].Widen() - epsilon.Widen(), target[j].Widen() + epsilon.Widen(), weights[j].Widen(), weights[j].Widen());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private TLanes Beyond<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            // The edges come first, so that one near zero does not take on the rounding of x − target.
            TLanes middle = target.Load<TLanes>(j), margin = TLanes.Broadcast(epsilon);
            return x - TLanes.Min(middle + margin, TLanes.Max(middle - margin, x));
        }
    }
}
