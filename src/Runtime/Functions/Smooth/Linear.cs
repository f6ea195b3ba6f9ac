using System.ComponentModel;

namespace Spingarn;

/// <summary>c′x. It serves as a smooth term or as a proximal one.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Linear<T> : ISmoothFunction<T>, IProxFunction<T>, IInlineGradient<Linear<T>.Kernel>,
    IInlineProx<Linear<T>.Kernel>, IQuadraticForm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "Linear";

    private readonly Coefficients<T> c;

    /// <summary>Copies the coefficients.</summary>
    /// <exception cref="ArgumentException">An entry is not finite.</exception>
    public Linear(ReadOnlySpan<T> c)
    {
        Scalar.RequireSupported<T>();
        Require.Finite(c, Name);
        this.c = new(c);
        Dimension = c.Length;
    }

    /// <inheritdoc/>
    public int? Dimension { get; }

    /// <inheritdoc/>
    public double? Lipschitz => 0;

    /// <inheritdoc/>
    public (double Weight, ILinearMap<T>? Matrix)? Hessian => (0, null);

    ReadOnlySpan<T> IQuadraticForm<T>.LinearPart => c.Values[..Dimension.GetValueOrDefault()];

    bool IProxFunction<T>.IsConstraint => false;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.Separable | FunctionTraits.Quadratic | FunctionTraits.KnownCurvature | FunctionTraits.Homogeneous;

    Kernel IInlineGradient<Kernel>.Kernel => new(c);

    Kernel IInlineProx<Kernel>.Kernel => new(c);

    /// <summary>Replaces the coefficients in place.</summary>
    public void SetCoefficients(ReadOnlySpan<T> c)
    {
        Require.Finite(c, Dimension, Name);
        this.c.With(c);
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return LaneLoop.Sum(new Kernel(c), x, x);
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        Separable<T>.Gradient(new Kernel(c), x, gradient);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Separable<T>.Prox(new Kernel(c), v, step, result);
    }

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Separable<T>.Prox(new Kernel(c), v, steps, result);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => Value(direction);

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IGradientKernel<T>, IProxKernel<T>, ILaneFormula<T>
    {
        private readonly Coefficients<T> c;

        internal Kernel(Coefficients<T> c) => this.c = c;

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Gradient<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T> => c.Load<TLanes>(j);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T> => v - (step * c.Load<TLanes>(j));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        TLanes ILaneFormula<T>.At<TLanes>(TLanes a, TLanes b, nint j) => c.Load<TLanes>(j) * a;
    }
}
