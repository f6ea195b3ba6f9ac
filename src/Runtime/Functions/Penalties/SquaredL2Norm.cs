using System.ComponentModel;

namespace Spingarn;

/// <summary>Σ weight[j]·x[j]²/2, the ridge penalty, with one weight or one for each coordinate. It serves as a smooth term or as a proximal one.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SquaredL2Norm<T> : WeightedPenalty<T, SquaredL2Norm<T>.Kernel>, ISmoothFunction<T>,
    IInlineGradient<SquaredL2Norm<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private DiagonalHessian<T>? hessian;

    /// <summary>One weight for a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public SquaredL2Norm(double weight)
        : base(weight)
    {
    }

    /// <summary>Copies one weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">A weight is negative or not finite.</exception>
    public SquaredL2Norm(ReadOnlySpan<T> weight)
        : this(0) => SetWeight(weight);

    /// <summary>The largest weight.</summary>
    public double? Lipschitz => Vectors<T>.LargestMagnitude(Weights.Values[..(Dimension ?? 1)]);

    /// <inheritdoc/>
    public (double Weight, ILinearMap<T>? Matrix)? Hessian => DiagonalHessian<T>.Of(Weights, Dimension, ref hessian);

    Kernel IInlineGradient<Kernel>.Kernel => Formulas;

    /// <inheritdoc/>
    protected override Kernel Formulas => new(Weights);

    /// <inheritdoc/>
    protected override FunctionTraits OwnTraits =>
        FunctionTraits.NonNegative | FunctionTraits.KnownConjugate | FunctionTraits.Quadratic | FunctionTraits.KnownCurvature;

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        Separable<T>.Gradient(Formulas, x, gradient);
    }

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal) => DiagonalHessian<T>.AddTo(Weights, diagonal);

    /// <inheritdoc/>
    public override double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default) => Formulas.CurvesAlong(direction) ? double.PositiveInfinity : 0;

    /// <inheritdoc/>
    public override double Conjugate(ReadOnlySpan<T> y, Span<T> scratch = default)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        double sum = 0;
        for (int j = 0; j < y.Length; j++)
        {
            sum += Parabola.Conjugate(y[j].Widen(), Weights[j].Widen());
        }

        return sum;
    }

    /// <inheritdoc/>
    public override void Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            double reach = Parabola.Reach(level, Weights[j].Widen());
            Sublevel.Narrow(lower, upper, j, -reach, reach);
        }
    }

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IProxKernel<T>, IValueKernel<T>, IGradientKernel<T>
    {
        private readonly Coefficients<T> weights;

        internal Kernel(Coefficients<T> weights) => this.weights = weights;

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T> => v / TLanes.MultiplyAdd(step, weights.Load<TLanes>(j), TLanes.Broadcast(T.One));

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Value<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Broadcast(Scalar.From<T>(0.5)) * weights.Load<TLanes>(j) * x * x;

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Gradient<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T> => weights.Load<TLanes>(j) * x;

        internal bool CurvesAlong(ReadOnlySpan<T> direction)
        {
            bool curves = false;
            for (int j = 0; j < direction.Length && !curves; j++)
            {
                curves = weights[j] > T.Zero && !T.IsZero(direction[j]);
            }

            return curves;
        }
    }
}
