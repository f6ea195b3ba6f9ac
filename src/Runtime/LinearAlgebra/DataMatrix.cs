namespace Spingarn;

/// <summary>A dense matrix A of observations, stored along its longer side so that the padding stays small.</summary>
internal sealed class DataMatrix<T> : DesignMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // This many rows stay in cache while every pair of columns passes over them.
    private const int GramRows = 512;

    private readonly ColumnMatrix<T> stored;
    private readonly bool transposed;
    private double squaredNormBound = double.NaN;

    /// <summary>Copies entries that are listed row after row.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public DataMatrix(ReadOnlySpan<T> entries, int rows, int columns)
        : base(rows, columns)
    {
        transposed = rows < columns;
        if (transposed)
        {
            stored = new(columns, rows);
            for (int r = 0; r < rows; r++)
            {
                entries.Slice(r * columns, columns).CopyTo(stored.Column(r));
            }
        }
        else
        {
            stored = ColumnMatrix<T>.FromRows(entries, rows, columns);
        }
    }

    public override int ScratchLength => transposed ? Scalar.Padded<T>(Columns) : 0;

    public override long Cost => (long)Rows * Columns;

    /// <summary>An upper bound on ‖A‖², worked out on first use. Threads that race get the same value.</summary>
    public double SquaredNormBound
    {
        get
        {
            double bound = Volatile.Read(ref squaredNormBound);
            if (double.IsNaN(bound))
            {
                bound = Spectrum.SquaredNormBound(stored);
                Volatile.Write(ref squaredNormBound, bound);
            }

            return bound;
        }
    }

    public override double At(int row, int column) => (transposed ? stored.Column(row)[column] : stored.Column(column)[row]).Widen();

    public override DesignMatrix<T> Less(double[] offsets)
    {
        var entries = new T[Rows * Columns];
        for (int k = 0; k < entries.Length; k++)
        {
            (int row, int column) = Math.DivRem(k, Columns);
            entries[k] = Scalar.From<T>(At(row, column) - (column < offsets.Length ? offsets[column] : 0));
        }

        return new DataMatrix<T>(entries, Rows, Columns) { HasIntercept = true };
    }

    public override double RowTimes(int row, ReadOnlySpan<T> x)
    {
        double sum = 0, size = 0;
        for (int c = 0; c < Columns; c++)
        {
            double product = At(row, c) * x[c].Widen();
            sum += product;
            size += Math.Abs(product);
        }

        return AboveRounding(sum, size);
    }

    public override void Multiply(ReadOnlySpan<T> x, Span<T> paddedResult, Span<T> scratch)
    {
        if (transposed)
        {
            x.CopyTo(scratch);
            scratch[Columns..ScratchLength].Clear();
            stored.MultiplyTransposed(scratch, paddedResult);
        }
        else
        {
            stored.Multiply(x, paddedResult);
        }
    }

    public override void MultiplyTransposed(Span<T> paddedR, Span<T> result, Span<T> scratch)
    {
        if (transposed)
        {
            stored.Multiply(paddedR, scratch);
            scratch[..Columns].CopyTo(result);
        }
        else
        {
            paddedR[Rows..PaddedRows].Clear();
            stored.MultiplyTransposed(paddedR, result);
        }
    }

    /// <summary>A′A, row after row.</summary>
    public double[] Gram() => (transposed ? stored.Transpose() : stored).Gram();

    public override double[] Gram(ReadOnlySpan<T> weights) => weights.ContainsAnyExcept(T.One) ? base.Gram(weights) : Gram();

    [MethodImpl(LaneLoop.Hot)]
    public override void Gram(ReadOnlySpan<T> weights, Span<double> gram, Span<T> scratch)
    {
        int n = Columns;
        gram.Clear();
        WorkMeter meter = default;
        for (int first = 0; first < Rows; first += GramRows)
        {
            Span<T> weighed = scratch[..Math.Min(GramRows, Rows - first)];
            for (int a = 0; a < n; a++)
            {
                meter.Add((transposed ? WorkMeter.SlowStep : 1) * weighed.Length * (a + 1));
                for (int r = 0; r < weighed.Length; r++)
                {
                    weighed[r] = weights[first + r] * Scalar.From<T>(At(first + r, a));
                }

                for (int b = 0; b <= a; b++)
                {
                    gram[(b * n) + a] = gram[(a * n) + b] += ColumnTimes(b, first, weighed);
                }
            }
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    public override void GramDiagonal(ReadOnlySpan<T> weights, Span<T> diagonal)
    {
        diagonal.Clear();
        for (int k = 0; k < stored.Columns; k++)
        {
            if (transposed)
            {
                LaneLoop.Map(new AddedSquare(weights[k]), stored.Column(k), diagonal, diagonal);
            }
            else
            {
                diagonal[k] = Scalar.From<T>(LaneLoop.Sum(default(WeighedSquare), stored.Column(k), weights));
            }
        }
    }

    public override double GramBound(ReadOnlySpan<T> weights)
    {
        if (!weights.ContainsAnyExcept(T.One))
        {
            return SquaredNormBound;
        }

        T[] roots = Array.ConvertAll(weights.ToArray(), T.Sqrt);
        var scaled = new ColumnMatrix<T>(stored.Rows, stored.Columns);
        WorkMeter meter = default;
        for (int k = 0; k < stored.Columns; k++)
        {
            meter.Add(stored.Rows);
            if (transposed)
            {
                Vectors<T>.Scale(roots[k], stored.Column(k), scaled.Column(k));
            }
            else
            {
                Vectors<T>.Multiply(roots, stored.Column(k), scaled.Column(k));
            }
        }

        return Spectrum.SquaredNormBound(scaled);
    }

    // The part of a column from one row on, times a vector.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ColumnTimes(int column, int firstRow, ReadOnlySpan<T> factors)
    {
        if (!transposed)
        {
            return Vectors<T>.Dot(factors, stored.Column(column)[firstRow..]);
        }

        double sum = 0;
        for (int r = 0; r < factors.Length; r++)
        {
            sum += factors[r].Widen() * At(firstRow + r, column);
        }

        return sum;
    }

    // b·a², with the weight first so that zero times an overflow does not arise.
    private readonly struct WeighedSquare : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => b * a * a;
    }

    private readonly struct AddedSquare(T weight) : ILaneFormula<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TLanes At<TLanes>(TLanes a, TLanes b, nint j)
            where TLanes : struct, ILanes<TLanes, T> => b + default(WeighedSquare).At(a, TLanes.Broadcast(weight), j);
    }
}
