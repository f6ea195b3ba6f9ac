using System.ComponentModel;

namespace Spingarn;

/// <summary>Σ l1Weight[j]·|x[j]| + l2Weight[j]·x[j]²/2, with one weight of each kind or one for each coordinate.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ElasticNet<T> : SeparableProx<T, ElasticNet<T>.Kernel>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Coefficients<T> l1;
    private Coefficients<T> l2;

    /// <summary>Two weights for a vector of any length.</summary>
    /// <exception cref="ArgumentException">A weight is negative or not finite.</exception>
    public ElasticNet(double l1Weight, double l2Weight) => (l1, l2) = (new(Require.NonNegative<T>(l1Weight, Name)), new(Require.NonNegative<T>(l2Weight, Name)));

    /// <summary>Copies two weights for each coordinate.</summary>
    /// <exception cref="ArgumentException">The lengths differ, or a weight is negative or not finite.</exception>
    public ElasticNet(ReadOnlySpan<T> l1Weight, ReadOnlySpan<T> l2Weight)
        : this(0, 0)
    {
        SetL1Weight(l1Weight);
        SetL2Weight(l2Weight);
    }

    /// <inheritdoc/>
    protected override Kernel Formulas => new(new(l1), new(l2));

    /// <inheritdoc/>
    protected override FunctionTraits OwnTraits => FunctionTraits.NonNegative | FunctionTraits.KnownConjugate;

    /// <summary>Gives every coordinate this weight of its magnitude, in place.</summary>
    public void SetL1Weight(double l1Weight) => l1.Fill(Require.NonNegative<T>(l1Weight, Name));

    /// <summary>Replaces the weights of the magnitudes in place. If there was one, it allocates once, and takes this dimension.</summary>
    public void SetL1Weight(ReadOnlySpan<T> l1Weight)
    {
        Require.NonNegative(l1Weight, Dimension, Name);
        (l1, Dimension) = (l1.With(l1Weight), l1Weight.Length);
    }

    /// <summary>Gives every coordinate this weight of its square, in place.</summary>
    public void SetL2Weight(double l2Weight) => l2.Fill(Require.NonNegative<T>(l2Weight, Name));

    /// <summary>Replaces the weights of the squares in place. If there was one, it allocates once, and takes this dimension.</summary>
    public void SetL2Weight(ReadOnlySpan<T> l2Weight)
    {
        Require.NonNegative(l2Weight, Dimension, Name);
        (l2, Dimension) = (l2.With(l2Weight), l2Weight.Length);
    }

    /// <inheritdoc/>
    public override double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default) =>
        new SquaredL2Norm<T>.Kernel(l2).CurvesAlong(direction) ? double.PositiveInfinity : Value(direction);

    /// <inheritdoc/>
    public override double Conjugate(ReadOnlySpan<T> y, Span<T> scratch = default)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        double sum = 0;
        for (int j = 0; j < y.Length; j++)
        {
            sum += Parabola.Conjugate(Math.Max(0, Math.Abs(y[j].Widen()) - l1[j].Widen()), l2[j].Widen());
        }

        return sum;
    }

    /// <inheritdoc/>
    public override void Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            double reach = Math.Min(Sublevel.Reach(level, l1[j].Widen()), Parabola.Reach(level, l2[j].Widen()));
            Sublevel.Narrow(lower, upper, j, -reach, reach);
        }
    }

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IProxKernel<T>, IValueKernel<T>
    {
        private readonly L1Norm<T>.Kernel lasso;
        private readonly SquaredL2Norm<T>.Kernel ridge;

        internal Kernel(L1Norm<T>.Kernel lasso, SquaredL2Norm<T>.Kernel ridge) => (this.lasso, this.ridge) = (lasso, ridge);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T> => ridge.Prox(lasso.Prox(v, step, j), step, j);

        /// <inheritdoc/>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Value<TLanes>(TLanes x, nint j)
            where TLanes : struct, ILanes<TLanes, T> => lasso.Value(x, j) + ridge.Value(x, j);
    }
}
