namespace Spingarn;

/// <summary>
/// Tests whether the objective falls without limit along a ray. Built-in functions know their slope at infinity. The
/// others are evaluated so far out that, being convex, they can only turn upward beyond any usable number.
/// </summary>
internal sealed class UnboundednessTest<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AlignedBuffer<T> rows = new(2, evaluator.Dimension);

    /// <summary>Why the ray proves nothing, or null if it is a witness. Allocates nothing.</summary>
    public string? Refute(ReadOnlySpan<T> x, ReadOnlySpan<T> direction) =>
        IsFeasible(x) ? RefuteDirection(x, direction) : "the ray starts at a point that is not feasible.";

    public bool IsFeasible(ReadOnlySpan<T> x)
    {
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            if (!double.IsFinite(Value(part.Function, x)))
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

        Span<T> far = rows[0], image = rows[1];
        double distance = Scalar.Huge<T>() / length, margin = Math.Sqrt(Math.Sqrt(Scalar.Epsilon<T>())), slope = 0, size = 0;
        Vectors<T>.AddScaled(x, Scalar.From<T>(distance), direction, far);
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            double own = part.Function is IRecession<T> known ? known.SlopeAtInfinity(direction) : Value(part.Function, far) / distance;
            (slope, size) = (slope + own, size + Math.Abs(own));
        }

        foreach (ref readonly Part<ISmoothFunction<T>> part in evaluator.Terms.SmoothParts)
        {
            if (!double.IsFinite(slope))
            {
                return Rises;
            }

            part.Function.Gradient(x, image, evaluator.Scratch);
            double near = Vectors<T>.Dot(image, direction), parts = 0;
            for (int j = 0; j < x.Length; j++)
            {
                parts += Math.Abs(image[j].Widen() * direction[j].Widen());
            }

            size += parts;
            if (part.Function is IRecession<T> known)
            {
                slope += known.SlopeAtInfinity(direction);
                continue;
            }

            // A convex function's slope only grows along a ray, so a lower one far out is rounding and proves nothing.
            part.Function.Gradient(far, image, evaluator.Scratch);
            double own = Vectors<T>.Dot(image, direction);
            slope += own >= near - (margin * parts) ? Math.Max(own, near) : double.NaN;
        }

        // The margin keeps the rounding of a level direction from passing for a descent.
        return double.IsFinite(slope) && slope < -margin * size ? null : Rises;
    }

    // A constraint's own value allows rounding relative to ‖x‖, behind which a coordinate in small units could hide.
    private double Value(IProxFunction<T> phi, ReadOnlySpan<T> x)
    {
        if (!phi.IsConstraint)
        {
            return phi.Value(x, evaluator.Scratch);
        }

        Span<T> projection = rows[1];
        phi.Prox(x, T.One, projection, evaluator.Scratch);
        for (int j = 0; j < x.Length; j++)
        {
            if (!(Math.Abs((projection[j] - x[j]).Widen()) <= 8 * Scalar.Epsilon<T>() * Math.Abs(x[j].Widen())))
            {
                return double.PositiveInfinity;
            }
        }

        return 0;
    }
}
