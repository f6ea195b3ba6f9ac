namespace Spingarn;

/// <summary>The rounding of A′·∇f(A·x) that comes from large numbers inside f.</summary>
internal sealed class PulledRounding<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private AlignedBuffer<T> rows = new(2, 0);
    private LinearOperator? map;
    private double[] ofRows = [];
    private double[] ofColumns = [];
    private double leastSquare;

    /// <summary><see cref="ISmoothFunction{T}.GradientSizes"/> of f(A·x), from that of f.</summary>
    public double Of(ISmoothFunction<T> f, MapBinding<T> binding, Span<T> forces)
    {
        rows = rows.Length == binding.Rows ? rows : new(2, binding.Rows);
        double share = f.GradientSizes(rows[0], rows[1]);
        if (!(share > 0))
        {
            return 0;
        }

        if (map != binding.Operator)
        {
            Measure(binding.Operator);
        }

        Scalar.Widen<T>(rows[0], ofRows);
        Array.Clear(ofColumns);
        binding.Operator.AddTransposed(ofRows, ofColumns, Entrywise.Absolute);
        Scalar.Narrow(ofColumns, forces);
        return share * leastSquare;
    }

    private void Measure(LinearOperator present)
    {
        map = present;
        ofRows = new double[map.Rows];
        ofColumns = new double[map.Columns];
        Array.Fill(ofRows, 1);
        map.AddTransposed(ofRows, ofColumns, Entrywise.Squared);

        // One share serves all coordinates. That of the longest column would deny the others a precision that they can reach.
        leastSquare = ofColumns.Where(square => square > 0).DefaultIfEmpty().Min();
    }
}
