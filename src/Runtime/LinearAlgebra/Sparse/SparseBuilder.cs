using System.Runtime.InteropServices;

namespace Spingarn;

/// <summary>Makes sparse matrices, row after row. Entries in one place add up.</summary>
internal sealed class SparseBuilder(int columns, int capacity = 0)
{
    // A pass over all columns is cheaper than sorting, unless there are this many of them for each entry.
    private const int FewEntries = 16;

    private readonly List<int> starts = [0];
    private readonly List<int> indices = new(capacity);
    private readonly List<double> values = new(capacity);
    private readonly double[] sums = new double[columns];
    private readonly bool[] isListed = new bool[columns];
    private readonly List<int> listed = [];
    private WorkMeter meter;

    public static SparseMatrix Identity(int order) =>
        new(order, [.. Enumerable.Range(0, order + 1)], [.. Enumerable.Range(0, order)], [.. Enumerable.Repeat(1.0, order)]);

    /// <summary>These columns in ascending order, each once. The argument is overwritten.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static int[] Distinct(int[] listed, int columns)
    {
        int count = 0;
        if (listed.Length < columns / FewEntries)
        {
            Array.Sort(listed);
            foreach (int column in listed)
            {
                if (count == 0 || column != listed[count - 1])
                {
                    listed[count++] = column;
                }
            }
        }
        else
        {
            var isPresent = new bool[columns];
            foreach (int column in listed)
            {
                isPresent[column] = true;
            }

            for (int column = 0; column < columns; column++)
            {
                if (isPresent[column])
                {
                    listed[count++] = column;
                }
            }
        }

        return count == listed.Length ? listed : listed[..count];
    }

    /// <summary>The matrix of these entries, which come in any order and lie inside it.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static SparseMatrix FromEntries(int rows, int columns, ReadOnlySpan<(int Row, int Column, double Value)> entries)
    {
        if (entries.Length < columns / FewEntries)
        {
            // A builder has room for every column, so it gets only those that occur.
            (int Row, int Column, double Value)[] few = entries.ToArray();
            int[] present = Distinct(Array.ConvertAll(few, entry => entry.Column), columns);
            return FromEntries(rows, present.Length, Array.ConvertAll(few, entry => entry with { Column = Array.BinarySearch(present, entry.Column) })).Renumber(columns, k => present[k]);
        }

        int[] first = new int[rows], next = new int[entries.Length];
        for (int k = entries.Length - 1; k >= 0; k--)
        {
            (next[k], first[entries[k].Row]) = (first[entries[k].Row], k + 1);
        }

        var builder = new SparseBuilder(columns, entries.Length);
        for (int row = 0; row < rows; row++)
        {
            for (int k = first[row] - 1; k >= 0; k = next[k] - 1)
            {
                builder.Add(entries[k].Column, entries[k].Value);
            }

            builder.EndRow();
        }

        return builder.Build();
    }

    /// <summary>The matrix whose entries a function gives.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public static SparseMatrix FromDense(int rows, int columns, Func<int, int, double> entry)
    {
        // Counting first spares lists that grow, whose copies are long and cannot be interrupted.
        var starts = new int[rows + 1];
        WorkMeter meter = default;
        for (int row = 0, count = 0; row < rows; row++)
        {
            meter.Add(WorkMeter.SlowStep * columns);
            for (int column = 0; column < columns; column++)
            {
                count += entry(row, column) != 0 ? 1 : 0;
            }

            starts[row + 1] = count;
        }

        var indices = new int[starts[rows]];
        var values = new double[starts[rows]];
        for (int row = 0, next = 0; row < rows; row++)
        {
            meter.Add(WorkMeter.SlowStep * columns);
            for (int column = 0; column < columns; column++)
            {
                double value = entry(row, column);
                if (value != 0)
                {
                    indices[next] = column;
                    values[next++] = value;
                }
            }
        }

        return new(columns, starts, indices, values);
    }

    /// <summary>The rows of all the matrices, one below the other.</summary>
    public static SparseMatrix Stack(int columns, IReadOnlyList<SparseMatrix> parts)
    {
        if (parts.Count == 1)
        {
            return parts[0];
        }

        var builder = new SparseBuilder(columns, parts.Sum(part => part.Count));
        foreach (SparseMatrix part in parts)
        {
            for (int row = 0; row < part.Rows; row++)
            {
                builder.AddRow(part, row, 1);
                builder.EndRow();
            }
        }

        return builder.Build();
    }

