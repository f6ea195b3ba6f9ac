namespace Spingarn;

/// <summary>
/// Scales for the coordinates and the rows in which the entries of A and P are all of one size. Nothing is rescaled: the
/// scales only set the penalty parameters, and say which numbers are small.
/// </summary>
internal sealed class Equilibration<T>(Blocks<T> blocks)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The scales need only be right to a small factor, and each pass reads all of A.
    private const int GeometricPasses = 6;
    private const int NormPasses = 2;

    // An entry this many binary places below its row's largest is probably the rounding of a zero.
    private const int NoisePlaces = 46;

    // Total variation takes steps that differ by no more than this.
    private const double MostSpreadInBlock = 1e12;

    private readonly int n = blocks.Map.Columns;
    private readonly double[] sums = Padded.New(blocks.Map.Columns);
    private readonly double[] counts = Padded.New(blocks.Map.Columns);

    /// <summary>The scale D_j of each coordinate.</summary>
    public double[] ColumnScales { get; } = Padded.New(blocks.Map.Columns);

    public double[] InverseColumnScales { get; } = Padded.New(blocks.Map.Columns);

    /// <summary>The scale of each row: the norm of its entries times the coordinates' scales. It is zero for a row of zeros.</summary>
    public double[] RowScales { get; } = Padded.New(blocks.Rows);

    /// <summary>The reciprocals, and zero for a row of zeros.</summary>
    public double[] InverseRowScales { get; } = Padded.New(blocks.Rows);

    /// <summary>The weights of the rows, up to a common factor. The padding is 1.</summary>
    public double[] Shape { get; } = Padded.New(blocks.Rows);

    /// <summary>The typical curvature in these scales, or zero if there is none.</summary>
    public double Curvature { get; private set; }

    /// <summary>Finds the scales, given the diagonal of the Hessian.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Equilibrate(double[] diagonal)
    {
        bool isCurved = !diagonal.AsSpan(0, n).Contains(0);
        for (int j = 0; j < n; j++)
        {
            ColumnScales[j] = isCurved ? 1 / Math.Sqrt(diagonal[j]) : 1;
        }

        if (blocks.Entries is SparseMatrix entries)
        {
            BalanceExponents(entries, diagonal);
        }

        for (int pass = 0; pass < NormPasses; pass++)
        {
            MeasureRows(diagonal);
            BalanceColumns(diagonal);
        }

        MeasureRows(diagonal);
        for (int j = 0; j < n; j++)
        {
            InverseColumnScales[j] = 1 / ColumnScales[j];
        }

        // A prox that couples its rows spreads its rounding over them all, the short and the empty ones too.
        foreach (ref readonly Block<T> block in blocks.All)
        {
            double typical = block.IsSeparable ? 0 : Vectors<double>.Sum(block.Of(RowScales)) / block.Length;
            for (int i = block.Offset; i < block.End && typical > 0; i++)
            {
                RowScales[i] = Math.Max(RowScales[i], typical);
                InverseRowScales[i] = 1 / RowScales[i];
            }
        }
    }

    /// <summary>
    /// Takes the weights R_i = 1/(a_i′P⁻¹a_i), given those products. They follow P's conditioning, which its diagonal cannot.
    /// </summary>
    public void Adopt(ReadOnlySpan<double> dualDiagonal)
    {
        for (int i = 0; i < blocks.Rows; i++)
        {
            Shape[i] = dualDiagonal[i] > 0 ? 1 / (Curvature * dualDiagonal[i]) : Shape[i];
        }

        Even();
    }

    private static int Exponent(double value) => (int)((BitConverter.DoubleToInt64Bits(value) >> 52) & 0x7FF) - 1023;

    // Least squares on the logarithms undoes any scaling of rows and columns, which balancing norms does only slowly.
    // The roots of P's diagonal count as one more row.
    [MethodImpl(LaneLoop.Hot)]
    private void BalanceExponents(SparseMatrix entries, double[] diagonal)
    {
        double[] logs = InverseColumnScales;
        for (int j = 0; j < n; j++)
        {
            logs[j] = Math.Log2(ColumnScales[j]);
        }

        for (int pass = 0; pass < GeometricPasses; pass++)
        {
            double level = 0, curved = 0;
            for (int j = 0; j < n; j++)
            {
                if (diagonal[j] > 0)
                {
                    level = level + logs[j] + (Exponent(diagonal[j]) / 2.0);
                    curved++;
                }
            }

            for (int j = 0; j < n; j++)
            {
                sums[j] = diagonal[j] > 0 ? (level / curved) - (Exponent(diagonal[j]) / 2.0) : 0;
                counts[j] = diagonal[j] > 0 ? 1 : 0;
            }

            WorkMeter meter = default;
            for (int i = 0; i < entries.Rows; i++)
            {
                meter.Add(WorkMeter.SlowStep * (entries.ColumnsOf(i).Length + 1));
                AddExponents(entries.ColumnsOf(i), entries.ValuesOf(i), logs);
            }

            for (int j = 0; j < n; j++)
            {
                logs[j] = counts[j] > 0 ? sums[j] / counts[j] : logs[j];
            }
        }

        for (int j = 0; j < n; j++)
        {
            ColumnScales[j] = Math.Pow(2, logs[j]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddExponents(ReadOnlySpan<int> places, ReadOnlySpan<double> values, double[] logs)
    {
        int least = int.MinValue, count = 0;
        foreach (double value in values)
        {
            least = Math.Max(least, Exponent(value) - NoisePlaces);
        }

        double level = 0;
        for (int k = 0; k < places.Length; k++)
        {
            if (Exponent(values[k]) > least)
            {
                level = level + Exponent(values[k]) + logs[places[k]];
                count++;
            }
        }

        // A row with one entry says nothing about its column.
        for (int k = 0; k < places.Length && count > 1; k++)
        {
            if (Exponent(values[k]) > least)
            {
                sums[places[k]] += (level / count) - Exponent(values[k]);
                counts[places[k]]++;
            }
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    private void MeasureRows(double[] diagonal)
    {
        InterruptionScope.Report((long)(WorkMeter.SlowStep * blocks.Map.Cost));
        blocks.Map.Multiply(ColumnScales, RowScales, Entrywise.Squared);
        Shape.AsSpan().Fill(1);
        for (int i = 0; i < blocks.Rows; i++)
        {
            RowScales[i] = Math.Sqrt(RowScales[i]);
            InverseRowScales[i] = RowScales[i] > 0 ? 1 / RowScales[i] : 0;
            Shape[i] = RowScales[i] > 0 ? InverseRowScales[i] * InverseRowScales[i] : 1;
        }

        Even();
        double sum = 0, count = 0;
        for (int j = 0; j < n; j++)
        {
            if (diagonal[j] > 0)
            {
                sum += diagonal[j] * ColumnScales[j] * ColumnScales[j];
                count++;
            }
        }

        Curvature = count > 0 ? sum / count : 0;
    }

    [MethodImpl(LaneLoop.Hot)]
    private void BalanceColumns(double[] diagonal)
    {
        double[] roots = InverseRowScales;
        foreach (ref readonly Block<T> block in blocks.All)
        {
            for (int i = block.Offset; i < block.End; i++)
            {
                bool followsColumn = block.IsDiagonal && (block.Map is null || blocks.Entries?.ColumnsOf(i).Length == 1);
                roots[i] = followsColumn ? 0 : Math.Sqrt(Shape[i]);
            }
        }

        Vectors<double>.Scale(Curvature > 0 ? 1 / Curvature : 0, diagonal, sums);
        blocks.Map.AddTransposed(roots, sums, Entrywise.Squared);
        for (int j = 0; j < n; j++)
        {
            ColumnScales[j] = sums[j] > 0 ? 1 / Math.Sqrt(sums[j]) : ColumnScales[j];
        }
    }

    // A prox that takes one step gets the harmonic mean of its rows' weights, and so does a row of zeros.
    [MethodImpl(LaneLoop.Hot)]
    private void Even()
    {
        foreach (ref readonly Block<T> block in blocks.All)
        {
            double sum = 0, count = 0;
            for (int i = block.Offset; i < block.End; i++)
            {
                if (RowScales[i] > 0)
                {
                    sum += 1 / Shape[i];
                    count++;
                }
            }

            double mean = count > 0 ? count / sum : 1;
            for (int i = block.Offset; i < block.End; i++)
            {
                if (!block.IsDiagonal || RowScales[i] == 0)
                {
                    Shape[i] = mean;
                }
                else if (!block.IsSeparable)
                {
                    Shape[i] = Math.Min(Shape[i], MostSpreadInBlock / count * mean);
                }
            }
        }
    }
}
