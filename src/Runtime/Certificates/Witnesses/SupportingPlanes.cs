namespace Spingarn;

/// <summary>
/// The planes that support a problem's sets, from proposed points and normals. Neither is trusted: a polyhedron gives its
/// own rows, which are exact, and any other set is asked by a projection. The rows of all the φ are stacked in their order.
/// </summary>
internal sealed class SupportingPlanes<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Enough to write a normal in the rows of a well-conditioned set. An ill-conditioned one is asked by a projection.
    private const int MostSweeps = 32;
    private const double Unexplained = 1e-4;

    private Plane<T>[] planes = [];
    private double[] normals = [];
    private double[] errors = [];
    private T[] room = [];
    private double[] wideRoom = [];
    private int count;

    public Span<Plane<T>> All => planes.AsSpan(0, count);

    /// <summary>The number of stacked rows.</summary>
    public int Rows { get; private set; }

    /// <summary>The most planes that there can be.</summary>
    public int Capacity => planes.Length;

    /// <summary>The largest error in an entry of a measured normal, relative to its length.</summary>
    public double Noise { get; private set; }

    /// <summary>Entry i of a plane's normal.</summary>
    public double Normal(in Plane<T> plane, int i) => plane.Set?.Row(plane.Row)[i].Widen() ?? (plane.IsMeasured ? normals[plane.First + i] : 1);

    /// <summary>How far that can be from the entry of a true normal.</summary>
    public double Error(in Plane<T> plane, int i) => plane.IsMeasured ? errors[plane.First + i] : 0;

    /// <summary>Forgets all planes. It allocates only if the problem has grown.</summary>
    public void Clear()
    {
        int most = 0, longest = 0;
        Rows = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            int length = part.Map?.Rows ?? evaluator.Dimension;
            Rows += length;
            most += part.Function.IsConstraint ? Math.Max(length + 1, (part.Function as ILinearRows<T>)?.RowCount ?? 0) : 0;
            longest = part.Function is { IsConstraint: true } and not Bounds<T> ? Math.Max(longest, length) : longest;
        }

        Grow(ref planes, most);
        Grow(ref normals, longest > 0 ? Rows : 0);
        Grow(ref errors, longest > 0 ? Rows : 0);
        Grow(ref room, 5 * longest);
        Grow(ref wideRoom, 2 * longest);
        count = 0;
        Noise = 0;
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
                Add(new() { First = first + i, Length = 1, Lower = box.BoundToward(i, -1).Widen(), Upper = box.BoundToward(i, 1).Widen(), Weight = normal[i] });
            }
        }
        else if (set is not ILinearRows<T> rows || !TryAddRows(rows, first, normal))
        {
            AddMeasured(set, first, point, normal, lever);
        }
    }

    private static void Grow<TItem>(ref TItem[] array, int length) => array = array.Length < length ? new TItem[length] : array;

    private void Add(in Plane<T> plane)
    {
        if (plane.Weight != 0 && double.IsFinite(plane.Limit))
        {
            planes[count++] = plane with { Scale = Math.Abs(plane.Weight) };
        }
    }

    // Coordinate descent on ‖Σ weight·row − normal‖.
    private bool TryAddRows(ILinearRows<T> set, int first, ReadOnlySpan<double> normal)
    {
        Span<Plane<T>> found = planes.AsSpan(count, set.RowCount);
        Span<double> rest = wideRoom.AsSpan(0, normal.Length), row = wideRoom.AsSpan(normal.Length, normal.Length);
        found.Clear();
        normal.CopyTo(rest);
        double length = Vectors<double>.Norm(normal);
        for (int sweep = 0; sweep < MostSweeps && Vectors<double>.Norm(rest) > Unexplained * length; sweep++)
        {
            for (int k = 0; k < found.Length; k++)
            {
                Scalar.Widen(set.Row(k), row);
                double squared = Vectors<double>.Dot(row, row), step = squared > 0 ? Vectors<double>.Dot(row, rest) / squared : 0;
                Vectors<double>.AddScaled(rest, -step, row, rest);
                found[k].Weight += step;
            }
        }

        // One row leaves no choice, whatever it explains.
        if (found.Length > 1 && !(Vectors<double>.Norm(rest) <= Unexplained * length))
        {
            return false;
        }

        for (int k = 0; k < found.Length; k++)
        {
            (double lower, double upper) = set.Limits(k);
            Add(new() { First = first, Length = normal.Length, Set = set, Row = k, Lower = lower, Upper = upper, Weight = found[k].Weight });
        }

        return true;
    }

    // Projecting from far along the normal shows its small entries, which rounding hides close to the set.
    private void AddMeasured(IProxFunction<T> set, int first, ReadOnlySpan<double> claimed, ReadOnlySpan<double> normal, double lever)
    {
        int length = normal.Length;
        Span<T> far = room.AsSpan(0, length), point = room.AsSpan(length, length), steps = room.AsSpan(2 * length, length);
        Span<double> found = normals.AsSpan(first, length), error = errors.AsSpan(first, length);
        double factor = lever / Vectors<double>.Norm(normal);
        for (int i = 0; i < length; i++)
        {
            far[i] = Scalar.From<T>(claimed[i] + (factor * normal[i]));
        }

        steps.Fill(T.One);
        set.Prox(far, T.One, point, evaluator.Scratch);
        Accuracies<T>.OfProx(set, far, point, steps, room.AsSpan(3 * length), error);

        // What is far shorter than the lever is the projection's rounding, which points anywhere.
        double distance = Vectors<T>.Distance(far, point);
        if (!(distance >= lever / InfeasibilityProof<T>.Leverage && double.IsFinite(distance)))
        {
            return;
        }

        var box = new IntervalBox(wideRoom.AsSpan(0, length), wideRoom.AsSpan(length, length));
        box.Open();
        set.Confine(0, box.Lower, box.Upper);
        double offset = 0;
        for (int i = 0; i < length; i++)
        {
            double p = point[i].Widen(), entry = far[i].Widen() - p, shift = error[i];
            bool isNoise = Math.Abs(entry) <= shift;
            found[i] = isNoise ? 0 : entry;
            error[i] += isNoise ? Math.Abs(entry) : 0;

            // The error of the normal counts from the point to any other of the set: within its box, or else by way of the origin.
            double width = box.Upper[i] - box.Lower[i];
            offset += (found[i] * p) + ((Math.Abs(found[i]) + error[i]) * shift) + (error[i] * (double.IsFinite(width) ? width : Math.Abs(p)));
            if (double.IsFinite(width))
            {
                error[i] = 0;
                AddSpare(first + i, box.Lower[i], box.Upper[i], distance / factor);
            }

            Noise = Math.Max(Noise, error[i] / distance);
        }

        Add(new() { First = first, Length = length, IsMeasured = true, Lower = double.NegativeInfinity, Upper = offset, Weight = 1 / factor });
    }

    // Where a set is bounded, its normal can be corrected at a price.
    private void AddSpare(int row, double lower, double upper, double scale)
    {
        double margin = 4 * Scalar.Epsilon<double>() * (Math.Abs(lower) + Math.Abs(upper));
        planes[count++] = new() { First = row, Length = 1, Lower = lower - margin, Upper = upper + margin, Scale = scale, IsSpare = true };
    }
}
