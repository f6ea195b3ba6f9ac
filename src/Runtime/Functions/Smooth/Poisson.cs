using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>
/// weight·Σ s·(exp(a′x) − count·a′x) over the rows a of A, with sample weights s: up to a constant, the negative log-likelihood
/// of counts whose means are exp(a′x). It has no Lipschitz constant. Where a mean overflows, the results are infinite or NaN.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Poisson<T> : DataLoss<T>, ITypicalCurvature<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Title = "Poisson";

    /// <summary>Copies the data.</summary>
    /// <param name="a">A, with a row for each observation.</param>
    /// <param name="counts">The count of each row, which need not be a whole number.</param>
    /// <param name="weight">The factor in front.</param>
    /// <param name="sampleWeights">s, one for each row, or empty for all ones.</param>
    /// <param name="intercept">Whether x has one more coordinate, the last, which is added to every prediction.</param>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, or a count or a weight is negative.</exception>
    public Poisson(T[,] a, ReadOnlySpan<T> counts, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : base(Title, MatrixArgument.Data(a, Title, intercept), weight, sampleWeights, workVectors: 2) => SetCounts(counts);

    /// <inheritdoc cref="Poisson{T}(T[,], ReadOnlySpan{T}, double, ReadOnlySpan{T}, bool)"/>
    public Poisson(Matrix<T> a, ReadOnlySpan<T> counts, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : base(Title, MatrixArgument.Data(a, Title, intercept), weight, sampleWeights, workVectors: 2) => SetCounts(counts);

    private protected override FunctionTraits OwnTraits => FunctionTraits.None;

    private protected override double? LargestCurvature => null;

    /// <summary>Replaces the counts in place.</summary>
    public void SetCounts(ReadOnlySpan<T> counts)
    {
        Require.NonNegative(counts, Matrix.Rows, Name);
        counts.CopyTo(Targets);
    }

    // A row's curvature is its mean, and at a good fit the means are near the counts.
    void ITypicalCurvature<T>.AddTypicalCurvature(Span<T> diagonal) => AddGramDiagonal(1 + (Vectors<T>.Sum(Targets) / Targets.Length), diagonal);

    private protected override double EvaluateRows(Band band, Span<T> z, Span<T> work, bool wantsValue, bool wantsSlopes)
    {
        // The value and the slopes share the means, which are most of the work.
        z = z[..band.Count];
        Span<T> means = work[Matrix.PaddedRows..];
        LaneLoop.Map(default(Mean), z, z, means);
        if (wantsValue)
        {
            Vectors<T>.Multiply(z, band.Of(Targets), work);
            Vectors<T>.AddScaled(means[..z.Length], T.NegativeOne, work, work);
        }

        if (wantsSlopes)
        {
            LaneLoop.Map(new Difference(NarrowWeight), means[..z.Length], band.Of(Targets), z);
        }

        return wantsValue ? Weight * Total(band, work) : 0;
    }

    private protected override double RowSlopeAtInfinity(int row, ReadOnlySpan<T> direction)
    {
        double change = Matrix.RowTimes(row, direction);
        return change <= 0 ? -Targets[row].Widen() * change : double.PositiveInfinity;
    }

    // A sum that has overflowed may even have the wrong sign, so a − a turns the mean of −∞ from zero into NaN.
    private readonly struct Mean : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => LaneMath<T, TLanes>.Exp(a) + (a - a);
    }

    private readonly struct Difference(T weight) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Broadcast(weight) * (a - b);
    }
}
