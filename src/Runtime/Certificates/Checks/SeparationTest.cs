namespace Spingarn;

/// <summary>
/// Tests whether normals w_i of the sets at points p_i prove that no x has A_i·x in them all. Every such x would have
/// ⟨ΣA_i′w_i, x⟩ ≤ Σ⟨w_i, p_i⟩, which cannot be if the pulled-back normals cancel and the right side is negative.
/// </summary>
internal sealed class SeparationTest<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Leverage = 16;

    private readonly AlignedBuffer<T> rows = new(2, Math.Max(evaluator.Dimension, evaluator.Terms.MostRows));
    private readonly AlignedBuffer<double> wide = new(3, Math.Max(evaluator.Dimension, evaluator.Terms.MostRows));

    /// <summary>Why a well-formed certificate proves nothing, or null if it is a witness.</summary>
    public string? Refute(ReadOnlySpan<T> x, Certificate certificate)
    {
        TermList<T> terms = evaluator.Terms;
        int[] order = [.. Enumerable.Range(0, terms.Count).Where(i => terms.ProxOf(i) is not null).OrderBy(terms.ProxPosition)];
        double[] Stack(Func<TermCertificate, IEnumerable<double>> part) =>
            [.. order.SelectMany(i => terms.ProxOf(i)!.IsConstraint ? part(certificate.Terms[i]) : new double[terms.MapOf(i)?.Rows ?? terms.Dimension])];

        return Refute(x, Stack(term => term.Point), Stack(term => term.ProxSubgradient));
    }

    /// <summary>Why they prove nothing, or null if they are a witness. Allocates nothing.</summary>
    /// <param name="x">A point among the sets, which sets the scale.</param>
    /// <param name="points">The points of all the φ, one after the other. Those of penalties are ignored.</param>
    /// <param name="normals">The normals, in the same way.</param>
    public string? Refute(ReadOnlySpan<T> x, ReadOnlySpan<double> points, ReadOnlySpan<double> normals)
    {
        Span<double> sum = wide[0][..x.Length], size = wide[1][..x.Length];
        wide.Padded(0, 2).Clear();
        double support = 0, rounding = 0, cancellation = Scalar.Cancellation<double>();
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            int length = part.Map?.Rows ?? x.Length;
            Span<double> normal = wide[2][..length];
            if (part.Function.IsConstraint && normals[..length].ContainsAnyExcept(0))
            {
                normals[..length].CopyTo(normal);
                ReadOnlySpan<T> point = Support(part.Function, points[..length], normal);
                for (int i = 0; i < length; i++)
                {
                    (support, rounding) = normal[i] == 0 ? (support, rounding) : (support + (normal[i] * point[i].Widen()), rounding + Math.Abs(normal[i] * point[i].Widen()));
                }

                // Only a box has exact normals, and only a stored matrix has products in double.
                cancellation = part.Function is Bounds<T> && part.Map is null or SparseMatrix ? cancellation : Math.Sqrt(Scalar.Epsilon<T>());
                MappedResiduals.AddPulledBack(part.Map, normal, sum);
                MappedResiduals.AddPulledBack(part.Map, normal, size, Entrywise.Absolute);
            }

            points = points[length..];
            normals = normals[length..];
        }

        double loss = 0;
        for (int j = 0; j < x.Length; j++)
        {
            loss += Math.Abs(sum[j]) <= cancellation * size[j] ? Leverage * Math.Abs(sum[j] * x[j].Widen()) : double.PositiveInfinity;
            rounding += size[j] * Math.Abs(x[j].Widen());
        }

        return !(-support > 2 * loss) && loss > 0 ? "the constraints' normals do not cancel."
            : !(-support > Scalar.Cancellation<T>() * rounding) ? "the constraints are within rounding of each other."
            : null;
    }

    // A point of the set, with the normal replaced by one that it truly has there. Neither claim is trusted.
    private ReadOnlySpan<T> Support(IProxFunction<T> set, ReadOnlySpan<double> claimed, Span<double> normal)
    {
        Span<T> far = rows[0][..normal.Length], point = rows[1][..normal.Length];
        if (set is Bounds<T> box)
        {
            for (int i = 0; i < normal.Length; i++)
            {
                point[i] = box.BoundToward(i, normal[i]);
                normal[i] = T.IsFinite(point[i]) ? normal[i] : 0;
            }

            return point;
        }

        // Projecting from far along the normal shows its small entries, which rounding hides close to the set.
        double reach = Vectors<double>.Norm(claimed), factor = reach > 0 ? Leverage * reach / Vectors<double>.Norm(normal) : 1;
        for (int i = 0; i < normal.Length; i++)
        {
            far[i] = Scalar.From<T>(claimed[i] + (factor * normal[i]));
        }

        set.Prox(far, T.One, point, evaluator.Scratch);
        for (int i = 0; i < normal.Length; i++)
        {
            normal[i] = (far[i].Widen() - point[i].Widen()) / factor;
        }

        // What is far shorter than was claimed is the projection's rounding, which points anywhere.
        if (!(Vectors<double>.Norm(normal) * factor >= reach))
        {
            normal.Clear();
        }

        return point;
    }
}
