namespace Spingarn;

/// <summary>The projection onto ‖(w, z)‖ ≤ t, where t and w have one step. It serves both second-order cones: w is zero unless the cone is rotated.</summary>
internal static class RoundCone<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostNewtonSteps = 100;

    // Many cones have three entries, where a vector loop is all overhead.
    private const int ShortestVectorized = 16;

    /// <summary>‖z‖, whatever the magnitudes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Norm(ReadOnlySpan<T> z) => ShortVectors<T>.Norm(z, ShortestVectorized);

    /// <summary>Whether the sum of a cone's magnitudes leaves room to compute. NaN does not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsInRange(double size) => size < (typeof(T) == typeof(double) ? 1e280 : double.PositiveInfinity);

    /// <summary>Brings a cone that is not in range into it, and returns the factor that undoes this; or fills it with NaN and returns NaN.</summary>
    public static T Reduce(Span<T> x)
    {
        T factor = Vectors<T>.IsFinite(x) ? T.ScaleB(T.One, 120) : T.NaN;
        Vectors<T>.Scale(T.One / factor, x, x);
        return factor;
    }

    /// <summary>Projects z in place, and returns the new t and w.</summary>
    /// <param name="t">The height.</param>
    /// <param name="w">One more entry beside z.</param>
    /// <param name="gap">|t| − |w|, worked out without cancellation.</param>
    /// <param name="z">The other entries.</param>
    /// <param name="radius">‖(w, z)‖.</param>
    /// <param name="step">The step of t and w.</param>
    /// <param name="steps">The steps of z, or nothing if they are the same.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double T, double W) Project(double t, double w, double gap, Span<T> z, double radius, double step, ReadOnlySpan<T> steps)
    {
        // Beside a large w the radius hides a small z, which unequal steps would magnify.
        if (radius <= t && (steps.IsEmpty || w == 0))
        {
            return (t, w);
        }

        if (!steps.IsEmpty && radius > 0)
        {
            return ProjectWithSteps(t, w, gap, z, radius, step, steps);
        }

        double height = Math.Max(0, (t + radius) / 2), factor = height == 0 ? 0 : height / radius;
        if (z.Length >= ShortestVectorized)
        {
            Vectors<T>.Scale(Scalar.From<T>(factor), z, z);
        }
        else
        {
            foreach (ref T entry in z)
            {
                entry = Scalar.From<T>(entry.Widen() * factor);
            }
        }

        return (height, w * factor);
    }

    // With the multiplier λ and steps s relative to that of t, the height is h = t + λ and an entry becomes z·h/(h + λ·s),
    // so ‖z/(h + λ·s)‖ = 1. The reciprocal of that norm is concave, so Newton's method on it rises to the root without
    // overshooting. Both h and λ rise from their least values, so nothing cancels; and all is in units of the radius.
    [MethodImpl(LaneLoop.Hot)]
    private static (double T, double W) ProjectWithSteps(double t, double w, double gap, Span<T> z, double radius, double step, ReadOnlySpan<T> steps)
    {
        double perStep = 1 / step, largest = Math.Max(1, Vectors<T>.LargestMagnitude(steps) * perStep);
        double height = Math.Max(0, t / radius), multiplier = Math.Max(0, -t / radius);

        // Just short of the root if every step were the largest, which is no higher.
        double rise = Math.Max(0, (1 - (4 * Scalar.Epsilon<double>()) - height - (multiplier * largest)) / (1 + largest)), side = Math.Abs(w) / radius;
        (height, multiplier, gap) = (height + rise, multiplier + rise, (gap / radius) + (2 * rise));
        for (int k = 0; k < MostNewtonSteps; k++)
        {
            // The room is what the share of w leaves of 1.
            double reciprocal = 1 / (height + multiplier), share = side * reciprocal * side * reciprocal, room = gap * reciprocal * (1 + (side * reciprocal));
            double squared = 0, decline = 2 * share * reciprocal;
            for (int j = 0; j < z.Length; j++)
            {
                double s = steps[j].Widen() * perStep, factor = 1 / (height + (multiplier * s)), entry = z[j].Widen() / radius * factor;
                squared += entry * entry;
                decline += entry * entry * factor * (1 + s);
            }

            double excess = (squared - room) / (Math.Sqrt(squared + share) + 1);
            rise = excess > 0 ? excess * (squared + share) / decline : 0;
            (height, multiplier, gap) = (height + rise, multiplier + rise, gap + (2 * rise));
            if (!(excess > 1e-12 * squared))
            {
                break;
            }
        }

        for (int j = 0; j < z.Length; j++)
        {
            z[j] = Scalar.From<T>(z[j].Widen() * (height / (height + (multiplier * (steps[j].Widen() * perStep)))));
        }

        return (height * radius, w * (height / (height + multiplier)));
    }
}
