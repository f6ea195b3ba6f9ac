using MathNet.Numerics.LinearAlgebra;

namespace Spingarn;

/// <summary>weight·‖Ax − b‖²/2. When A is tall, gradients come from the Gram matrix A′A, whatever the number of rows.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class LeastSquares<T> : ISmoothFunction<T>, IAffineGradient<T>, IHessian
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Name = "LeastSquares";

    // Forming A′A costs as much as columns/4 gradients, which a solve no longer repays beyond this.
    private const int MostGramColumns = 1024;

    private readonly DataMatrix<T> a;
    private readonly T[] b;
    private readonly bool prefersGram;
    private readonly Lazy<SparseMatrix> gram;
    private NormalEquations? normal;
    private T weight;

    /// <summary>Copies A and b.</summary>
    /// <exception cref="ArgumentException">The sizes disagree, an entry is not finite, or the weight is negative.</exception>
    public LeastSquares(T[,] a, ReadOnlySpan<T> b, double weight = 1)
    {
        this.a = MatrixArgument.Data(a, Name);
        this.b = new T[this.a.PaddedRows];
        prefersGram = this.a.Rows >= this.a.Columns && this.a.Columns <= MostGramColumns;
        gram = new(ListGram);
        SetTarget(b);
        Weight = weight;
        if (prefersGram)
        {
            normal = new(this);
        }
    }

    /// <inheritdoc cref="LeastSquares{T}(T[,], ReadOnlySpan{T}, double)"/>
    public LeastSquares(Matrix<T> a, ReadOnlySpan<T> b, double weight = 1)
        : this(MatrixArgument.ToArray(a), b, weight)
    {
    }

    /// <summary>The factor in front, which is not negative.</summary>
    public double Weight
    {
        get => weight.Widen();
        set
        {
            weight = Require.NonNegative<T>(value, Name, nameof(weight));
            normal?.Reweigh();
        }
    }

    /// <inheritdoc/>
    public int? Dimension => a.Columns;

    /// <summary>An upper bound on weight·‖A‖², worked out on first use.</summary>
    public double? Lipschitz => Weight * a.SquaredNormBound;

    // Unrolled code needs the Gram matrix even of a wide A, and it is small then.
    // Threads that race here build equal objects, and all go on with the first.
    AffineKernel<T> IAffineGradient<T>.Kernel =>
        (normal ?? Interlocked.CompareExchange(ref normal, new(this), null) ?? normal).Gradient.Kernel;

    HessianForm? IHessian.Hessian => a.Columns <= Spectrum.LargestFactored ? new(Weight, gram.Value) : null;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.Quadratic | FunctionTraits.KnownCurvature | FunctionTraits.NonNegative;

    private int Room => a.PaddedRows + a.ScratchLength;

    /// <summary>Replaces b in place.</summary>
    public void SetTarget(ReadOnlySpan<T> b)
    {
        Require.Length(b.Length, a.Rows, Name, nameof(b));
        Require.Finite(b, Name);
        b.CopyTo(this.b);
        normal?.Retarget();
    }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        // Always from the residual: through the Gram matrix, the value of a good fit is lost to cancellation.
        Require.Length(x.Length, Dimension, Name, nameof(x));
        double norm = Vectors<T>.Norm(Residual(x, Require.Scratch(scratch, Room)));
        return Weight * norm * norm / 2;
    }

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default)
    {
        Require.Gradient(x, gradient, Dimension, Name);
        scratch = Require.Scratch(scratch, Room);
        if (prefersGram)
        {
            normal!.Gradient.Evaluate(x, gradient, scratch);
            return;
        }

        Span<T> residual = Residual(x, scratch);
        Vectors<T>.Scale(weight, residual, residual);
        a.MultiplyTransposed(scratch, gradient, scratch[a.PaddedRows..]);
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

    int IFunction<T>.ScratchLength(int dimension) => Room;

    void ISmoothFunction<T>.AddCurvature(Span<T> diagonal) => Vectors<T>.AddScaled(diagonal, weight, a.SquaredColumnNorms, diagonal);

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch)
    {
        for (int r = 0; r < a.Rows && Weight > 0; r++)
        {
            if (a.RowTimes(r, direction) != 0)
            {
                return double.PositiveInfinity;
            }
        }

        return 0;
    }

    private SparseMatrix ListGram()
    {
        double[] entries = normal?.Gram ?? a.Gram();
        return SparseBuilder.FromDense(a.Columns, a.Columns, (row, column) => entries[(row * a.Columns) + column]);
    }

    private Span<T> Residual(ReadOnlySpan<T> x, Span<T> scratch)
    {
        a.Multiply(x, scratch, scratch[a.PaddedRows..]);
        Span<T> residual = scratch[..a.Rows];
        Vectors<T>.AddScaled(residual, T.NegativeOne, b, residual);
        return residual;
    }

    /// <summary>The gradient as weight·A′A·x − weight·A′b.</summary>
    private sealed class NormalEquations
    {
        private readonly LeastSquares<T> owner;
        private readonly T[] scratch;

        public NormalEquations(LeastSquares<T> owner)
        {
            this.owner = owner;
            scratch = new T[owner.a.ScratchLength];
            Gram = owner.a.Gram();
            Gradient = new(owner.a.Columns);
            Reweigh();
        }

        public double[] Gram { get; }

        public AffineGradient<T> Gradient { get; }

        public void Reweigh()
        {
            Gradient.SetMatrix(owner.Weight, Gram);
            Retarget();
        }

        public void Retarget()
        {
            owner.a.MultiplyTransposed(owner.b, Gradient.Offset, scratch);
            Vectors<T>.Scale(-owner.weight, Gradient.Offset, Gradient.Offset);
        }
    }
}
