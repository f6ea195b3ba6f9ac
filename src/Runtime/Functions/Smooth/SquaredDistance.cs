using System.ComponentModel;

namespace Spingarn;

/// <summary>weight·‖x − center‖²/2. It serves as a smooth term or as a proximal one.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SquaredDistance<T> : ISmoothFunction<T>, IProxFunction<T>, IInlineGradient<SquaredDistance<T>.Kernel>,
    IInlineProx<SquaredDistance<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "SquaredDistance";

    private readonly Coefficients<T> center;
    private T weight;

    /// <summary>Copies the center.</summary>
    /// <exception cref="ArgumentException">An entry is not finite, or the weight is negative.</exception>
    public SquaredDistance(ReadOnlySpan<T> center, double weight = 1)
    {
        Scalar.RequireSupported<T>();
        Require.Finite(center, Name);
        this.center = new(center);
        Dimension = center.Length;
        Weight = weight;
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    /// <inheritdoc/>
    public int? Dimension { get; }

    /// <inheritdoc/>
    public double? Lipschitz => Weight;

    /// <inheritdoc/>
    public (double Weight, ILinearMap<T>? Matrix)? Hessian => (Weight, null);

    bool IProxFunction<T>.IsConstraint => false;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.Separable | FunctionTraits.Quadratic | FunctionTraits.KnownCurvature | FunctionTraits.NonNegative | FunctionTraits.KnownConjugate;

    Kernel IInlineGradient<Kernel>.Kernel => Formulas;

    Kernel IInlineProx<Kernel>.Kernel => Formulas;

    private Kernel Formulas => new(center, weight);

    /// <summary>Replaces the center in place.</summary>
    public void SetCenter(ReadOnlySpan<T> center)
    {
        Require.Finite(center, Dimension, Name);
        this.center.With(center);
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

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal) => System.Numerics.Tensors.TensorPrimitives.Add(diagonal, weight, diagonal);

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        double norm = Vectors<T>.Norm(y);
        return norm == 0 ? 0 : Vectors<T>.Dot(y, center.Values) + (norm * norm / (2 * Weight));
    }

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => Weight > 0 ? double.PositiveInfinity : 0;

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IGradientKernel<T>, IProxKernel<T>, ILaneFormula<T>
    {
        private readonly Coefficients<T> center;
        private readonly T weight;

        internal Kernel(Coefficients<T> center, T weight) => (this.center, this.weight) = (center, weight);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Gradient<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Broadcast(weight) * (x - center.Load<TLanes>(j));

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes pull = step * TLanes.Broadcast(weight);
            return TLanes.MultiplyAdd(pull, center.Load<TLanes>(j), v) / (TLanes.Broadcast(T.One) + pull);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        TLanes ILaneFormula<T>.At<TLanes>(TLanes a, TLanes b, nint j) => Gradient(a, j) * (a - center.Load<TLanes>(j));
    }
}
