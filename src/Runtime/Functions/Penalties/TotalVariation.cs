using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>weight·Σ|x[j+1] − x[j]|. The prox is exact, and takes time in proportion to the length.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class TotalVariation<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "TotalVariation";

    private T weight;

    /// <summary>The penalty on a vector of any length.</summary>
    /// <exception cref="ArgumentException">The weight is negative or not finite.</exception>
    public TotalVariation(double weight)
    {
        Scalar.RequireSupported<T>();
        Weight = weight;
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set => weight = Require.NonNegative<T>(value, Name, nameof(weight));
    }

    bool IProxFunction<T>.IsConstraint => false;

    ProxShape IProxFunction<T>.Shape => ProxShape.Variation;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.DiagonalSteps | FunctionTraits.NonNegative | FunctionTraits.Homogeneous;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => Value(x, lag: 1);

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, null, Name);
        Denoise(v, new(T.One), Weight * step.Widen(), result, Require.Scratch(scratch, Room(v.Length)));
    }

    int IFunction<T>.ScratchLength(int dimension) => Room(dimension);

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) =>
        Denoise(v, new(steps), Weight, result, Require.Scratch(scratch, Room(v.Length)));

    /// <summary>The value for neighbours that lie this far apart.</summary>
    internal double Value(ReadOnlySpan<T> x, int lag) => x.Length <= lag ? 0 : Weight * LaneLoop.Sum(default(Jump), x[lag..], x);

    private static int Room(int n) => checked(ChainDenoiser.Room * n * (sizeof(double) / Unsafe.SizeOf<T>()));

    private static void Denoise(ReadOnlySpan<T> v, Operand<T> steps, double w, Span<T> result, Span<T> scratch)
    {
        if (v.Length < 2 || w == 0)
        {
            v.CopyTo(result);
        }
        else
        {
            new ChainDenoiser(v.Length, w, MemoryMarshal.Cast<T, double>(scratch)).Run(v, steps, result);
        }
    }

    private readonly struct Jump : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Abs(a - b);
    }
}
