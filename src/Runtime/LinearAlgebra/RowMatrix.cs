using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>A square matrix in compressed rows, which keeps only the entries that are not zero.</summary>
internal sealed class RowMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] starts;
    private readonly int[] columns;
    private readonly T[] entries;

    public RowMatrix(Matrix<T> m, string owner)
    {
        ArgumentNullException.ThrowIfNull(m);
        if (m.RowCount != m.ColumnCount || m.RowCount == 0)
        {
            throw new ArgumentException(Invariant($"{owner}: m is {m.RowCount} × {m.ColumnCount}; it must be square and not empty."), nameof(m));
        }

        (int Row, int Column, T Value)[] kept = [.. m.EnumerateIndexed(Zeros.AllowSkip).Where(entry => entry.Item3 != T.Zero).OrderBy(entry => entry.Item1)];
        (starts, columns, entries) = (new int[m.RowCount + 1], [.. kept.Select(entry => entry.Column)], [.. kept.Select(entry => entry.Value)]);
        double[] rowSums = new double[Order], columnSums = new double[Order];
        foreach ((int row, int column, T value) in kept)
        {
            double magnitude = T.IsFinite(value) ? Math.Abs(value.Widen()) : throw new ArgumentException(Invariant($"{owner}: m[{row}, {column}] is {value}; it must be finite."), nameof(m));
            (rowSums[row], columnSums[column]) = (rowSums[row] + magnitude, columnSums[column] + magnitude);
            starts[row + 1]++;
        }

        for (int row = 0; row < Order; row++)
        {
            starts[row + 1] += starts[row];
        }

        NormBound = Math.Sqrt(rowSums.Max()) * Math.Sqrt(columnSums.Max());
    }

    public int Order => starts.Length - 1;

    /// <summary>An upper bound on ‖M‖.</summary>
    public double NormBound { get; }

    public IEnumerable<(int Row, int Column, double Value)> Entries =>
        Enumerable.Range(0, Order).SelectMany(row => Enumerable.Range(starts[row], starts[row + 1] - starts[row]).Select(k => (row, columns[k], entries[k].Widen())));

    [MethodImpl(LaneLoop.Hot)]
    public void Multiply(ReadOnlySpan<T> x, Span<T> result)
    {
        for (int row = 0, k = 0; row < result.Length; row++)
        {
            T sum = T.Zero;
            for (int end = starts[row + 1]; k < end; k++)
            {
                sum += entries[k] * x[columns[k]];
            }

            result[row] = sum;
        }
    }

    /// <summary>(M + M′)/2 + shift·I, dense and row after row.</summary>
    public double[] SymmetricPart(double shift)
    {
        var symmetric = new double[Order * Order];
        foreach ((int row, int column, double value) in Entries.Concat(Enumerable.Range(0, Order).Select(j => (j, j, shift))))
        {
            symmetric[(row * Order) + column] += value / 2;
            symmetric[(column * Order) + row] += value / 2;
        }

        return symmetric;
    }

    /// <summary>Gershgorin's lower bound on the eigenvalues of (M + M′)/2, and the least of its diagonal, which is an upper bound on the lowest.</summary>
    public (double Lower, double Upper) LowestEigenvalue()
    {
        double[] diagonal = new double[Order], radii = new double[Order];
        foreach (var pair in Entries.GroupBy(entry => (Low: Math.Min(entry.Row, entry.Column), High: Math.Max(entry.Row, entry.Column))))
        {
            double sum = pair.Sum(entry => entry.Value);
            if (pair.Key.Low == pair.Key.High)
            {
                diagonal[pair.Key.Low] = sum;
            }
            else
            {
                radii[pair.Key.Low] += Math.Abs(sum) / 2;
                radii[pair.Key.High] += Math.Abs(sum) / 2;
            }
        }

        return (diagonal.Zip(radii, (d, r) => d - r).Min(), diagonal.Min());
    }
}
