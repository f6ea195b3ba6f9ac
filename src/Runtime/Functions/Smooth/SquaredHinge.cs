using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>weight·Σ s·max(0, 1 − label·a′x)² over the rows a of A, with labels ±1 and sample weights s.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SquaredHinge<T> : DataLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Title = "SquaredHinge";

    /// <summary>Copies the data.</summary>
    /// <param name="a">A, with a row for each observation.</param>
    /// <param name="labels">1 or −1 for each row.</param>
    /// <param name="weight">The factor in front.</param>
    /// <param name="sampleWeights">s, one for each row, or empty for all ones.</param>
    /// <param name="intercept">Whether x has one more coordinate, the last, which is added to every prediction.</param>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, a label is not ±1, or a weight is negative.</exception>
    public SquaredHinge(T[,] a, ReadOnlySpan<T> labels, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : base(Title, MatrixArgument.Data(a, Title, intercept), weight, sampleWeights) => SetLabels(labels);

    /// <inheritdoc cref="SquaredHinge{T}(T[,], ReadOnlySpan{T}, double, ReadOnlySpan{T}, bool)"/>
    public SquaredHinge(Matrix<T> a, ReadOnlySpan<T> labels, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : base(Title, MatrixArgument.Data(a, Title, intercept), weight, sampleWeights) => SetLabels(labels);

    private protected override double? LargestCurvature => 2;

    /// <summary>Replaces the labels in place.</summary>
    public void SetLabels(ReadOnlySpan<T> labels) => TakeSigns(labels);

    private protected override double EvaluateRows(Band band, Span<T> z, Span<T> work, bool wantsValue, bool wantsSlopes) =>
        EvaluateRows(default(Loss), default(Slope), band, z, work, wantsValue, wantsSlopes);

    private protected override double RowSlopeAtInfinity(int row, ReadOnlySpan<T> direction) =>
        Targets[row].Widen() * Matrix.RowTimes(row, direction) >= 0 ? 0 : double.PositiveInfinity;

    // The comparison lets NaN through, where the processor's maximum might not.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Shortfall<TLanes>(TLanes z, TLanes label)
        where TLanes : struct, ILanes<TLanes, T>
    {
        TLanes gap = TLanes.Broadcast(T.One) - (label * z);
        return TLanes.IfLess(gap, default, default, gap);
    }

    private readonly struct Loss : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes shortfall = Shortfall(a, b);
            return shortfall * shortfall;
        }
    }

    private readonly struct Slope : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => -(b + b) * Shortfall(a, b);
    }
}
