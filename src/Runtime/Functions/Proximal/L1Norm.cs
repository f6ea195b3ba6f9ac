using System.ComponentModel;
using static System.FormattableString;

namespace Spingarn;

/// <summary>Σ weight[j]·|x[j]|, with one weight or one for each coordinate.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class L1Norm<T> : IProxFunction<T>, IInlineProx<L1Norm<T>.Kernel>, IDiagonalProx<T>, IRecession<T>, INonNegative
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "L1Norm";

    private Coefficients<T> weights;

    /// <summary>One weight for a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public L1Norm(double weight)
    {
        Scalar.RequireSupported<T>();
        weights = new(Require.NonNegative<T>(weight, Name));
    }

    /// <summary>Copies one weight for each coordinate.</summary>
    /// <exception cref="ArgumentException">A weight is negative or not finite.</exception>
    public L1Norm(ReadOnlySpan<T> weight)
        : this(0) => SetWeight(weight);

    /// <inheritdoc/>
    public int? Dimension { get; private set; }

    bool IProxFunction<T>.IsConstraint => false;

    bool IDiagonalProx<T>.IsSeparable => true;

    Kernel IInlineProx<Kernel>.Kernel => new(weights);

    /// <summary>Whether all coordinates have the same weight.</summary>
    internal bool IsUniform => weights.AreEqual(Dimension ?? 1);

    /// <summary>Gives every coordinate this weight, in place.</summary>
    public void SetWeight(double weight) => weights.Fill(Require.NonNegative<T>(weight, Name));

    /// <summary>Replaces the weights in place. A norm that had one weight allocates once, and takes this dimension.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void SetWeight(ReadOnlySpan<T> weight)
    {
        Require.Length(weight.Length, Dimension, Name, nameof(weight));
        Require.Finite(weight, Name);
        for (int j = 0; j < weight.Length; j++)
        {
            if (weight[j] < T.Zero)
            {
                throw Require.Invalid(Name, nameof(weight), Invariant($"weight[{j}]"), weight[j].Widen(), "finite and not negative");
            }
        }

        weights = weights.With(weight);
        Dimension = weight.Length;
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return LaneLoop.Sum(new Kernel(weights), x, x);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Separable<T>.Prox(new Kernel(weights), v, step, result);
    }

    void IDiagonalProx<T>.Prox(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Separable<T>.Prox(new Kernel(weights), v, steps, result);

    double IRecession<T>.SlopeAtInfinity(ReadOnlySpan<T> direction) => Value(direction);

    void INonNegative.Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            double reach = weights[j] > T.Zero ? level / weights[j].Widen() : double.PositiveInfinity;
            (lower[j], upper[j]) = (Math.Max(lower[j], -reach), Math.Min(upper[j], reach));
        }
    }

    /// <summary>The formulas, for generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public readonly struct Kernel : IProxKernel<T>, ILaneFormula<T>
    {
        private readonly Coefficients<T> weights;

        internal Kernel(Coefficients<T> weights) => this.weights = weights;

        /// <summary>Soft thresholding, as v less its projection onto the thresholds: zeros are exact, and NaN stays NaN.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes threshold = step * weights.Load<TLanes>(j);
            return v - TLanes.Min(threshold, TLanes.Max(-threshold, v));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        TLanes ILaneFormula<T>.At<TLanes>(TLanes a, TLanes b, nint j) => weights.Load<TLanes>(j) * TLanes.Abs(a);
    }
}
