using System.Buffers;

namespace Spingarn;

/// <summary>factor·f(x), for a smooth f.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ScaledSmooth<T> : ISmoothFunction<T>, ISmoothWrapper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "ScaledSmooth";

    private readonly ISmoothFunction<T> inner;
    private T factor;

    /// <summary>Keeps the function, and so follows its changes.</summary>
    /// <exception cref="ArgumentException">The factor is negative or not finite.</exception>
    public ScaledSmooth(ISmoothFunction<T> function, double factor)
    {
        Scalar.RequireSupported<T>();
        ArgumentNullException.ThrowIfNull(function);
        (inner, Factor) = (function, factor);
    }

    /// <summary>The factor, which is not negative.</summary>
    public double Factor
    {
        get => factor.Widen();
        set => factor = Require.NonNegative<T>(value, Name, nameof(factor));
    }

    ISmoothFunction<T> ISmoothWrapper<T>.Wrapped => inner;

    /// <inheritdoc/>
    public int? Dimension => inner.Dimension;

    /// <inheritdoc/>
    public double? Lipschitz => Factor * inner.Lipschitz;

    /// <inheritdoc/>
    public (double Weight, ILinearMap<T>? Matrix)? Hessian => inner.Hessian is (double weight, var matrix) ? (Factor * weight, matrix) : null;

    FunctionTraits IFunction<T>.Traits => inner.Traits & ~FunctionTraits.KnownConjugate;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Factor * inner.Value(x, Room(x.Length, scratch));
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Span<T> own = Prepare(x, gradient, ref scratch);
        inner.Gradient(x, own, scratch);
        Vectors<T>.Scale(factor, own, gradient);
    }

    /// <inheritdoc/>
    public double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Span<T> own = Prepare(x, gradient, ref scratch);
        double value = inner.ValueAndGradient(x, own, scratch);
        Vectors<T>.Scale(factor, own, gradient);
        return Factor * value;
    }

    int IFunction<T>.ScratchLength(int dimension) => ScratchLength(dimension);

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal)
    {
        // This method gets no scratch.
        T[] memory = ArrayPool<T>.Shared.Rent(diagonal.Length);
        Span<T> own = memory.AsSpan(0, diagonal.Length);
        own.Clear();
        inner.AddCurvature(own);
        Vectors<T>.AddScaled(diagonal, factor, own, diagonal);
        ArrayPool<T>.Shared.Return(memory);
    }

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) =>
        T.IsZero(factor) ? 0 : Factor * inner.SlopeAtInfinity(direction, Room(direction.Length, scratch));

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => inner.Confine(T.IsZero(factor) ? double.PositiveInfinity : level / Factor, lower, upper);

    double ISmoothFunction<T>.GradientSizes(Span<T> forces, Span<T> spare)
    {
        double share = inner.GradientSizes(forces, spare);
        if (share > 0)
        {
            Vectors<T>.Scale(factor, forces, forces);
        }

        return Factor * share;
    }

    private int ScratchLength(int dimension) => Scalar.Padded<T>(dimension) + inner.ScratchLength(dimension);

    private Span<T> Room(int dimension, Span<T> scratch) => Require.Scratch(scratch, ScratchLength(dimension));

    // A row for the inner gradient, because a user's function need not work in place.
    private Span<T> Prepare(ReadOnlySpan<T> x, Span<T> gradient, scoped ref Span<T> scratch)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        scratch = Require.Scratch(scratch, ScratchLength(x.Length));
        return RuleMath<T>.Take(ref scratch, x.Length);
    }
}
