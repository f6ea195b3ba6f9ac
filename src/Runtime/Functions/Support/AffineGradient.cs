namespace Spingarn;

/// <summary>The gradient M·x + c of a dense quadratic function.</summary>
internal sealed class AffineGradient<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> offset = new(1, dimension);

    public ColumnMatrix<T> Matrix { get; } = new(dimension, dimension);

    public Span<T> Offset => offset[0];

    public AffineKernel<T> Kernel => new(Matrix, offset);

    /// <summary>M·x, in the scratch, which must have room for its padding.</summary>
    public Span<T> Product(ReadOnlySpan<T> x, Span<T> scratch)
    {
        Matrix.Multiply(x, scratch);
        return scratch[..x.Length];
    }

    public void Evaluate(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch)
    {
        EvaluatePadded(x, scratch);
        scratch[..x.Length].CopyTo(gradient);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EvaluatePadded(ReadOnlySpan<T> x, Span<T> paddedGradient) => Matrix.Multiply(x, paddedGradient, offset.Padded(0));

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
