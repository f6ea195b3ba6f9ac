using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>weight·Σ s·log(1 + exp(−label·a′x)) over the rows a of A, with labels ±1 and sample weights s.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Logistic<T> : DataLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Title = "Logistic";

    /// <summary>Copies the data.</summary>
    /// <param name="a">A, with a row for each observation.</param>
    /// <param name="labels">1 or −1 for each row.</param>
    /// <param name="weight">The factor in front.</param>
    /// <param name="sampleWeights">s, one for each row, or empty for all ones.</param>
    /// <param name="intercept">Whether x has one more coordinate, the last, which is added to every prediction.</param>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, a label is not ±1, or a weight is negative.</exception>
    public Logistic(T[,] a, ReadOnlySpan<T> labels, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : base(Title, MatrixArgument.Data(a, Title, intercept), weight, sampleWeights, workVectors: 2) => SetLabels(labels);

    /// <inheritdoc cref="Logistic{T}(T[,], ReadOnlySpan{T}, double, ReadOnlySpan{T}, bool)"/>
    public Logistic(Matrix<T> a, ReadOnlySpan<T> labels, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : base(Title, MatrixArgument.Data(a, Title, intercept), weight, sampleWeights, workVectors: 2) => SetLabels(labels);

    // The second derivative of log(1 + exp(−z)) is largest at zero.
    private protected override double? LargestCurvature => 0.25;

    /// <summary>Replaces the labels in place.</summary>
    public void SetLabels(ReadOnlySpan<T> labels) => TakeSigns(labels);

    // With the margin z and e = exp(−|z|), which cannot overflow, the loss is max(−z, 0) + log(1 + e).
    [MethodImpl(LaneLoop.Hot)]
    private protected override double EvaluateRows(Band band, Span<T> z, Span<T> work, bool wantsValue, bool wantsSlopes)
    {
        z = z[..band.Count];
        Span<T> e = work[..z.Length], spare = work.Slice(Matrix.PaddedRows, z.Length);
        Vectors<T>.Multiply(z, band.Of(Targets), z);
        LaneLoop.Map(default(Decay), z, z, e);

        double value = 0;
        if (wantsValue && IsWeighted)
        {
            LaneLoop.Map(default(Loss), z, e, spare);
            value = Total(band, spare);
        }
        else if (wantsValue)
        {
            value = LaneLoop.Sum(default(Shortfall), z, z) + SumOfLogarithms(e, spare);
        }

        if (wantsSlopes)
        {
            LaneLoop.Map(new Slope(NarrowWeight), z, e, z);
            Vectors<T>.Multiply(z, band.Of(Targets), z);
        }

        return Weight * value;
    }

    private protected override double RowSlopeAtInfinity(int row, ReadOnlySpan<T> direction) => Math.Max(0, -Targets[row].Widen() * Matrix.RowTimes(row, direction));

    // Σ log(1 + e) as the logarithms of products of 64 factors, none above 2, which saves nearly all the logarithms.
    [MethodImpl(LaneLoop.Hot)]
    private static double SumOfLogarithms(ReadOnlySpan<T> e, Span<T> scratch)
    {
        double sum = 0;
        for (int round = 0; round < 6 && e.Length > 1; round++)
        {
            int half = e.Length / 2;
            sum += e.Length > 2 * half ? Exponentials<T>.LogOfOnePlus(e[^1].Widen()) : 0;
            LaneLoop.Map(default(Compound), e[..half], e[half..], scratch);
            e = scratch[..half];
        }

        foreach (T product in e)
        {
            sum += Exponentials<T>.LogOfOnePlus(product.Widen());
        }

        return sum;
    }

    private readonly struct Decay : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => Exponentials<T>.Decay(a);
    }

    private readonly struct Loss : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => default(Shortfall).At(a, b, j) + Exponentials<T>.LogOfOnePlus(b);
    }

    // max(−z, 0).
    private readonly struct Shortfall : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Max(-a, default);
    }

    // (1 + a)(1 + b) − 1, without the cancellation.
    private readonly struct Compound : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.MultiplyAdd(a, b, a + b);
    }

    private readonly struct Slope(T weight) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes one = TLanes.Broadcast(T.One);
            return TLanes.Broadcast(-weight) * TLanes.IfLess(a, default, one, b) / (one + b);
        }
    }
}
