namespace Spingarn;

/// <summary>
/// The Hessians of terms that touch only slices of x, added into one matrix, so that a product costs their entries and not
/// the length of x for each. New weights overwrite its values and keep its pattern.
/// </summary>
internal sealed class SlicedHessian
{
    private readonly int[] starts;
    private readonly double[] values;

    public SlicedHessian(int order, IEnumerable<(int[] Coordinates, SparseMatrix? Matrix)> terms)
    {
        List<(int, int, double)> places = [];
        foreach ((int[] at, SparseMatrix? matrix) in terms)
        {
            for (int row = 0; row < at.Length; row++)
            {
                foreach (int column in matrix is null ? [row] : matrix.ColumnsOf(row))
                {
                    places.Add((at[row], at[column], 1));
                }
            }
        }

        SparseMatrix pattern = SparseBuilder.FromEntries(order, order, System.Runtime.InteropServices.CollectionsMarshal.AsSpan(places));
        starts = new int[order + 1];
        values = new double[pattern.Count];
        int[] indices = new int[pattern.Count];
        for (int row = 0; row < order; row++)
        {
            pattern.ColumnsOf(row).CopyTo(indices.AsSpan(starts[row]));
            starts[row + 1] = starts[row] + pattern.ColumnsOf(row).Length;
        }

        Sum = new(order, starts, indices, values);
    }

    /// <summary>The sum. Unlike other matrices it changes, and may keep zeros.</summary>
    public SparseMatrix Sum { get; }

    public void Clear() => Array.Clear(values);

    /// <summary>Adds the Hessian of one of the terms that this was made for.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void Add(int[] at, HessianForm form)
    {
        for (int row = 0; row < at.Length; row++)
        {
            ReadOnlySpan<int> columns = form.Matrix is null ? [row] : form.Matrix.ColumnsOf(row);
            for (int k = 0; k < columns.Length; k++)
            {
                int place = starts[at[row]] + Sum.ColumnsOf(at[row]).BinarySearch(at[columns[k]]);
                values[place] += form.Weight * (form.Matrix?.ValuesOf(row)[k] ?? 1);
            }
        }
    }
}
