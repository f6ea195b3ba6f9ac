using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// weight·Σ s·(log Σ exp(z[k]) − z[label]) over the rows a of A, with sample weights s and a score z[k] = a′x[k] for each class.
/// x lists the coefficients x[k] class after class, and then any intercepts, one for each class.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SoftmaxCrossEntropy<T> : DataLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Title = "SoftmaxCrossEntropy";

    private readonly int[] labels;

    /// <summary>Copies the data.</summary>
    /// <param name="a">A, with a row for each observation.</param>
    /// <param name="labels">The class of each row, counted from zero.</param>
    /// <param name="classes">The number of classes, at least two.</param>
    /// <param name="weight">The factor in front.</param>
    /// <param name="sampleWeights">s, one for each row, or empty for all ones.</param>
    /// <param name="intercept">Whether x ends with one more coordinate for each class, which is added to its scores.</param>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, a label is not a class, or a weight is negative.</exception>
    public SoftmaxCrossEntropy(T[,] a, ReadOnlySpan<int> labels, int classes, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : this(MatrixArgument.Data(a, Title, intercept), labels, classes, weight, sampleWeights, intercept)
    {
    }

    /// <inheritdoc cref="SoftmaxCrossEntropy{T}(T[,], ReadOnlySpan{int}, int, double, ReadOnlySpan{T}, bool)"/>
    public SoftmaxCrossEntropy(Matrix<T> a, ReadOnlySpan<int> labels, int classes, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : this(MatrixArgument.Data(a, Title, intercept), labels, classes, weight, sampleWeights, intercept)
    {
    }

    private SoftmaxCrossEntropy(DesignMatrix<T> a, ReadOnlySpan<int> labels, int classes, double weight, ReadOnlySpan<T> sampleWeights, bool intercept)
        : base(Title, a, weight, sampleWeights, workVectors: 4, RequireClasses(classes), intercept)
    {
        this.labels = new int[a.Rows];
        SetLabels(labels);
    }

    private protected override double? LargestCurvature => Exponentials<T>.SoftmaxCurvature;

    private protected override double LargestDiagonal => Exponentials<T>.SoftmaxDiagonal;

    /// <summary>Replaces the labels in place.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void SetLabels(ReadOnlySpan<int> labels)
    {
        Require.Length(labels.Length, Matrix.Rows, Name, nameof(labels));
        if (labels.IndexOfAnyExceptInRange(0, Outputs - 1) is int wrong and >= 0)
        {
            throw Require.Invalid(Name, nameof(labels), Invariant($"labels[{wrong}]"), labels[wrong], Invariant($"from 0 to {Outputs - 1}"));
        }

        labels.CopyTo(this.labels);
    }

    // With e[k] = exp(z[k] − max z), the label's own e is kept apart from the sum of the others. That sum is all of the loss and
    // of the slopes when the fit is good, and would be lost beside the one.
    [MethodImpl(LaneLoop.Hot)]
    private protected override double EvaluateRows(Band band, Span<T> z, Span<T> work, bool wantsValue, bool wantsSlopes)
    {
        (int rows, int stride) = (band.Count, Matrix.PaddedRows);
        Span<T> top = work[..rows], losses = work.Slice(stride, rows), others = work.Slice(2 * stride, rows);
        z[..rows].CopyTo(top);
        for (int k = 1; k < Outputs; k++)
        {
            LaneLoop.Map(default(Larger), top, z[(k * stride)..], top);
        }

        for (int r = 0; r < rows && wantsValue; r++)
        {
            losses[r] = top[r] - z[(labels[band.First + r] * stride) + r];
        }

        for (int k = 0; k < Outputs; k++)
        {
            LaneLoop.Map(default(Relative), top, z[(k * stride)..], z[(k * stride)..]);
        }

        Span<T> own = top;
        for (int r = 0; r < rows; r++)
        {
            ref T e = ref z[(labels[band.First + r] * stride) + r];
            (own[r], e) = (e, T.Zero);
        }

        z[..rows].CopyTo(others);
        for (int k = 1; k < Outputs; k++)
        {
            Vectors<T>.AddScaled(others, T.One, z[(k * stride)..], others);
        }

        if (wantsSlopes)
        {
            WriteSlopes(band, z, own, others, work.Slice(3 * stride, rows));
        }

        if (!wantsValue)
        {
            return 0;
        }

        LaneLoop.Map(default(LogOfSum), own, others, others);
        Vectors<T>.AddScaled(losses, T.One, others, losses);
        return Weight * Total(band, losses);
    }

    private protected override double RowSlopeAtInfinity(int row, ReadOnlySpan<T> direction)
    {
        double largest = double.NegativeInfinity, own = 0;
        for (int k = 0; k < Outputs; k++)
        {
            double change = Matrix.RowTimes(row, direction.Slice(k * Matrix.Columns, Matrix.Columns));
            (largest, own) = (Math.Max(largest, change), k == labels[row] ? change : own);
        }

        return largest - own;
    }

    private static int RequireClasses(int classes) => classes >= 2 ? classes : throw Require.Invalid(Title, nameof(classes), nameof(classes), classes, "at least 2");

    // The probability of each class, less one for the label's.
    [MethodImpl(LaneLoop.Hot)]
    private void WriteSlopes(Band band, Span<T> e, ReadOnlySpan<T> own, ReadOnlySpan<T> others, Span<T> factors)
    {
        int stride = Matrix.PaddedRows;
        for (int r = 0; r < others.Length; r++)
        {
            e[(labels[band.First + r] * stride) + r] = -others[r];
        }

        LaneLoop.Map(new OverSum(NarrowWeight), own, others, factors);
        for (int k = 0; k < Outputs; k++)
        {
            Vectors<T>.Multiply(factors, e[(k * stride)..], e[(k * stride)..]);
        }
    }

    // A NaN that this swallows comes back with its own exponential.
    private readonly struct Larger : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Max(a, b);
    }

    private readonly struct Relative : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => Exponentials<T>.Decay(b - a);
    }

    private readonly struct LogOfSum : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => Exponentials<T>.LogOfOnePlus(a - TLanes.Broadcast(T.One) + b);
    }

    private readonly struct OverSum(T weight) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.Broadcast(weight) / (a + b);
    }
}
