namespace Spingarn;

/// <summary>Rows by degree, in one linked list for each. Of equal rows the latest comes first, which keeps elimination local.</summary>
internal sealed class DegreeQueue
{
    private const int None = -1;

    private readonly int[] heads;
    private readonly (int Previous, int Next, int Degree)[] links;
    private int least;

    public DegreeQueue(int order)
    {
        (heads, links) = (new int[order], new (int, int, int)[order]);
        Array.Fill(heads, None);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int degree)
    {
        int next = heads[degree];
        links[row] = (None, next, degree);
        if (next != None)
        {
            links[next].Previous = row;
        }

        heads[degree] = row;
        least = Math.Min(least, degree);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int row)
    {
        (int previous, int next, int degree) = links[row];
        (previous == None ? ref heads[degree] : ref links[previous].Next) = next;
        if (next != None)
        {
            links[next].Previous = previous;
        }
    }

    /// <summary>Removes a row of the least degree from a queue that is not empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int TakeLeast()
    {
        while (heads[least] == None)
        {
            least++;
        }

        int row = heads[least];
        Remove(row);
        return row;
    }
}
