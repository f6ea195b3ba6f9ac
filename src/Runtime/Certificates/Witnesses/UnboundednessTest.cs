namespace Spingarn;

/// <summary>
/// Tests whether the objective falls without limit along a ray. Most functions know their slope at infinity. The
/// others are evaluated so far out that, being convex, they can only turn upward beyond any usable number.
/// </summary>
internal sealed class UnboundednessTest<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> rows = new(3, Math.Max(evaluator.Dimension, evaluator.Terms.MostRows));
    private readonly AlignedBuffer<double> wide = new(2, evaluator.Terms.HasMappedProx ? Math.Max(evaluator.Dimension, evaluator.Terms.MostRows) : 0);
    private readonly RayCorrection<T>? correction = typeof(T) == typeof(float) ? new(evaluator.Terms) : null;

    // An image is a sum, so beside maps it counts as exact to the cancellation of its parts.
    private double Rounding => evaluator.Terms.HasMappedProx ? Scalar.Cancellation<T>() : 8 * Scalar.Epsilon<T>();

    /// <summary>Takes the memory that the present terms need, if they have changed since it was made.</summary>
    public void Reserve() => correction?.Reserve();

    /// <summary>Why the ray proves nothing, or null if it is a witness. Allocates nothing.</summary>
    public string? Refute(ReadOnlySpan<T> x, ReadOnlySpan<T> direction) =>
        IsFeasible(x) ? RefuteDirection(x, direction) : "the ray starts at a point that is not feasible.";

    public bool IsFeasible(ReadOnlySpan<T> x)
    {
        Hold(x);
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            if (!double.IsFinite(Value(part.Function, evaluator.Argument(part, x), Parts(part.Map))))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The part of <see cref="Refute"/> that does not need x to be feasible.</summary>
    public string? RefuteDirection(ReadOnlySpan<T> x, ReadOnlySpan<T> direction)
    {
        const string Rises = "the objective does not keep falling along the ray, or the ray leaves a constraint.";
        double length = Vectors<T>.LargestMagnitude(direction);
        if (length == 0 || Region.AreAllNonNegative(evaluator.Terms))
        {
            return Rises;
        }

        Hold(direction);
        double distance = Scalar.Huge<T>() / length, margin = Math.Sqrt(Math.Sqrt(Scalar.Epsilon<T>())), slope = 0, size = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            ReadOnlySpan<T> along = Along(part, direction);
            double own = part.Function.SlopeAtInfinity(along, evaluator.Scratch)
                ?? (part.Function.Has(FunctionTraits.Homogeneous) ? Value(part.Function, along, []) : SlopeFarOut(part.Function, along, distance));
            (slope, size) = (slope + own, size + Math.Abs(own));
        }

        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            if (!double.IsFinite(slope))
            {
                return Rises;
            }

            ReadOnlySpan<T> along = Slices.Gather(part.Coordinates, direction, rows[2]);
            if (Vectors<T>.LargestMagnitude(along) == 0)
            {
                // The ray leaves this slice where it is, and a function's slope at infinity assumes a direction.
                continue;
            }

            Span<T> image = rows[1][..along.Length];
            part.Local.Gradient(evaluator.Argument(part, x), image, evaluator.Scratch);
            double near = Vectors<T>.Dot(image, along), parts = 0;
            for (int j = 0; j < along.Length; j++)
            {
                parts += Math.Abs(image[j].Widen() * along[j].Widen());
            }

            size += parts;
            if (part.Local.SlopeAtInfinity(along, evaluator.Scratch) is double known)
            {
                slope += known;
                continue;
            }

            // A convex function's slope only grows along a ray, so a lower one far out is rounding and proves nothing.
            double own = SlopeFarOut(part.Local, evaluator.Argument(part, x), along, distance);
            slope += own >= near - (margin * parts) ? Math.Max(own, near) : double.NaN;
        }

        // The margin keeps the rounding of a level direction from passing for a descent.
        bool falls = double.IsFinite(slope) && slope < -margin * size;
        return falls && correction?.Exists(direction) != false ? null : Rises;
    }

    // The slope at infinity is the same from every start. A witness's own could lie so far back that it never gets there,
    // so a penalty or a set is followed from the point of its domain that is nearest to the origin.
    private double SlopeFarOut(IProxFunction<T> phi, ReadOnlySpan<T> along, double distance)
    {
        Span<T> far = rows[0][..along.Length], origin = rows[1][..along.Length];
        origin.Clear();
        phi.Prox(origin, T.One, far, evaluator.Scratch);
        double near = phi.IsConstraint ? 0 : phi.Value(far, evaluator.Scratch);
        Vectors<T>.AddScaled(far, Scalar.From<T>(distance), along, far);
        return (Value(phi, far, []) - near) / distance;
    }

    // A smooth function is followed from the origin too, if it is defined there.
    private double SlopeFarOut(ISmoothFunction<T> f, ReadOnlySpan<T> x, ReadOnlySpan<T> along, double distance)
    {
        Span<T> far = rows[0][..along.Length], gradient = rows[1][..along.Length];
        Vectors<T>.AddScaled(x, Scalar.From<T>(distance), along, far);
        f.Gradient(far, gradient, evaluator.Scratch);
        double fromStart = Vectors<T>.Dot(gradient, along);
        Vectors<T>.Scale(Scalar.From<T>(distance), along, far);
        f.Gradient(far, gradient, evaluator.Scratch);
        double fromOrigin = Vectors<T>.Dot(gradient, along);
        return fromOrigin > fromStart ? fromOrigin : fromStart;
    }

    // Widens a vector once for all the maps.
    private void Hold(ReadOnlySpan<T> x)
    {
        if (evaluator.Terms.HasMappedProx)
        {
            Scalar.Widen(x, wide[0]);
        }
    }

    // |A|·|x| for the x that is held, or nothing without a map.
    private ReadOnlySpan<double> Parts(LinearOperator? map)
    {
        if (map is null)
        {
            return [];
        }

        map.Multiply(wide[0], wide[1], Entrywise.Absolute);
        return wide[1];
    }

    // The image of the direction, with exact zeros where its sums cancel.
    private ReadOnlySpan<T> Along(in Part<IProxFunction<T>> part, ReadOnlySpan<T> direction)
    {
        ReadOnlySpan<double> parts = Parts(part.Map);
        ReadOnlySpan<T> image = evaluator.Argument(part, direction);
        Span<T> along = rows[2][..image.Length];
        for (int i = 0; i < along.Length; i++)
        {
            along[i] = !parts.IsEmpty && Math.Abs(image[i].Widen()) <= Rounding * parts[i] ? T.Zero : image[i];
        }

        return along;
    }

    // A constraint's own value allows rounding relative to ‖x‖, behind which a coordinate in small units could hide.
    private double Value(IProxFunction<T> phi, ReadOnlySpan<T> x, ReadOnlySpan<double> parts)
    {
        if (!phi.IsConstraint)
        {
            return phi.Value(x, evaluator.Scratch);
        }

        Span<T> projection = rows[1][..x.Length];
        phi.Prox(x, T.One, projection, evaluator.Scratch);
        for (int j = 0; j < x.Length; j++)
        {
            if (!(Math.Abs((projection[j] - x[j]).Widen()) <= Rounding * (parts.IsEmpty ? Math.Abs(x[j].Widen()) : parts[j])))
            {
                return double.PositiveInfinity;
            }
        }

        return 0;
    }
}
