using System.ComponentModel;

namespace Spingarn;

/// <summary>Σ weight[j]·(x[j] − center[j])²/2, with one weight or one for each coordinate. It serves as a smooth term or as a proximal one.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SquaredDistance<T> : ISmoothFunction<T>, IProxFunction<T>, IInlineGradient<SquaredDistance<T>.Kernel>,
    IInlineProx<SquaredDistance<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "SquaredDistance";

    private readonly Coefficients<T> center;
    private Coefficients<T> weights = new(T.Zero);
    private T largestWeight;
    private DiagonalHessian<T>? hessian;

    /// <summary>Copies the center.</summary>
    /// <exception cref="ArgumentException">An entry is not finite, or the weight is negative.</exception>
#pragma warning disable RS0027 // The other overload takes a span, so no call with a number or without a weight can mean it.
    public SquaredDistance(ReadOnlySpan<T> center, double weight = 1)
#pragma warning restore RS0027
    {
        Scalar.RequireSupported<T>();
        Require.Finite(center, Name);
        this.center = new(center);
        Dimension = center.Length;
        Weight = weight;
    }

    /// <summary>Copies the center, and one weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">The lengths differ, an entry is not finite, or a weight is negative.</exception>
    public SquaredDistance(ReadOnlySpan<T> center, ReadOnlySpan<T> weight)
        : this(center) => SetWeight(weight);

    /// <summary>The weight, which is not negative; the largest if they differ. Setting it gives every coordinate that weight.</summary>
    public double Weight
    {
        get => largestWeight.Widen();
        set => SetWeight(value);
    }

    /// <inheritdoc/>
    public int? Dimension { get; }

    /// <inheritdoc/>
    public double? Lipschitz => Weight;

    /// <inheritdoc/>
    public (double Weight, ILinearMap<T>? Matrix)? Hessian => DiagonalHessian<T>.Of(weights, Dimension, ref hessian);

    bool IProxFunction<T>.IsConstraint => false;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.Separable | FunctionTraits.Quadratic | FunctionTraits.KnownCurvature | FunctionTraits.NonNegative | FunctionTraits.KnownConjugate;

    Kernel IInlineGradient<Kernel>.Kernel => Formulas;

    Kernel IInlineProx<Kernel>.Kernel => Formulas;

    private Kernel Formulas => new(center, weights);

    /// <summary>Replaces the center in place.</summary>
    public void SetCenter(ReadOnlySpan<T> center)
    {
        Require.Finite(center, Dimension, Name);
        this.center.With(center);
    }

    /// <summary>Gives every coordinate this weight, in place.</summary>
    public void SetWeight(double weight)
    {
        largestWeight = Require.NonNegative<T>(weight, Name);
        weights.Fill(largestWeight);
    }

    /// <summary>Replaces the weights in place. A function that had one weight allocates once.</summary>
    public void SetWeight(ReadOnlySpan<T> weight)
    {
        Require.NonNegative(weight, Dimension, Name);
        weights = weights.With(weight);
        largestWeight = Scalar.From<T>(Vectors<T>.LargestMagnitude(weight));
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return LaneLoop.Sum(Formulas, x, x) / 2;
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        Separable<T>.Gradient(Formulas, x, gradient);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Separable<T>.Prox(Formulas, v, step, result);
    }

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Separable<T>.Prox(Formulas, v, steps, result);

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal) => DiagonalHessian<T>.AddTo(weights, diagonal);

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        double sum = Vectors<T>.Dot(y, center.Values);
        for (int j = 0; j < y.Length; j++)
        {
            sum += Parabola.Conjugate(y[j].Widen(), weights[j].Widen());
        }

        return sum;
    }

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) =>
        new SquaredL2Norm<T>.Kernel(weights).CurvesAlong(direction) ? double.PositiveInfinity : 0;

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IGradientKernel<T>, IProxKernel<T>, ILaneFormula<T>
    {
        private readonly Coefficients<T> center;
        private readonly Coefficients<T> weights;

        internal Kernel(Coefficients<T> center, Coefficients<T> weights) => (this.center, this.weights) = (center, weights);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Gradient<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T> => weights.Load<TLanes>(j) * (x - center.Load<TLanes>(j));

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes pull = step * weights.Load<TLanes>(j);
            return TLanes.MultiplyAdd(pull, center.Load<TLanes>(j), v) / (TLanes.Broadcast(T.One) + pull);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        TLanes ILaneFormula<T>.At<TLanes>(TLanes a, TLanes b, nint j) => Gradient(a, j) * (a - center.Load<TLanes>(j));
    }
}
