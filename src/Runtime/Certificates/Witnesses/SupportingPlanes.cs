namespace Spingarn;

/// <summary>
/// The planes that support a problem's sets, from proposed points and normals. Neither is trusted: a polyhedron gives its
/// own rows, which are exact, and any other set is asked by a projection. The rows of all the φ are stacked in their order.
/// </summary>
internal sealed partial class SupportingPlanes<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Plane<T>[] planes = [];
    private double[] points = [];
    private double[] normals = [];
    private double[] errors = [];
    private T[] room = [];
    private double[] wideRoom = [];
    private RowCombination<T>? combination;
    private int count;
    private bool isProbing;

    public Span<Plane<T>> All => planes.AsSpan(0, count);

    /// <summary>The number of stacked rows.</summary>
    public int Rows { get; private set; }

    /// <summary>The most planes that there can be.</summary>
    public int Capacity => planes.Length;

    /// <summary>Entry i of a plane's normal.</summary>
    public double Normal(in Plane<T> plane, int i) =>
        plane.Set?.Row(plane.Row)[i].Widen() ?? (plane.IsMeasured ? normals[plane.First + i] : 1);

    /// <summary>How far that can be from the entry of a true normal.</summary>
    public double Error(in Plane<T> plane, int i) => plane.IsMeasured ? errors[plane.First + i] : 0;

    /// <summary>Forgets all planes. It allocates only if the problem has grown.</summary>
    /// <param name="probes">Whether the next ones are to be made exact by probing, where their sets allow it.</param>
    public void Clear(bool probes)
    {
        isProbing = probes;
        int most = 0, longest = 0, mostOwnRows = 0;
        Rows = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            int length = part.Map?.Rows ?? evaluator.Dimension;
            Rows += length;
            int ownRows = part.Function is ILinearRows<T> set ? Math.Max(1, set.RowCount) : 0;
            mostOwnRows = Math.Max(mostOwnRows, ownRows);
            most += part.Function.IsConstraint ? MostPlanes(length, ownRows) : 0;
            longest = part.Function is { IsConstraint: true } and not Bounds<T> ? Math.Max(longest, length) : longest;
        }

        if (mostOwnRows > 0 && combination?.Holds(longest, mostOwnRows) != true)
        {
            combination = new(longest, mostOwnRows);
        }

        Grow(ref planes, most);
        Grow(ref points, longest > 0 ? Rows : 0);
        Grow(ref normals, longest > 0 ? Rows : 0);
        Grow(ref errors, longest > 0 ? Rows : 0);
        Grow(ref room, 5 * longest);
        Grow(ref wideRoom, 2 * longest);
        count = 0;
    }

    /// <summary>Adds the planes of one set.</summary>
    /// <param name="set">The set.</param>
    /// <param name="first">Its first stacked row.</param>
    /// <param name="point">A point of the set.</param>
    /// <param name="normal">A normal there, which is not zero.</param>
    /// <param name="lever">From how far along the normal to project.</param>
    public void Add(IProxFunction<T> set, int first, ReadOnlySpan<double> point, ReadOnlySpan<double> normal, double lever)
    {
        if (set is Bounds<T> box)
        {
            for (int i = 0; i < normal.Length; i++)
            {
                double lower = box.BoundToward(i, -1).Widen(), upper = box.BoundToward(i, 1).Widen();
                Add(new() { First = first + i, Length = 1, Lower = lower, Upper = upper, Weight = normal[i] });
            }
        }
        else if (set is not ILinearRows<T> rows || !TryAddRows(rows, first, normal))
        {
            AddMeasured(set, first, point, normal, lever);
        }
    }

    // A set of several rows may have to be measured, which adds a spare plane for each entry.
    private static int MostPlanes(int length, int ownRows) => ownRows == 1 ? 1 : Math.Max(length + 1, ownRows);

    private static void Grow<TItem>(ref TItem[] array, int length) => array = array.Length < length ? new TItem[length] : array;

    private void Add(in Plane<T> plane)
    {
        if (plane.Weight != 0 && double.IsFinite(plane.Limit))
        {
            planes[count++] = plane with { Scale = Math.Abs(plane.Weight) };
        }
    }

    private bool TryAddRows(ILinearRows<T> set, int first, ReadOnlySpan<double> normal)
    {
        ReadOnlySpan<double> weights = combination!.Find(set, normal);
        for (int k = 0; k < weights.Length; k++)
        {
            (double lower, double upper) = set.Limits(k);
            Add(new() { First = first, Length = normal.Length, Set = set, Row = k, Lower = lower, Upper = upper, Weight = weights[k] });
        }

        return weights.Length == set.RowCount;
    }
}
