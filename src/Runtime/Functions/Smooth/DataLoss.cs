using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// weight·Σ s·loss(z) over the rows a of a data matrix A, where s is the row's sample weight and z = a′x is its prediction.
/// With an intercept, x has one more coordinate, the last, which is added to every prediction. A sparse matrix stays sparse.
/// A solve centres columns with a large offset, such as dates, unless another term reads the intercept.
/// </summary>
/// <remarks>Only Spingarn derives from it.</remarks>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class DataLoss<T> : ISmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The loss of a prediction costs about as much as this many entries of a product.
    private const long LossCost = 8;

    private readonly T[] sampleWeights;
    private readonly int workLength;
    private readonly int room;
    private readonly bool interceptsAreApart;
    private T[] gramDiagonal;
    private StrongBox<CentredLoss<T>?>? centred;
    private double gramBound = double.NaN;
    private T weight;

    // A row has one prediction for each output. With several, x lists the coefficients output after output, and then any intercepts.
    private protected DataLoss(string name, DesignMatrix<T> a, double weight, ReadOnlySpan<T> sampleWeights, int workVectors = 1, int outputs = 1, bool intercept = false)
    {
        (Name, Matrix, Outputs, interceptsAreApart) = (name, a, outputs, intercept && outputs > 1);
        long length = (((long)outputs + workVectors) * a.PaddedRows) + a.ScratchLength + ((long)outputs * Scalar.Padded<T>(a.Columns));
        room = length <= Array.MaxLength ? (int)length
            : throw new ArgumentException(Invariant($"{name}: a is too large for {outputs} predictions a row."), nameof(a));
        workLength = workVectors * a.PaddedRows;
        (Targets, this.sampleWeights, gramDiagonal) = (new T[a.Rows], new T[a.Rows], new T[a.Columns]);
        this.weight = Require.NonNegative<T>(weight, name);
        Array.Fill(this.sampleWeights, T.One);
        TakeSampleWeights(sampleWeights.IsEmpty ? this.sampleWeights : sampleWeights);
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set
        {
            weight = Require.NonNegative<T>(value, Name, nameof(weight));
            OnWeightChanged();
            Twin?.Weight = value;
        }
    }

    /// <inheritdoc/>
    public int? Dimension => Outputs * Matrix.Columns;

    /// <summary>
    /// An upper bound on weight·c·‖A′SA‖, where S holds the sample weights and c is the largest curvature of the loss; or null
    /// if it has no largest. It is worked out on first use, and again after the sample weights change.
    /// </summary>
    public double? Lipschitz => LargestCurvature is double curvature ? Weight * curvature * GramBound : null;

    FunctionTraits IFunction<T>.Traits => OwnTraits | (LargestCurvature is null ? FunctionTraits.None : FunctionTraits.KnownCurvature);

    /// <summary>The loss on centred columns, or null if none needs that. Only the first call allocates, and threads that race get the same object.</summary>
    internal CentredLoss<T>? Centred =>
        !Matrix.HasIntercept ? null : (centred ?? Interlocked.CompareExchange(ref centred, new(Centre()), null) ?? centred).Value;

    private protected string Name { get; }

    private protected DesignMatrix<T> Matrix { get; private set; }

    /// <summary>The centred loss, if a solve has asked for it. It shares the arrays of this one, and every other change must be passed on.</summary>
    private protected DataLoss<T>? Twin => centred?.Value?.Loss;

    /// <summary>The number of predictions that a row has.</summary>
    private protected int Outputs { get; }

    /// <summary>What each row's prediction is compared with.</summary>
    private protected T[] Targets { get; }

    private protected ReadOnlySpan<T> SampleWeights => sampleWeights;

    /// <summary>Whether a sample weight differs from one.</summary>
    private protected bool IsWeighted { get; private set; }

    private protected T NarrowWeight => weight;

    private protected virtual FunctionTraits OwnTraits => FunctionTraits.NonNegative;

    /// <summary>A bound on the Hessian of one row's loss by its predictions, if there is one.</summary>
    private protected abstract double? LargestCurvature { get; }

    /// <summary>A bound on the diagonal of that Hessian.</summary>
    private protected virtual double LargestDiagonal => LargestCurvature.GetValueOrDefault();

    // Threads that race get the same value.
    private double GramBound
    {
        get
        {
            double bound = Volatile.Read(ref gramBound);
            if (double.IsNaN(bound))
            {
                bound = Matrix.GramBound(sampleWeights);
                Volatile.Write(ref gramBound, bound);
            }

            return bound;
        }
    }

    /// <summary>Replaces the sample weights in place. A whole number counts a row that often, and zero drops it.</summary>
    /// <exception cref="ArgumentException">There is not one for each row, or one is negative or not finite.</exception>
    public void SetSampleWeights(ReadOnlySpan<T> sampleWeights)
    {
        TakeSampleWeights(sampleWeights);
        OnSampleWeightsChanged();
        Twin?.SetSampleWeights(sampleWeights);
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Evaluate(x, [], Require.Scratch(scratch, room), wantsValue: true);
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        Evaluate(x, gradient, Require.Scratch(scratch, room), wantsValue: false);
    }

    /// <inheritdoc/>
    public double ValueAndGradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        return Evaluate(x, gradient, Require.Scratch(scratch, room), wantsValue: true);
    }

    int IFunction<T>.ScratchLength(int dimension) => room;

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal) => AddGramDiagonal(LargestDiagonal, diagonal);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        direction = interceptsAreApart ? Join(direction, Require.Scratch(scratch, room)) : direction;
        double slope = 0;
        for (int r = 0; r < Matrix.Rows && Weight > 0 && slope < double.PositiveInfinity; r++)
        {
            slope += T.IsZero(sampleWeights[r]) ? 0 : sampleWeights[r].Widen() * RowSlopeAtInfinity(r, direction);
        }

        return Weight * slope;
    }

    /// <summary>Adds the diagonal of the Hessian that the loss would have if every row had this curvature.</summary>
    private protected void AddGramDiagonal(double curvature, Span<T> diagonal)
    {
        T factor = Scalar.From<T>(Weight * curvature);
        int features = Matrix.Columns - (interceptsAreApart ? 1 : 0);
        for (int k = 0; k < Outputs; k++)
        {
            Span<T> part = diagonal.Slice(k * features, features);
            Vectors<T>.AddScaled(part, factor, gramDiagonal, part);
            if (interceptsAreApart)
            {
                diagonal[(Outputs * features) + k] += factor * gramDiagonal[features];
            }
        }
    }

    /// <summary>Writes the gradient unless its span is empty, and returns the value if it is wanted.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private protected virtual double Evaluate(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch, bool wantsValue)
    {
        (DesignMatrix<T> a, int stride, int n) = (Matrix, Matrix.PaddedRows, Matrix.Columns);
        Span<T> z = scratch[..(Outputs * stride)], work = scratch.Slice(z.Length, workLength), rest = scratch[(z.Length + workLength)..];
        Span<T> joined = interceptsAreApart ? rest.Slice(a.ScratchLength, x.Length) : gradient;
        x = interceptsAreApart ? Join(x, joined) : x;
        for (int k = 0; k < Outputs; k++)
        {
            a.Multiply(x.Slice(k * n, n), z[(k * stride)..], rest);
        }

        double value = Bands.CountFor(LossCost * z.Length) > 1
            ? EvaluateBands(z, work, wantsValue, wantsSlopes: !gradient.IsEmpty)
            : EvaluateRows(new(0, a.Rows), z, work, wantsValue, wantsSlopes: !gradient.IsEmpty);
        if (!gradient.IsEmpty)
        {
            for (int k = 0; k < Outputs; k++)
            {
                PullBack(z[(k * stride)..], joined.Slice(k * n, n), rest);
            }

            if (interceptsAreApart)
            {
                Separate(joined, gradient);
            }
        }

        return value;
    }

    /// <summary>Returns the value, and overwrites each prediction with weight times the slope of its loss, as each is wanted.</summary>
    /// <param name="band">The rows. Other threads may work on others meanwhile.</param>
    /// <param name="z">The predictions, a padded vector for each output, from the band's first row on.</param>
    /// <param name="work">As many padded vectors as the constructor asked for, likewise.</param>
    /// <param name="wantsValue">Whether the result is used.</param>
    /// <param name="wantsSlopes">Whether z is used afterwards.</param>
    private protected abstract double EvaluateRows(Band band, Span<T> z, Span<T> work, bool wantsValue, bool wantsSlopes);

    /// <summary>The same for a loss and its slope that are formulas of one prediction and its target.</summary>
    [MethodImpl(LaneLoop.Hot)]
    private protected double EvaluateRows<TLoss, TSlope>(TLoss loss, TSlope slope, Band band, Span<T> z, Span<T> work, bool wantsValue, bool wantsSlopes)
        where TLoss : struct, ILaneFormula<T>
        where TSlope : struct, ILaneFormula<T>
    {
        z = z[..band.Count];
        if (wantsValue)
        {
            LaneLoop.Map(loss, z, band.Of(Targets), work);
        }

        if (wantsSlopes)
        {
            LaneLoop.Map(slope, z, band.Of(Targets), z);
            Vectors<T>.Scale(weight, z, z);
        }

        return wantsValue ? Weight * Total(band, work) : 0;
    }

    /// <summary>The slope at infinity of one row's loss, along a direction in which each output's intercept follows its coefficients.</summary>
    private protected abstract double RowSlopeAtInfinity(int row, ReadOnlySpan<T> direction);

    private protected virtual void OnWeightChanged()
    {
    }

    /// <summary>Called on a copy that has been given another matrix, and must drop what it shares of the old one.</summary>
    private protected virtual void OnMatrixReplaced()
    {
    }

    private protected virtual void OnSampleWeightsChanged()
    {
    }

    /// <summary>Σ s·loss over the rows.</summary>
    private protected double Total(Band band, ReadOnlySpan<T> losses) => LaneLoop.Sum(default(Weighed), band.Of(sampleWeights), losses);

    /// <summary>A′S·slopes, which overwrites the slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private protected void PullBack(Span<T> paddedSlopes, Span<T> result, Span<T> scratch)
    {
        if (IsWeighted)
        {
            LaneLoop.Map(default(Weighed), sampleWeights, paddedSlopes, paddedSlopes);
        }

        Matrix.MultiplyTransposed(paddedSlopes, result, scratch);
    }

    /// <summary>Takes any finite numbers as the targets.</summary>
    private protected void TakeTargets(ReadOnlySpan<T> b)
    {
        Require.Finite(b, Matrix.Rows, Name);
        b.CopyTo(Targets);
    }

    /// <summary>Takes labels ±1 as the targets.</summary>
    private protected void TakeSigns(ReadOnlySpan<T> labels)
    {
        Require.Signs(labels, Matrix.Rows, Name);
        labels.CopyTo(Targets);
    }

    private unsafe double EvaluateBands(Span<T> z, Span<T> work, bool wantsValue, bool wantsSlopes)
    {
        fixed (T* predictions = z, spare = work)
        {
            return Bands.Run(new BandWork(this, new(predictions, z.Length), new(spare, work.Length), wantsValue, wantsSlopes), Matrix.Rows, grain: 64, LossCost * z.Length);
        }
    }

    private CentredLoss<T>? Centre()
    {
        if (ColumnOffsets.Of(Matrix) is not double[] offsets)
        {
            return null;
        }

        var twin = (DataLoss<T>)MemberwiseClone();
        twin.Matrix = Matrix.Less(offsets);
        twin.centred = new(null);
        twin.gramBound = double.NaN;
        twin.gramDiagonal = new T[gramDiagonal.Length];
        twin.Matrix.GramDiagonal(sampleWeights, twin.gramDiagonal);
        twin.OnMatrixReplaced();
        return new(twin, offsets, Outputs);
    }

    private void TakeSampleWeights(ReadOnlySpan<T> sampleWeights)
    {
        Require.NonNegative(sampleWeights, Matrix.Rows, Name);
        sampleWeights.CopyTo(this.sampleWeights);
        (IsWeighted, gramBound) = (sampleWeights.ContainsAnyExcept(T.One), double.NaN);
        Matrix.GramDiagonal(sampleWeights, gramDiagonal);
    }

    // Moves each intercept from the end of x to just after the coefficients of its output, where the matrix expects it.
    private Span<T> Join(ReadOnlySpan<T> x, Span<T> joined)
    {
        for (int k = 0, features = Matrix.Columns - 1; k < Outputs; k++)
        {
            x.Slice(k * features, features).CopyTo(joined[(k * Matrix.Columns)..]);
            joined[(k * Matrix.Columns) + features] = x[(Outputs * features) + k];
        }

        return joined[..x.Length];
    }

    private void Separate(ReadOnlySpan<T> joined, Span<T> x)
    {
        for (int k = 0, features = Matrix.Columns - 1; k < Outputs; k++)
        {
            joined.Slice(k * Matrix.Columns, features).CopyTo(x[(k * features)..]);
            x[(Outputs * features) + k] = joined[(k * Matrix.Columns) + features];
        }
    }

    /// <summary>A range of rows.</summary>
    private protected readonly record struct Band(int First, int Count)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReadOnlySpan<T> Of(ReadOnlySpan<T> all) => all.Slice(First, Count);
    }

    private readonly struct BandWork(DataLoss<T> loss, Pinned<T> z, Pinned<T> work, bool wantsValue, bool wantsSlopes) : IBandWork
    {
        public double Run(int first, int end) => loss.EvaluateRows(new(first, end - first), z.Span[first..], work.Span[first..], wantsValue, wantsSlopes);
    }

    /// <summary>A sample weight a times b. A weight of zero gives zero even where b has overflowed.</summary>
    private protected readonly struct Weighed : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => TLanes.IfEqual(a, default, default, a * b);
    }
}
