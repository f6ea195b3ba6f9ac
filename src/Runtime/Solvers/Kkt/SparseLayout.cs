using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>
/// Where the entries of [P + regularization, B′; B, −I] lie, with B = √weights·A. Eliminating its lower part gives K, but a long
/// row of A does not fill it. A row with one entry goes straight to the diagonal. The order of the entries is: the
/// diagonal, the upper triangles of P's matrices, and the rows of B.
/// </summary>
internal sealed class SparseLayout
{
    public SparseLayout(Hessian hessian, SparseMatrix entries)
    {
        int n = hessian.Order;
        Entries = entries;
        LongRows = [.. Enumerable.Range(0, entries.Rows).Where(i => entries.ColumnsOf(i).Length > 1)];
        int order = n + LongRows.Length;
        List<int> rows = [.. Enumerable.Range(0, order)], columns = [.. rows];
        foreach ((int row, int column, _) in hessian.Matrices.SelectMany(matrix => matrix.Entries).Where(entry => entry.Column > entry.Row))
        {
            rows.Add(row);
            columns.Add(column);
        }

        for (int k = 0; k < LongRows.Length; k++)
        {
            foreach (int column in entries.ColumnsOf(LongRows[k]))
            {
                rows.Add(n + k);
                columns.Add(column);
            }
        }

        Pattern = new(order, CollectionsMarshal.AsSpan(rows), CollectionsMarshal.AsSpan(columns));
        Values = new double[rows.Count];
        Floors = new double[order];
    }

    public SparseMatrix Entries { get; }

    /// <summary>The rows of A with more than one entry.</summary>
    public int[] LongRows { get; }

    public SparsePattern Pattern { get; }

    /// <summary>Room for the entries, which the systems of one solver share.</summary>
    public double[] Values { get; }

    /// <summary>Room for the least pivots.</summary>
    public double[] Floors { get; }
}
