namespace Spingarn;

/// <summary>The rounding of A′·∇f(A·x) that comes from large numbers inside f.</summary>
internal sealed class PulledRounding<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> rows;
    private readonly double[] ofRows;
    private readonly double[] ofColumns;
    private readonly double leastSquare;

    public PulledRounding(LinearOperator map)
    {
        (Map, rows, ofRows, ofColumns) = (map, new(2, map.Rows), new double[map.Rows], new double[map.Columns]);
        Array.Fill(ofRows, 1);
        map.AddTransposed(ofRows, ofColumns, Entrywise.Squared);

        // One share serves all coordinates. That of the longest column would deny the others a precision that they can reach.
        leastSquare = ofColumns.Where(square => square > 0).DefaultIfEmpty().Min();
    }

    public LinearOperator Map { get; }

    /// <summary><see cref="IRoundedGradient{T}.GradientSizes"/> of f(A·x), from that of f.</summary>
    public double Of(IRoundedGradient<T> f, Span<T> forces)
    {
        double share = f.GradientSizes(rows[0], rows[1]) * leastSquare;
        if (share > 0)
        {
            Scalar.Widen<T>(rows[0], ofRows);
            Array.Clear(ofColumns);
            Map.AddTransposed(ofRows, ofColumns, Entrywise.Absolute);
            Scalar.Narrow(ofColumns, forces);
        }

        return share;
    }
}
