using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace Spingarn;

/// <summary>The square matrix of an affine operator, with bounds on its spectrum.</summary>
internal sealed class RowMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SparseMatrix matrix;

    public RowMatrix(Matrix<T> m, string owner)
    {
        ArgumentNullException.ThrowIfNull(m);
        if (m.RowCount != m.ColumnCount || m.RowCount == 0)
        {
            throw new ArgumentException(Invariant($"{owner}: m is {m.RowCount} × {m.ColumnCount}; it must be square and not empty."), nameof(m));
        }

        matrix = MatrixArgument.Sparse(m, owner);
        NormBound = Math.Sqrt(matrix.SquaredNormBound());
    }

    public int Order => matrix.Rows;

    /// <summary>An upper bound on ‖M‖.</summary>
    public double NormBound { get; }

    public IEnumerable<(int Row, int Column, double Value)> Entries => matrix.Entries;

    public void Multiply(ReadOnlySpan<T> x, Span<T> result) => matrix.Multiply(x, result);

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
