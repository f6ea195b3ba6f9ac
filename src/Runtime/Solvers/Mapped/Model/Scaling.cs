namespace Spingarn;

/// <summary>
/// Units for the coordinates and the rows in which the entries of A and P are all of one size. Nothing is rescaled: the
/// units only set the weights, and say which numbers are small.
/// </summary>
internal sealed class Scaling<T>(Blocks<T> blocks)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int GeometricPasses = 6;
    private const int NormPasses = 2;

    // An entry this many binary places below its row's largest is probably the rounding of a zero.
    private const int NoisePlaces = 46;

    // Total variation takes steps that differ by no more than this.
    private const double MostSpreadInBlock = 1e12;

    private readonly int n = blocks.Map.Columns;
    private readonly double[] sums = Padded.New(blocks.Map.Columns);
    private readonly double[] counts = Padded.New(blocks.Map.Columns);

    /// <summary>The unit D_j of each coordinate.</summary>
    public double[] Units { get; } = Padded.New(blocks.Map.Columns);

    public double[] InverseUnits { get; } = Padded.New(blocks.Map.Columns);

    /// <summary>The unit of each row: the norm of its entries times the coordinates' units. It is zero for a row of zeros.</summary>
    public double[] RowUnits { get; } = Padded.New(blocks.Rows);

    /// <summary>The reciprocals, and zero for a row of zeros.</summary>
    public double[] InverseRowUnits { get; } = Padded.New(blocks.Rows);

    /// <summary>The weights of the rows, up to a common factor. The padding is 1.</summary>
    public double[] Shape { get; } = Padded.New(blocks.Rows);

    /// <summary>The typical curvature in these units, or zero if there is none.</summary>
    public double Curvature { get; private set; }

    /// <summary>Finds the units, given the diagonal of the Hessian.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Equilibrate(double[] diagonal)
    {
        bool isCurved = !diagonal.AsSpan(0, n).Contains(0);
        for (int j = 0; j < n; j++)
        {
            Units[j] = isCurved ? 1 / Math.Sqrt(diagonal[j]) : 1;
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
            InverseUnits[j] = 1 / Units[j];
        }

        // A prox that couples its rows spreads its rounding over them all, the short and the empty ones too.
        foreach (ref readonly Block<T> block in blocks.All)
        {
            double typical = block.IsSeparable ? 0 : Vectors<double>.Sum(block.Of(RowUnits)) / block.Length;
            for (int i = block.Offset; i < block.Offset + block.Length && typical > 0; i++)
            {
                RowUnits[i] = Math.Max(RowUnits[i], typical);
                InverseRowUnits[i] = 1 / RowUnits[i];
            }
        }
    }

    /// <summary>Takes the weights R_i = 1/(a_i′P⁻¹a_i), given those products. They follow P's conditioning, which its diagonal cannot.</summary>
    public void Adopt(ReadOnlySpan<double> compliances)
    {
        for (int i = 0; i < blocks.Rows; i++)
        {
            Shape[i] = compliances[i] > 0 ? 1 / (Curvature * compliances[i]) : Shape[i];
        }

        Even();
    }

    private static int Exponent(double value) => (int)((BitConverter.DoubleToInt64Bits(value) >> 52) & 0x7FF) - 1023;

    // Least squares on the logarithms undoes any scaling of rows and columns, which balancing norms does only slowly.
    // The roots of P's diagonal count as one more row.
    [MethodImpl(LaneLoop.Hot)]
    private void BalanceExponents(SparseMatrix entries, double[] diagonal)
    {
        double[] logs = InverseUnits;
        for (int j = 0; j < n; j++)
        {
            logs[j] = Math.Log2(Units[j]);
        }

        for (int pass = 0; pass < GeometricPasses; pass++)
        {
            double level = 0, curved = 0;
            for (int j = 0; j < n; j++)
            {
                (level, curved) = diagonal[j] > 0 ? (level + logs[j] + (Exponent(diagonal[j]) / 2.0), curved + 1) : (level, curved);
            }

            for (int j = 0; j < n; j++)
            {
                (sums[j], counts[j]) = diagonal[j] > 0 ? ((level / curved) - (Exponent(diagonal[j]) / 2.0), 1) : (0, 0);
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
            Units[j] = Math.Pow(2, logs[j]);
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
            (level, count) = Exponent(values[k]) > least ? (level + Exponent(values[k]) + logs[places[k]], count + 1) : (level, count);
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
        blocks.Map.Multiply(Units, RowUnits, Entrywise.Squared);
        Shape.AsSpan().Fill(1);
        for (int i = 0; i < blocks.Rows; i++)
        {
            RowUnits[i] = Math.Sqrt(RowUnits[i]);
            InverseRowUnits[i] = RowUnits[i] > 0 ? 1 / RowUnits[i] : 0;
            Shape[i] = RowUnits[i] > 0 ? InverseRowUnits[i] * InverseRowUnits[i] : 1;
        }

        Even();
        double sum = 0, count = 0;
        for (int j = 0; j < n; j++)
        {
            (sum, count) = diagonal[j] > 0 ? (sum + (diagonal[j] * Units[j] * Units[j]), count + 1) : (sum, count);
        }

        Curvature = count > 0 ? sum / count : 0;
    }

    [MethodImpl(LaneLoop.Hot)]
    private void BalanceColumns(double[] diagonal)
    {
        double[] roots = InverseRowUnits;
        foreach (ref readonly Block<T> block in blocks.All)
        {
            for (int i = block.Offset; i < block.Offset + block.Length; i++)
            {
                bool followsColumn = block.IsDiagonal && (block.Map is null || blocks.Entries?.ColumnsOf(i).Length == 1);
                roots[i] = followsColumn ? 0 : Math.Sqrt(Shape[i]);
            }
        }

        Vectors<double>.Scale(Curvature > 0 ? 1 / Curvature : 0, diagonal, sums);
        blocks.Map.AddTransposed(roots, sums, Entrywise.Squared);
        for (int j = 0; j < n; j++)
        {
            Units[j] = sums[j] > 0 ? 1 / Math.Sqrt(sums[j]) : Units[j];
        }
    }

    // A prox that takes one step gets the harmonic mean of its rows' weights, and so does a row of zeros.
    [MethodImpl(LaneLoop.Hot)]
    private void Even()
    {
        foreach (ref readonly Block<T> block in blocks.All)
        {
            double sum = 0, count = 0;
            for (int i = block.Offset; i < block.Offset + block.Length; i++)
            {
                (sum, count) = RowUnits[i] > 0 ? (sum + (1 / Shape[i]), count + 1) : (sum, count);
            }

            double mean = count > 0 ? count / sum : 1;
            for (int i = block.Offset; i < block.Offset + block.Length; i++)
            {
                Shape[i] = !block.IsDiagonal || RowUnits[i] == 0 ? mean : block.IsSeparable ? Shape[i] : Math.Min(Shape[i], MostSpreadInBlock / count * mean);
            }
        }
    }
}
