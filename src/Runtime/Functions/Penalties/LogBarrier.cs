using System.ComponentModel;

namespace Spingarn;

/// <summary>−Σ weight[j]·log x[j] over x &gt; 0, with one weight or one for each coordinate. A weight of zero leaves x[j] ≥ 0.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class LogBarrier<T> : WeightedPenalty<T, LogBarrier<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>One weight for a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public LogBarrier(double weight)
        : base(weight)
    {
    }

    /// <summary>Copies one weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">A weight is negative or not finite.</exception>
    public LogBarrier(ReadOnlySpan<T> weight)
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
            if (!(direction[j] >= T.Zero))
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
            sum += slope > 0 ? double.PositiveInfinity : weight == 0 ? 0 * slope : weight * (Math.Log(weight) - Math.Log(-slope) - 1);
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

        /// <summary>The positive root of x² − v·x = step·weight, in forms that neither cancel nor overflow.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes pull = step * weights.Load<TLanes>(j), half = TLanes.Abs(v) * TLanes.Broadcast(Scalar.From<T>(0.5)), root = TLanes.Sqrt(pull);
            TLanes longer = TLanes.Max(half, root), ratio = TLanes.Min(half, root) / longer;
            TLanes outer = TLanes.MultiplyAdd(longer, TLanes.Sqrt(TLanes.MultiplyAdd(ratio, ratio, TLanes.Broadcast(T.One))), half);

            // A root that underflows must still be in the domain.
            TLanes inner = TLanes.Max(pull / outer, TLanes.Broadcast(T.Epsilon));
            return TLanes.IfEqual(pull, default, TLanes.IfLess(v, default, default, v), TLanes.IfLess(v, default, inner, outer));
        }

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Value<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes weight = weights.Load<TLanes>(j);
            return TLanes.IfLess(x, default, TLanes.Broadcast(T.PositiveInfinity), weight * TLanes.IfEqual(weight, default, x, -TLanes.Log(x)));
        }
    }
}
