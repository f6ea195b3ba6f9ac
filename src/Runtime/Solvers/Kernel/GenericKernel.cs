namespace Spingarn;

/// <summary>Algorithm 5 for any terms, each called through its interface.</summary>
internal sealed class GenericKernel<T>(int dimension, ITermSource<T> source)
    : ProblemKernel<T>(dimension, TermSteps<T, Lanes1<T>>.Buffers, descends: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(Hot)]
    public override void Iterate<TLanes>(Workspace<T> work, T step, int count)
    {
        var steps = new TermSteps<T, TLanes>(work, step);
        for (int k = 0; k < count; k++)
        {
            // Step 1: x̃_i = prox of λφ_i at x + y_i − λ∇f_i(x).
            steps.Begin();
            for (int i = 0; i < work.Terms.Count; i++)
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

            // Step 2: x is the mean of the x̃_i, and y_i grows by x − x̃_i.
            steps.Average();
        }
    }

    protected override void Bind(TermList<T> terms) => source.Bind(terms);
}
