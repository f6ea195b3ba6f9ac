namespace Spingarn;

/// <summary>The gradient M·x + c of a quadratic function, with a symmetric M that is dense unless a sparse one is given.</summary>
internal sealed class AffineGradient<T>(int dimension, SparseMatrix? sparse = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> offset = new(1, dimension);

    public ColumnMatrix<T> Matrix { get; } = new(dimension, sparse is null ? dimension : 0);

    public Span<T> Offset => offset[0];

    public AffineKernel<T> Kernel => new(Matrix, offset);

    /// <summary>M·x, in the scratch, which must have room for its padding.</summary>
    public Span<T> Product(ReadOnlySpan<T> x, Span<T> scratch)
    {
        if (sparse is null)
        {
            Matrix.Multiply(x, scratch);
        }
        else
        {
            sparse.Multiply(x, scratch);
        }

        return scratch[..x.Length];
    }

    public void Evaluate(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch)
    {
        EvaluatePadded(x, scratch);
        scratch[..x.Length].CopyTo(gradient);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EvaluatePadded(ReadOnlySpan<T> x, Span<T> paddedGradient)
    {
        if (sparse is null)
        {
            Matrix.Multiply(x, paddedGradient, offset.Padded(0));
        }
        else
        {
            Vectors<T>.AddScaled(Product(x, paddedGradient), T.One, Offset, paddedGradient);
            paddedGradient[dimension..offset.Stride].Clear();
        }
    }

    /// <summary>d′Md, in double.</summary>
    public double Curvature(ReadOnlySpan<T> d)
    {
        double curvature = 0;
        for (int c = 0; c < d.Length; c++)
        {
            double product = 0;
            for (int k = 0, count = sparse?.ColumnsOf(c).Length ?? d.Length; k < count; k++)
            {
                product += sparse is null ? Matrix.Column(c)[k].Widen() * d[k].Widen() : sparse.ValuesOf(c)[k] * d[sparse.ColumnsOf(c)[k]].Widen();
            }

            curvature += product * d[c].Widen();
        }

        return curvature;
    }

    /// <summary>Sets M to factor times a matrix that is listed row after row.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void SetMatrix(double factor, ReadOnlySpan<double> symmetric)
    {
        for (int c = 0; c < dimension; c++)
        {
            Span<T> column = Matrix.Column(c);
            for (int r = 0; r < dimension; r++)
            {
                column[r] = Scalar.From<T>(factor * symmetric[(c * dimension) + r]);
            }
        }
    }
}
