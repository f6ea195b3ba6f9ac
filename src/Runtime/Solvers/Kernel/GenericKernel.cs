namespace Spingarn;

/// <summary>Algorithm 5 for any terms, each called through its interface.</summary>
internal sealed class GenericKernel<T>(int dimension, ITermSource<T> source)
    : ProblemKernel<T>(dimension, TermSteps<T, Lanes1<T>>.Buffers, descends: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override bool StepsTerms => true;

    internal override bool IsGenerated => false;

    [MethodImpl(Hot)]
    public override void StepTerms<TLanes>(Workspace<T> work, T step, int first, int end)
    {
        var steps = new TermSteps<T, TLanes>(work, step);
        for (int i = first; i < end; i++)
        {
            ISmoothFunction<T>? f = work.Terms.SmoothOf(i);
            f?.Gradient(steps.X, steps.Gradient, work.Scratch);
            if (work.Terms.ProxOf(i) is IProxFunction<T> phi)
            {
                phi.Prox(f is null ? steps.Forward(i, steps.None) : steps.Forward(i, steps.Stored), step, steps.Point, work.Scratch);
                steps.Collect(i);
            }
            else
            {
                steps.Fused(i, steps.Stored, steps.None);
            }
        }
    }

    protected override void Bind(TermList<T> terms) => source.Bind(terms);
}
