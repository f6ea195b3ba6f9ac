namespace Spingarn;

/// <summary>weight times the sum of the singular values of X. x holds X row after row; it need not be square or symmetric.</summary>
/// <remarks>Every evaluation has Math.NET find the singular values, in double, and allocates.</remarks>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class NuclearNorm<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "NuclearNorm";

    private readonly int rows;
    private readonly int columns;
    private T weight;

    /// <summary>The norm of a vector of rows·columns entries.</summary>
    /// <exception cref="ArgumentException">A size is below 1, or the weight is negative or not finite.</exception>
    public NuclearNorm(int rows, int columns, double weight = 1)
    {
        Scalar.RequireSupported<T>();
        (this.rows, this.columns, Dimension, Weight) = (rows, columns, Shape.Times(Shape.AtLeast(1, rows, Name), columns, Name), weight);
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

    FunctionTraits IFunction<T>.Traits => FunctionTraits.NonNegative | FunctionTraits.Homogeneous | FunctionTraits.KnownConjugate;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return SingularValues.Of(x, rows, columns, withVectors: false) is { } svd ? Weight * Math.ScaleB(svd.Values.Sum(), svd.Exponent)
            : Vectors<T>.IsFinite(x) ? double.NaN
            : Weight * Vectors<T>.LargestMagnitude(x);
    }

    /// <inheritdoc/>
    [MethodImpl(LaneLoop.Hot)]
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        double threshold = step.Widen() * Weight;
        if (threshold == 0)
        {
            v.CopyTo(result);
            return;
        }

        if (SingularValues.Of(v, rows, columns, withVectors: true) is not { } svd)
        {
            result.Fill(T.NaN);
            return;
        }

        threshold = Math.ScaleB(threshold, -svd.Exponent);
        var row = new double[columns];
        for (int i = 0; i < rows; i++)
        {
            Array.Clear(row);
            for (int k = 0; k < svd.Values.Length && svd.Values[k] > threshold; k++)
            {
                Vectors<double>.AddScaled(row, (svd.Values[k] - threshold) * svd.Left(k)[i], svd.Right(k), row);
            }

            for (int j = 0; j < columns; j++)
            {
                result[(i * columns) + j] = Scalar.From<T>(Math.ScaleB(row[j], svd.Exponent));
            }
        }
    }

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        return SingularValues.Of(y, rows, columns, withVectors: false) is { } svd && Membership<T>.IsRounding(Math.ScaleB(svd.Values[0], svd.Exponent) - Weight, y) ? 0 : double.PositiveInfinity;
    }

    // No entry is larger than the norm.
    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => Sublevel.Narrow(lower, upper, Sublevel.Reach(level, Weight));
}