    [MethodImpl(LaneLoop.Hot)]
    public static SparseMatrix Transpose(SparseMatrix a)
    {
        var starts = new int[a.Columns + 1];
        for (int row = 0; row < a.Rows; row++)
        {
            foreach (int column in a.ColumnsOf(row))
            {
                starts[column]++;
            }
        }

        for (int column = 0; column < a.Columns; column++)
        {
            starts[column + 1] += starts[column];
        }

        // Each row of the transpose fills from its end, which leaves its start behind.
        var indices = new int[a.Count];
        var values = new double[a.Count];
        WorkMeter meter = default;
        for (int row = a.Rows - 1; row >= 0; row--)
        {
            ReadOnlySpan<int> places = a.ColumnsOf(row);
            meter.Add(WorkMeter.SlowStep * places.Length);
            for (int k = 0; k < places.Length; k++)
            {
                int place = --starts[places[k]];
                indices[place] = row;
                values[place] = a.ValuesOf(row)[k];
            }
        }

        return new(a.Rows, starts, indices, values);
    }

    /// <summary>(A + A′)/2.</summary>
    public static SparseMatrix SymmetricPart(SparseMatrix a)
    {
        SparseMatrix transpose = Transpose(a);
        var builder = new SparseBuilder(a.Columns, a.Count);
        for (int row = 0; row < a.Rows; row++)
        {
            builder.AddRow(a, row, 0.5);
            builder.AddRow(transpose, row, 0.5);
            builder.EndRow();
        }

        return builder.Build();
    }

    /// <summary>The symmetric matrix of which this is one triangle.</summary>
    public static SparseMatrix Mirrored(SparseMatrix triangle)
    {
        SparseMatrix transpose = Transpose(triangle);
        var builder = new SparseBuilder(triangle.Columns, triangle.Count);
        for (int row = 0; row < triangle.Rows; row++)
        {
            builder.AddRow(triangle, row, 1);
            builder.Add(row, -triangle.At(row, row));
            builder.AddRow(transpose, row, 1);
            builder.EndRow();
        }

        return builder.Build();
    }

    [MethodImpl(LaneLoop.Hot)]
    public static SparseMatrix Product(SparseMatrix a, SparseMatrix b)
    {
        var builder = new SparseBuilder(b.Columns);
        for (int row = 0; row < a.Rows; row++)
        {
            ReadOnlySpan<int> inner = a.ColumnsOf(row);
            for (int k = 0; k < inner.Length; k++)
            {
                builder.AddRow(b, inner[k], a.ValuesOf(row)[k]);
            }

            builder.EndRow();
        }

        return builder.Build();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int column, double value)
    {
        sums[column] += value;
        if (!isListed[column] && value != 0)
        {
            isListed[column] = true;
            listed.Add(column);
        }
    }

    /// <summary>Adds a multiple of another matrix's row to the present one.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public void AddRow(SparseMatrix matrix, int row, double factor)
    {
        ReadOnlySpan<int> places = matrix.ColumnsOf(row);
        ReadOnlySpan<double> entries = matrix.ValuesOf(row);
        meter.Add(SparseMatrix.EntryCost * places.Length);
        for (int k = 0; k < places.Length; k++)
        {
            Add(places[k], factor * entries[k]);
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    public void EndRow()
    {
        Span<int> order = CollectionsMarshal.AsSpan(listed);
        meter.Add(WorkMeter.SlowStep * (order.Length + 1));
        int ascending = 1;
        while (ascending < order.Length && order[ascending - 1] < order[ascending])
        {
            ascending++;
        }

        if (ascending < order.Length)
        {
            order.Sort();
        }

        foreach (int column in order)
        {
            if (sums[column] != 0)
            {
                indices.Add(column);
                values.Add(sums[column]);
            }

            (sums[column], isListed[column]) = (0, false);
        }

        listed.Clear();
        starts.Add(indices.Count);
    }

    public SparseMatrix Build() => new(columns, [.. starts], [.. indices], [.. values]);
}
