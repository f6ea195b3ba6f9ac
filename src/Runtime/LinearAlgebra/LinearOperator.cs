namespace Spingarn;

/// <summary>What a product does to each entry of the matrix and of the vector before it multiplies them.</summary>
internal enum Entrywise
{
    Same,
    Absolute,
    Squared,
}

/// <summary>A matrix as its products, in double. Spans may be longer than the product needs.</summary>
internal abstract class LinearOperator(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    /// <summary>About how many multiply-adds a product takes.</summary>
    public abstract double Cost { get; }

    /// <summary>result = A·x.</summary>
    public abstract void Multiply(ReadOnlySpan<double> x, Span<double> result, Entrywise form = Entrywise.Same);

    /// <summary>result += A′·y.</summary>
    public abstract void AddTransposed(ReadOnlySpan<double> y, Span<double> result, Entrywise form = Entrywise.Same);

    /// <summary>result += A′·y and sizes += |A|′·|y|.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public virtual void AddTransposed(ReadOnlySpan<double> y, Span<double> result, Span<double> sizes)
    {
        if (Padded.NextNonZero(y[..rows], 0) < rows)
        {
            AddTransposed(y, result);
            AddTransposed(y, sizes, Entrywise.Absolute);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static double Shape(double product, Entrywise form) =>
        form == Entrywise.Same ? product : form == Entrywise.Absolute ? Math.Abs(product) : product * product;
}
