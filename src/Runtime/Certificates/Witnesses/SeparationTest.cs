namespace Spingarn;

/// <summary>
/// Tests whether normals w_i of the sets at points p_i prove that no x has A_i·x in them all. Every such x would have
/// ⟨ΣA_i′w_i, x⟩ ≤ Σ⟨w_i, p_i⟩, from which an <see cref="InfeasibilityProof{T}"/> starts.
/// </summary>
internal sealed class SeparationTest<T>(Evaluator<T> evaluator)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Its memory is taken in advance only where there are constraints.
    private InfeasibilityProof<T>? prepared = evaluator.Terms.ConstraintCount > 0 ? new(evaluator) : null;

    /// <inheritdoc cref="InfeasibilityProof{T}.Radius"/>
    public double Radius => Proof.Radius;

    private InfeasibilityProof<T> Proof => prepared ??= new(evaluator);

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
        string? reason = Refute(x, points, normals, probes: false);
        return reason is not null && Proof.IsWorthProbing ? Refute(x, points, normals, probes: true) : reason;
    }

    private string? Refute(ReadOnlySpan<T> x, ReadOnlySpan<double> points, ReadOnlySpan<double> normals, bool probes)
    {
        Proof.Start(probes);
        int first = 0;
        foreach (ref readonly Part<IProxFunction<T>> part in evaluator.Terms.ProxParts)
        {
            int length = part.Map?.Rows ?? x.Length;
            ReadOnlySpan<double> point = points.Slice(first, length), normal = normals.Slice(first, length);
            if (part.Function.IsConstraint && normal.ContainsAnyExcept(0))
            {
                double reach = Vectors<double>.Norm(point);
                double lever = reach > 0 ? InfeasibilityProof<T>.Leverage * reach : Vectors<double>.Norm(normal);
                Proof.Planes.Add(part.Function, first, point, normal, lever);
            }

            first += length;
        }

        return Proof.Refute(x);
    }
}
