using System.ComponentModel;

namespace Spingarn;

/// <summary>
/// Σ weight[j]·(x[j]·log(x[j]/target[j]) − x[j] + target[j]) over x ≥ 0: the divergence of x from the target, neither of which
/// need sum to 1. A target of zero holds x[j] at zero, and a weight of zero leaves only that and x[j] ≥ 0.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class KullbackLeibler<T> : WeightedPenalty<T, KullbackLeibler<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Coefficients<T> target;

    /// <summary>Copies the target.</summary>
    /// <exception cref="ArgumentException">The weight or an entry of the target is negative or not finite.</exception>
    public KullbackLeibler(ReadOnlySpan<T> target, double weight = 1)
        : base(weight)
    {
        this.target = new(T.Zero);
        SetTarget(target);
    }

    /// <summary>Copies a target and a weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">The lengths differ, or an entry is negative or not finite.</exception>
    public KullbackLeibler(ReadOnlySpan<T> target, ReadOnlySpan<T> weight)
        : this(target) => SetWeight(weight);

    /// <inheritdoc/>
    protected override Kernel Formulas => new(target, Weights);

    /// <inheritdoc/>
    protected override FunctionTraits OwnTraits => FunctionTraits.NonNegative | FunctionTraits.KnownConjugate;

    /// <summary>Replaces the target in place.</summary>
    public void SetTarget(ReadOnlySpan<T> target)
    {
        Require.NonNegative(target, Dimension, Name);
        (this.target, Dimension) = (this.target.With(target), target.Length);
    }

    /// <inheritdoc/>
    public override double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default)
    {
        for (int j = 0; j < direction.Length; j++)
        {
            if (!(T.IsZero(direction[j]) || (direction[j] > T.Zero && T.IsZero(Weights[j]) && target[j] > T.Zero)))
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
            (double slope, double weight, double b) = (y[j].Widen(), Weights[j].Widen(), target[j].Widen());
            sum += b > 0 && weight > 0 ? weight * b * ExpLessOne(slope / weight) : b > 0 && slope > 0 ? double.PositiveInfinity : 0 * slope;
        }

        return sum;
    }

    /// <summary>Narrows a box by the bound that each term is at least weight·(√x − √target)².</summary>
    public override void Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            double b = target[j].Widen(), root = Math.Sqrt(b), reach = b > 0 ? Math.Sqrt(Sublevel.Reach(Math.Max(level, 0), Weights[j].Widen())) : 0;
            Sublevel.Narrow(lower, upper, j, reach < root ? b - (reach * ((2 * root) - reach)) : 0, b + (reach * ((2 * root) + reach)));
        }
    }

    // double.ExpM1 subtracts, and so loses a small argument.
    private static double ExpLessOne(double t) => Math.Abs(t) < 1 ? 2 * Math.Sinh(t / 2) * Math.Exp(t / 2) : Math.Exp(t) - 1;

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IProxKernel<T>, IValueKernel<T>
    {
        private readonly Coefficients<T> target;
        private readonly Coefficients<T> weights;

        internal Kernel(Coefficients<T> target, Coefficients<T> weights) => (this.target, this.weights) = (target, weights);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T> => RelativeEntropy<T, TLanes>.Prox(v, step * weights.Load<TLanes>(j), target.Load<TLanes>(j));

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Value<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            // Near the target, rounding could take a term below zero.
            TLanes b = target.Load<TLanes>(j), weight = weights.Load<TLanes>(j), term = RelativeEntropy<T, TLanes>.Value(x, b, weight) + (weight * (b - x));
            return TLanes.IfLess(term, default, default, term);
        }
    }
}
