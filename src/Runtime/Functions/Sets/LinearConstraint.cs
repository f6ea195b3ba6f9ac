namespace Spingarn;

/// <summary>What <see cref="HalfSpace{T}"/>, <see cref="Hyperplane{T}"/> and <see cref="Slab{T}"/> share: an interval for ⟨normal, x⟩.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class LinearConstraint<T> : IProxFunction<T>, ILinearRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Each round gains nearly all the digits of T, so these span every exponent.
    private const int MostRounds = 48;

    // The normal times 2^exponent, which is exact, and small enough that no product with it overflows.
    private readonly T[] scaled;
    private int exponent;
    private double squaredNorm;
    private (double Lower, double Upper) given;
    private double low;
    private double high;

    private protected LinearConstraint(ReadOnlySpan<T> normal)
    {
        Scalar.RequireSupported<T>();
        (Name, scaled) = (Require.NameOf(this), new T[normal.Length]);
        SetNormal(normal);
    }

    /// <inheritdoc/>
    public int? Dimension => scaled.Length;

    bool IProxFunction<T>.IsConstraint => true;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.KnownConjugate
        | (given is (0 or double.NegativeInfinity, 0 or double.PositiveInfinity) ? FunctionTraits.Homogeneous : FunctionTraits.None);

    int ILinearRows<T>.RowCount => 1;

    /// <summary>What errors call the set.</summary>
    private protected string Name { get; }

    /// <summary>The bounds on ⟨normal, x⟩, which the caller has checked.</summary>
    private protected (double Lower, double Upper) Interval
    {
        get => given;
        set => (given, low, high) = (value, Math.ScaleB(value.Lower, exponent), Math.ScaleB(value.Upper, exponent));
    }

    /// <summary>Replaces the normal in place.</summary>
    /// <exception cref="ArgumentException">It has another length, is zero, or has an entry that is not finite.</exception>
    [MethodImpl(LaneLoop.Hot)]
    public void SetNormal(ReadOnlySpan<T> normal)
    {
        Require.Finite(normal, Dimension, Name);
        double largest = Vectors<T>.LargestMagnitude(normal);
        if (largest == 0)
        {
            throw Require.Invalid(Name, nameof(normal), nameof(normal), 0, "a vector with an entry that is not zero");
        }

        exponent = -(Math.ILogB(largest) + Math.ILogB(normal.Length) + 2);
        for (int j = 0; j < normal.Length; j++)
        {
            scaled[j] = T.ScaleB(normal[j], exponent);
        }

        (squaredNorm, Interval) = (Vectors<T>.Dot(scaled, scaled), given);
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Membership<T>.Value(this, x, scratch);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Project(v, scaled, squaredNorm, result);
    }

    int IFunction<T>.ScratchLength(int dimension) => dimension;

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Require.Prox(v, steps, result, Dimension, Name);
        if (!steps.ContainsAnyExcept(steps[0]))
        {
            Project(v, scaled, squaredNorm, result);
            return;
        }

        // Only the ratios of the steps matter, and their size must not take the shift out of range.
        Span<T> direction = Require.Scratch(scratch, v.Length)[..v.Length];
        Vectors<T>.Scale(T.One / steps[0], steps, direction);
        Vectors<T>.Multiply(direction, scaled, direction);
        Project(v, direction, Vectors<T>.Dot(direction, scaled), result);
    }

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        double rate = Membership<T>.Rate(scaled, direction);
        return rate == 0 || (rate > 0 && double.IsInfinity(given.Upper)) || (rate < 0 && double.IsInfinity(given.Lower)) ? 0 : double.PositiveInfinity;
    }

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        Span<T> rest = Require.Scratch(scratch, y.Length)[..y.Length];
        double multiple = Vectors<T>.Dot(scaled, y) / squaredNorm;
        Vectors<T>.AddScaled(y, Scalar.From<T>(-multiple), scaled, rest);
        return !Membership<T>.IsRounding(Vectors<T>.Norm(rest), y) ? double.PositiveInfinity : multiple == 0 ? 0 : multiple * (multiple > 0 ? high : low);
    }

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper)
    {
        Confine(1, high, lower, upper);
        Confine(-1, -low, lower, upper);
    }

    ReadOnlySpan<T> ILinearRows<T>.Row(int row) => scaled;

    (double Lower, double Upper) ILinearRows<T>.Limits(int row) => (low, high);

    /// <summary>A right-hand side, checked to be finite.</summary>
    private protected double RequireOffset(double offset) =>
        T.IsFinite(Scalar.From<T>(offset)) ? offset : throw Require.Invalid(Name, nameof(offset), nameof(offset), offset, "finite");

    // The result is v − shift·direction. A shift cancels digits when v is large beside the result, and shifting what is
    // left again restores them.
    [MethodImpl(LaneLoop.Hot)]
    private void Project(ReadOnlySpan<T> v, ReadOnlySpan<T> direction, double rate, Span<T> result)
    {
        v.CopyTo(result);
        double product = Vectors<T>.Dot(scaled, result), bound = Math.Clamp(product, low, high), excess = product - bound;
        double largest = T.BitDecrement(T.PositiveInfinity).Widen();
        for (int round = 0; round < MostRounds && excess != 0; round++)
        {
            if (Math.Abs(excess / rate) > largest)
            {
                // The shift overflows, but its product with the direction need not.
                for (int j = 0; j < result.Length; j++)
                {
                    result[j] = Scalar.From<T>(Math.FusedMultiplyAdd(-excess, direction[j].Widen() / rate, result[j].Widen()));
                }
            }
            else
            {
                Vectors<T>.AddScaled(result, Scalar.From<T>(-excess / rate), direction, result);
            }

            double left = Vectors<T>.Dot(scaled, result) - bound, size = Math.Abs(left);
            bool isRounding = size <= 2 * Scalar.Epsilon<T>() * Math.Abs(bound) || size <= 2 * Scalar.Epsilon<T>() * Membership<T>.Parts(scaled, result);
            excess = !isRounding && size < Math.Abs(excess) / 2 ? left : 0;
        }
    }

    // Under sign·⟨normal, x⟩ ≤ bound, a coordinate can use only what the others leave at their least.
    private void Confine(int sign, double bound, Span<double> lower, Span<double> upper)
    {
        static double Least(double a, double lower, double upper) => a == 0 ? 0 : a * (a > 0 ? lower : upper);
        double room = bound, size = Math.Abs(bound);
        int unlimited = 0;
        for (int j = 0; j < scaled.Length; j++)
        {
            double least = Least(sign * scaled[j].Widen(), lower[j], upper[j]);
            (room, size, unlimited) = double.IsFinite(least) ? (room - least, size + Math.Abs(least), unlimited) : (room, size, unlimited + 1);
        }

        room += (scaled.Length + 4) * Scalar.Epsilon<double>() * size;
        for (int j = 0; j < scaled.Length && double.IsFinite(room); j++)
        {
            double a = sign * scaled[j].Widen(), least = Least(a, lower[j], upper[j]);
            if (a != 0 && unlimited == (double.IsFinite(least) ? 0 : 1))
            {
                double limit = (room + (unlimited == 0 ? least : 0)) / a;
                (lower[j], upper[j]) = a > 0 ? (lower[j], Math.Min(upper[j], limit)) : (Math.Max(lower[j], limit), upper[j]);
            }
        }
    }
}
