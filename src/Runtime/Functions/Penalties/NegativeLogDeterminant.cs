namespace Spingarn;

/// <summary>−weight·log det X where X is symmetric and positive definite, and infinite elsewhere. x holds all of X, row after row.</summary>
/// <remarks>
/// Symmetry is part of the domain: the prox drops the antisymmetric part (X − X′)/2, and its result is exactly symmetric. With a
/// weight of zero the function is the constraint that X is semidefinite. Every evaluation computes in double and allocates; a prox
/// has Math.NET find the eigenvalues.
/// </remarks>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class NegativeLogDeterminant<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "NegativeLogDeterminant";
    private const int MostLifts = 8;

    private readonly int order;
    private T weight;

    /// <summary>The function of a vector of order² entries.</summary>
    /// <exception cref="ArgumentException">The order is below 1, or the weight is negative or not finite.</exception>
    public NegativeLogDeterminant(int order, double weight = 1)
    {
        Scalar.RequireSupported<T>();
        (this.order, Dimension, Weight) = (order, Shape.Square(order, Name), weight);
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    /// <inheritdoc/>
    public int? Dimension { get; }

    bool IProxFunction<T>.IsConstraint => false;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.KnownConjugate;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Weight == 0 ? Membership<T>.Value(this, x, scratch)
            : IsLopsided(x) ? double.PositiveInfinity
            : -Weight * SymmetricPart<T>.LogDeterminant(x, order, sign: 1);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        double root = Math.Sqrt(step.Widen()) * Math.Sqrt(Weight);
        v.CopyTo(result);
        SymmetricPart<T>.RaiseEigenvalues(result, order, root);

        // Rounding can swallow the small eigenvalues beside the large. A few units in the last place of the diagonal bring them back.
        for (int lift = 0; lift < MostLifts && root > 0 && double.IsNegativeInfinity(SymmetricPart<T>.LogDeterminant(result, order, sign: 1)); lift++)
        {
            for (int j = 0; j < result.Length; j += order + 1)
            {
                result[j] += T.ScaleB(T.BitIncrement(result[j]) - result[j], lift);
            }
        }
    }

    int IFunction<T>.ScratchLength(int dimension) => dimension;

    // It is zero along every semidefinite direction, but rounding cannot tell a singular one from one that leaves the domain.
    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) =>
        IsLopsided(direction) ? double.PositiveInfinity : double.IsFinite(SymmetricPart<T>.LogDeterminant(direction, order, sign: 1)) ? 0 : null;

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        return Weight == 0 ? Membership<T>.Polar(this, y, scratch) : Weight * ((order * (Math.Log(Weight) - 1)) - SymmetricPart<T>.LogDeterminant(y, order, sign: -1));
    }

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j += order + 1)
        {
            lower[j] = Math.Max(lower[j], 0);
        }
    }

    // Whether two mirrored entries differ by more than rounding, in the units of their row and column.
    [MethodImpl(LaneLoop.Hot)]
    private bool IsLopsided(ReadOnlySpan<T> x)
    {
        for (int i = 0; i < order; i++)
        {
            double rounding = 16 * Scalar.Epsilon<T>() * Math.Sqrt(Math.Abs(x[i * (order + 1)].Widen()));
            for (int j = 0; j < i; j++)
            {
                if (Math.Abs(x[(i * order) + j].Widen() - x[(j * order) + i].Widen()) > rounding * Math.Sqrt(Math.Abs(x[j * (order + 1)].Widen())))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
