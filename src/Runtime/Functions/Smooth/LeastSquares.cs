using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>
/// weight·‖Ax − b‖²/2, in which each row's square counts with its sample weight s. When A is tall, gradients come from the Gram
/// matrix A′SA, whatever the number of rows.
/// </summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class LeastSquares<T> : DataLoss<T>, ISmoothFunction<T>, IAffineGradient<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Title = "LeastSquares";

    // Forming A′A costs as much as columns/4 gradients, which a solve no longer repays beyond this.
    private const int MostGramColumns = 1024;

    private readonly bool prefersGram;
    private GramMap? gram;
    private NormalEquations? normal;
    private SparseMatrix? listedGram;

    /// <summary>Copies the data.</summary>
    /// <param name="a">A, with a row for each observation.</param>
    /// <param name="b">The target of each row.</param>
    /// <param name="weight">The factor in front.</param>
    /// <param name="sampleWeights">s, one for each row, or empty for all ones.</param>
    /// <param name="intercept">Whether x has one more coordinate, the last, which is added to every prediction.</param>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, or a weight is negative.</exception>
    public LeastSquares(T[,] a, ReadOnlySpan<T> b, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : this(MatrixArgument.Data(a, Title, intercept), b, weight, sampleWeights)
    {
    }

    /// <inheritdoc cref="LeastSquares{T}(T[,], ReadOnlySpan{T}, double, ReadOnlySpan{T}, bool)"/>
    public LeastSquares(Matrix<T> a, ReadOnlySpan<T> b, double weight = 1, ReadOnlySpan<T> sampleWeights = default, bool intercept = false)
        : this(MatrixArgument.Data(a, Title, intercept), b, weight, sampleWeights)
    {
    }

    private LeastSquares(DesignMatrix<T> a, ReadOnlySpan<T> b, double weight, ReadOnlySpan<T> sampleWeights)
        : base(Title, a, weight, sampleWeights)
    {
        SetTarget(b);
        prefersGram = a.Columns <= MostGramColumns && a.Columns * a.Columns <= a.Cost;
        OnMatrixReplaced();
    }

    /// <summary>The weight and A′SA, or null if that matrix is too large to form.</summary>
    public (double Weight, ILinearMap<T>? Matrix)? Hessian => gram is null ? null : (Weight, gram);

    // Unrolled code needs the Gram matrix even of a wide A, and it is small then.
    // Threads that race here or for the Hessian build equal objects, and all go on with the first.
    AffineKernel<T> IAffineGradient<T>.Kernel =>
        (normal ?? Interlocked.CompareExchange(ref normal, new(this), null) ?? normal).Gradient.Kernel;

    private protected override FunctionTraits OwnTraits => FunctionTraits.Quadratic | FunctionTraits.NonNegative;

    private protected override double? LargestCurvature => 1;

    /// <summary>Replaces b in place.</summary>
    public void SetTarget(ReadOnlySpan<T> b)
    {
        TakeTargets(b);
        normal?.Retarget();
        (Twin as LeastSquares<T>)?.normal?.Retarget();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void IAffineGradient<T>.Gradient(ReadOnlySpan<T> x, Span<T> paddedGradient, Span<T> scratch)
    {
        if (prefersGram)
        {
            normal!.Gradient.EvaluatePadded(x, paddedGradient);
        }
        else
        {
            Gradient(x, paddedGradient[..x.Length], scratch);
        }
    }

    private protected override double Evaluate(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch, bool wantsValue)
    {
        if (!prefersGram || gradient.IsEmpty)
        {
            return base.Evaluate(x, gradient, scratch, wantsValue);
        }

        // Always from the residual: through the Gram matrix, the value of a good fit is lost to cancellation.
        double value = wantsValue ? base.Evaluate(x, [], scratch, wantsValue) : 0;
        normal!.Gradient.Evaluate(x, gradient, scratch);
        return value;
    }

    [MethodImpl(LaneLoop.Hot)]
    private protected override double EvaluateRows(Band band, Span<T> z, Span<T> work, bool wantsValue, bool wantsSlopes)
    {
        Span<T> residual = z[..band.Count];
        Vectors<T>.AddScaled(residual, T.NegativeOne, band.Of(Targets), residual);
        if (wantsValue && IsWeighted)
        {
            LaneLoop.Map(default(RootWeighed), band.Of(SampleWeights), residual, work);
        }

        double norm = wantsValue ? Vectors<T>.Norm(IsWeighted ? work[..residual.Length] : residual) : 0;
        if (wantsSlopes)
        {
            Vectors<T>.Scale(NarrowWeight, residual, residual);
        }

        return Weight * norm * norm / 2;
    }

    private protected override double RowSlopeAtInfinity(int row, ReadOnlySpan<T> direction) => Matrix.RowTimes(row, direction) == 0 ? 0 : double.PositiveInfinity;

    private protected override void OnMatrixReplaced()
    {
        listedGram = null;
        normal = prefersGram ? new(this) : null;
        gram = Matrix.Columns <= Spectrum.LargestFactored ? new(this) : null;
    }

    private protected override void OnWeightChanged() => normal?.Reweigh();

    private protected override void OnSampleWeightsChanged()
    {
        listedGram = null;
        normal?.Reform();
    }

    private SparseMatrix ListGram()
    {
        (double[] entries, int n) = (normal?.Gram ?? Matrix.Gram(SampleWeights), Matrix.Columns);
        return SparseBuilder.FromDense(n, n, (row, column) => entries[(row * n) + column]);
    }

    private readonly struct RootWeighed : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => default(Weighed).At(TLanes.Sqrt(a), b, j);
    }

    private sealed class GramMap(LeastSquares<T> owner) : HessianMap<T>(owner.Matrix.Columns)
    {
        public override SparseMatrix Entries =>
            owner.listedGram ?? Interlocked.CompareExchange(ref owner.listedGram, owner.ListGram(), null) ?? owner.listedGram;

        public override (ColumnMatrix<T> Matrix, double Factor) Dense => (((IAffineGradient<T>)owner).Kernel.Columns, owner.Weight);
    }

    /// <summary>The gradient as weight·A′SA·x − weight·A′Sb.</summary>
    private sealed class NormalEquations
    {
        private readonly LeastSquares<T> owner;
        private readonly T[] scratch;

        public NormalEquations(LeastSquares<T> owner)
        {
            this.owner = owner;
            scratch = new T[owner.Matrix.PaddedRows + owner.Matrix.ScratchLength];
            Gram = owner.Matrix.Gram(owner.SampleWeights);
            Gradient = new(owner.Matrix.Columns);
            Reweigh();
        }

        public double[] Gram { get; }

        public AffineGradient<T> Gradient { get; }

        public void Reform()
        {
            owner.Matrix.Gram(owner.SampleWeights, Gram, scratch);
            Reweigh();
        }

        public void Reweigh()
        {
            Gradient.SetMatrix(owner.Weight, Gram);
            Retarget();
        }

        public void Retarget()
        {
            owner.Targets.CopyTo(scratch, 0);
            owner.PullBack(scratch, Gradient.Offset, scratch.AsSpan(owner.Matrix.PaddedRows));
            Vectors<T>.Scale(-owner.NarrowWeight, Gradient.Offset, Gradient.Offset);
        }
    }
}
