namespace Spingarn;

/// <summary>
/// Tests whether a point x lies between constraints that cannot meet. Projecting gives each set a point p_i and a
/// normal w_i, so every common point z has ⟨Σw_i, z − x⟩ ≤ −Σ⟨w_i, x − p_i⟩. If the normals cancel and the right side
/// is negative, there is no such z.
/// </summary>
internal sealed class InfeasibilityTest<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Leverage = 16;

    private readonly AlignedBuffer<T> rows = new(2, evaluator.Dimension);
    private readonly AlignedBuffer<double> sums = new(4, evaluator.Dimension);

    /// <summary>Why x proves nothing, or null if it is a witness. Allocates nothing.</summary>
    public string? Refute(ReadOnlySpan<T> x)
    {
        Span<T> far = rows[0], projection = rows[1];
        Span<double> sum = sums[0], size = sums[1], lower = sums[2], upper = sums[3];
        sums.Padded(0, 2).Clear();
        double cancellation = Math.Sqrt(Scalar.Epsilon<T>()), violation = evaluator.Violation(x), separation = 0, rounding = 0;
        double lever = Leverage * (Vectors<T>.Norm(x) + violation);
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            if (!part.Function.IsConstraint)
            {
                continue;
            }

            // A set that x all but touches is left out, which is always sound.
            part.Function.Prox(x, T.One, projection, evaluator.Scratch);
            double distance = Vectors<T>.Distance(x, projection);
            if (distance <= cancellation * violation)
            {
                continue;
            }

            // Projecting again from far along the normal shows its small entries, which rounding hides so close to the set.
            double factor = lever / distance;
            Vectors<T>.AddScaled(x, T.NegativeOne, projection, far);
            Vectors<T>.AddScaled(projection, Scalar.From<T>(factor), far, far);
            part.Function.Prox(far, T.One, projection, evaluator.Scratch);
            rounding += 8 * Scalar.Epsilon<T>() * lever * distance;
            for (int j = 0; j < x.Length; j++)
            {
                double normal = (far[j].Widen() - projection[j].Widen()) / factor;
                sum[j] += normal;
                size[j] += Math.Abs(normal);
                separation += normal * (x[j].Widen() - projection[j].Widen());
            }
        }

        // What is left of the normals is charged in full where a constraint bounds the coordinate, and must have cancelled elsewhere.
        Region.Find(evaluator.Terms, null, lower, upper);
        double loss = 0;
        for (int j = 0; j < x.Length; j++)
        {
            double change = Region.LeastChange(sum[j], 0, x[j].Widen(), lower[j], upper[j]);
            loss += double.IsInfinity(change) && Math.Abs(sum[j]) <= cancellation * size[j] ? Math.Abs(sum[j]) * lever : -change;
        }

        return !(separation > 2 * rounding) ? "the point is within rounding of every constraint."
            : !(separation > 2 * loss) ? "the constraints' normals at the point do not cancel."
            : null;
    }
}
