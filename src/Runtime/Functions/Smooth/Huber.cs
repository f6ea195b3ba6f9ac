using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>
/// weight·Σ s·h(a′x − b) over the rows a of A, with sample weights s. With the threshold δ, h(r) is r²/2 for |r| ≤ δ and
/// δ·(|r| − δ/2) beyond, so an outlier pulls no harder than δ.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Huber<T> : DataLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Title = "Huber";

    private T threshold;

    /// <summary>Copies the data.</summary>
    /// <param name="a">A, with a row for each observation.</param>
    /// <param name="b">The target of each row.</param>
    /// <param name="threshold">δ, in the units of b.</param>
    /// <param name="weight">The factor in front.</param>
    /// <param name="sampleWeights">s, one for each row, or empty for all ones.</param>
    /// <param name="intercept">Whether x has one more coordinate, the last, which is added to every prediction.</param>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, or the threshold or a weight is negative.</exception>
    public Huber(T[,] a, ReadOnlySpan<T> b, double threshold, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : base(Title, MatrixArgument.Data(a, Title, intercept), weight, sampleWeights)
    {
        SetTarget(b);
        Threshold = threshold;
    }

    /// <inheritdoc cref="Huber{T}(T[,], ReadOnlySpan{T}, double, double, ReadOnlySpan{T}, bool)"/>
    public Huber(Matrix<T> a, ReadOnlySpan<T> b, double threshold, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : base(Title, MatrixArgument.Data(a, Title, intercept), weight, sampleWeights)
    {
        SetTarget(b);
        Threshold = threshold;
    }

    /// <summary>δ, the residual at which the loss turns linear. It is not negative.</summary>
    public double Threshold
    {
        get => threshold.Widen();
        set
        {
            threshold = Require.NonNegative<T>(value, Name, nameof(threshold));
            (Twin as Huber<T>)?.Threshold = value;
        }
    }

    private protected override double? LargestCurvature => 1;

    /// <summary>Replaces b in place.</summary>
    public void SetTarget(ReadOnlySpan<T> b) => TakeTargets(b);

    private protected override double EvaluateRows(Band band, Span<T> z, Span<T> work, bool wantsValue, bool wantsSlopes) =>
        EvaluateRows(new Loss(threshold), new Slope(threshold), band, z, work, wantsValue, wantsSlopes);

    private protected override double RowSlopeAtInfinity(int row, ReadOnlySpan<T> direction) => Threshold * Math.Abs(Matrix.RowTimes(row, direction));

    // With the slope c, both pieces are c·(r − c/2).
    private readonly struct Loss(T threshold) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T>
        {
            TLanes slope = new Slope(threshold).At(a, b, j);
            return slope * (a - b - (slope * TLanes.Broadcast(Scalar.From<T>(0.5))));
        }
    }

    private readonly struct Slope(T threshold) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => LaneMath<T, TLanes>.Clamp(a - b, TLanes.Broadcast(-threshold), TLanes.Broadcast(threshold));
    }
}
