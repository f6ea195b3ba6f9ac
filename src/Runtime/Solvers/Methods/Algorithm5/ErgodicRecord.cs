namespace Spingarn;

/// <summary>
/// The ergodic means of Algorithm 5: that of the whole inclusion, which gives ε′, and that of its smooth part, which gives ε″.
/// </summary>
internal sealed class ErgodicRecord<T>(int terms, int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly InclusionSet whole = new(terms, dimension);
    private readonly InclusionSet smooth = new(terms, dimension);
    private readonly AlignedBuffer<T> gradients = new(terms + 1, dimension);
    private readonly double[] epsilons = new double[terms];

    public int Terms => terms;

    public void Clear()
    {
        whole.Clear();
        smooth.Clear();
        gradients.All.Clear();
        Array.Clear(epsilons);
    }

    /// <summary>Holds what an iterate does not keep of a term, until the whole iteration is known to be finite.</summary>
    public void Note(int term, ReadOnlySpan<T> gradient, double epsilon)
    {
        gradient.CopyTo(gradients[term]);
        epsilons[term] = epsilon;
    }

    public void Add(Iterate<T> iterate)
    {
        whole.Begin(iterate.Steps[0].Widen());
        smooth.Begin(iterate.Steps[0].Widen());
        Span<T> u = gradients[terms];
        for (int i = 0; i < terms; i++)
        {
            Vectors<T>.AddScaled(gradients[i], T.One, iterate.Subgradient(i), u);
            whole.Add<T>(i, iterate.Point(i), u, epsilons[i]);
            smooth.Add<T>(i, iterate.Point(i), gradients[i], epsilons[i]);
        }
    }

    public InclusionCertificate ToCertificate()
    {
        InclusionCertificate certificate = whole.ToCertificate(whole.SumResiduals<T>());
        IEnumerable<Inclusion> withSmoothParts = certificate.Terms.Select(
            (term, i) => term with { SmoothValue = [.. smooth.Value(i)], SmoothEpsilon = Math.Min(smooth.Epsilon(i), term.Epsilon) });
        return certificate with { Terms = [.. withSmoothParts] };
    }
}
