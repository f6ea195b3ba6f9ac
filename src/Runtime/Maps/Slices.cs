namespace Spingarn;

/// <summary>
/// The few coordinates of x that a map reads, in ascending order, and vectors that have an entry for each of them.
/// Null stands for all coordinates.
/// </summary>
internal static class Slices
{
    // Up to this length a pass over all of x costs no more than following indices.
    private const int LongestAlwaysWhole = 32;

    /// <summary>The columns that have entries, if they are at most half of a long x. It takes time in the entries alone.</summary>
    public static int[]? Of(SparseMatrix map)
    {
        if (map.Columns <= LongestAlwaysWhole || map.Count == 0)
        {
            return null;
        }

        var columns = new int[map.Count];
        for (int row = 0, next = 0; row < map.Rows; next += map.ColumnsOf(row++).Length)
        {
            map.ColumnsOf(row).CopyTo(columns.AsSpan(next));
        }

        int[] read = SparseBuilder.Distinct(columns, map.Columns);
        return read.Length <= map.Columns / 2 ? read : null;
    }

    /// <summary>The map on these coordinates alone, which include all that it reads.</summary>
    public static SparseMatrix Restrict(SparseMatrix map, int[] coordinates) => map.Renumber(coordinates.Length, column => Array.BinarySearch(coordinates, column));

    /// <summary>The entries of x at these coordinates, in the room given; or x itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<T> Gather<T>(int[]? coordinates, ReadOnlySpan<T> x, Span<T> room)
    {
        if (coordinates is null)
        {
            return x;
        }

        for (int k = 0; k < coordinates.Length; k++)
        {
            room[k] = x[coordinates[k]];
        }

        return room[..coordinates.Length];
    }

    /// <summary>Adds values at these coordinates, or at all if there are none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add<T>(ReadOnlySpan<int> coordinates, ReadOnlySpan<T> values, Span<T> sum)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (coordinates.IsEmpty)
        {
            Vectors<T>.AddScaled(sum, T.One, values, sum);
        }

        for (int k = 0; k < coordinates.Length; k++)
        {
            sum[coordinates[k]] += values[k];
        }
    }
}
