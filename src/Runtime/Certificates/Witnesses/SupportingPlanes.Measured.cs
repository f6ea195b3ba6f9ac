namespace Spingarn;

/// <summary>The planes of sets that are known only by their projections, whose rounding blurs the normals.</summary>
internal sealed partial class SupportingPlanes<T>
{
    // A normal is probed by tilting it this much toward each axis. The plane may then lose that share of the set's width.
    private const double Tilt = 1.0 / 64;

    // From this many levers away, the point that a tilted normal belongs to hardly changes that normal.
    private const double ProbeLevers = 64;

    // Probing takes two projections for each entry.
    private const int LongestProbed = 512;

    /// <summary>The largest error in an entry of a measured normal, relative to its length.</summary>
    public double Noise()
    {
        double noise = 0;
        foreach (ref readonly Plane<T> plane in All)
        {
            if (plane.IsMeasured)
            {
                double error = Vectors<double>.LargestMagnitude(errors.AsSpan(plane.First, plane.Length));
                noise = Math.Max(noise, error / Vectors<double>.Norm(normals.AsSpan(plane.First, plane.Length)));
            }
        }

        return noise;
    }

    /// <summary>Whether the multipliers of the spare planes that probing added are within their freedom.</summary>
    public bool AreWithinFreedom()
    {
        // Those of one set follow each other, and then comes the set's own plane unless it was dropped.
        double used = 0;
        int firstRow = int.MaxValue;
        foreach (ref readonly Plane<T> plane in All)
        {
            if (plane is { Freedom: > 0, IsSpare: true })
            {
                used += Math.Abs(plane.Weight);
                firstRow = Math.Min(firstRow, plane.First);
            }
            else if (plane.Freedom > 0 && plane.First == firstRow && used <= plane.Freedom * plane.Weight)
            {
                used = 0;
                firstRow = int.MaxValue;
            }
        }

        return used == 0;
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

        var plane = new Plane<T> { First = first, Length = length, IsMeasured = true, Lower = double.NegativeInfinity, Weight = 1 / factor };
        Span<double> at = points.AsSpan(first, length);
        Scalar.Widen<T>(point, at);
        Scalar.Widen<T>(far, found);
        Vectors<double>.AddScaled(found, -1, at, found);
        if (!isProbing || length > LongestProbed || !TryProbe(set, ref plane))
        {
            ChargeErrors(set, ref plane);
        }

        Add(plane);
    }

    // The error of the normal counts from the point to any other of the set: within its box, or else by way of the origin.
    private void ChargeErrors(IProxFunction<T> set, ref Plane<T> plane)
    {
        Span<double> normal = normals.AsSpan(plane.First, plane.Length), error = errors.AsSpan(plane.First, plane.Length);
        var box = new IntervalBox(wideRoom.AsSpan(0, plane.Length), wideRoom.AsSpan(plane.Length, plane.Length));
        box.Open();
        set.Confine(0, box.Lower, box.Upper);
        double size = plane.Weight * Vectors<double>.Norm(normal);
        for (int i = 0; i < plane.Length; i++)
        {
            double p = points[plane.First + i], shift = error[i], width = box.Upper[i] - box.Lower[i];
            if (Math.Abs(normal[i]) <= shift)
            {
                error[i] += Math.Abs(normal[i]);
                normal[i] = 0;
            }

            plane.Upper += (normal[i] * p) + ((Math.Abs(normal[i]) + error[i]) * shift) + (error[i] * (double.IsFinite(width) ? width : Math.Abs(p)));
            if (double.IsFinite(width))
            {
                error[i] = 0;
                AddSpare(plane.First + i, box.Lower[i], box.Upper[i], size, freedom: 0);
            }
        }
    }

    // If the normal can tilt toward every axis while its point p stays put, as on a bounded set or at the tip of a cone, then
    // every y of the set has ⟨normal, y − p⟩ + freedom·‖y − p‖∞ ≤ rise. That leaves room for the normal's error, and for corrections.
    private bool TryProbe(IProxFunction<T> set, ref Plane<T> plane)
    {
        int length = plane.Length;
        Span<T> far = room.AsSpan(0, length), image = room.AsSpan(length, length), steps = room.AsSpan(2 * length, length);
        ReadOnlySpan<double> normal = normals.AsSpan(plane.First, length), point = points.AsSpan(plane.First, length);
        Span<double> error = wideRoom.AsSpan(0, length);
        double size = Vectors<double>.Norm(normal), tilt = Tilt * size, rise = 0;
        for (int probe = 0; probe < 2 * length; probe++)
        {
            double Wanted(int i, double entry) => i == probe / 2 ? entry + (probe % 2 == 0 ? tilt : -tilt) : entry;
            for (int i = 0; i < length; i++)
            {
                far[i] = Scalar.From<T>(point[i] + (ProbeLevers * Wanted(i, normal[i])));
            }

            set.Prox(far, T.One, image, evaluator.Scratch);
            Accuracies<T>.OfProx(set, far, image, steps, room.AsSpan(3 * length), error);
            double miss = 0, ownRise = 0;
            for (int i = 0; i < length; i++)
            {
                double found = (far[i].Widen() - image[i].Widen()) / ProbeLevers, blur = error[i] / ProbeLevers, move = image[i].Widen() - point[i];
                miss += Math.Abs(found - Wanted(i, normal[i])) + blur;
                ownRise += (found * move) + (blur * Math.Abs(move)) + ((Math.Abs(found) + blur) * error[i]);
            }

            if (!(miss <= tilt / 2))
            {
                return false;
            }

            rise = Math.Max(rise, ownRise);
        }

        plane.Freedom = tilt / 4;
        plane.Upper = Vectors<double>.Dot(normal, point) + rise;
        errors.AsSpan(plane.First, length).Clear();
        for (int i = 0; i < length; i++)
        {
            AddSpare(plane.First + i, point[i], point[i], plane.Weight * size, plane.Freedom);
        }

        return true;
    }

    // Where a set is bounded, its normal can be corrected at a price.
    private void AddSpare(int row, double lower, double upper, double scale, double freedom)
    {
        double margin = 4 * Scalar.Epsilon<double>() * (Math.Abs(lower) + Math.Abs(upper));
        planes[count++] = new() { First = row, Length = 1, Lower = lower - margin, Upper = upper + margin, Scale = scale, IsSpare = true, Freedom = freedom };
    }
}
