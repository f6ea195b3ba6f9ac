namespace Spingarn;

/// <summary>
/// Algorithm 5 for a kernel that steps through ranges of terms, which threads may share. Their one exchange is the sum of the
/// x̃_i.
/// </summary>
internal sealed class TermLoop<T, TLanes>(ProblemKernel<T> kernel, Workspace<T> work) : OrderedSum<T>(work.Evaluator.Pool)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    // A generic virtual method is looked up at every call, and a delegate to it only once.
    private readonly Action<Workspace<T>, T, int, int> stepTerms = kernel.StepTerms<TLanes>;
    private readonly AlignedBuffer<T> total = new(1, work.Dimension);
    private T step;
    private bool updatesDuals;

    /// <summary>The pieces that a number of terms fall into. Each costs about as much as a cheap term, so it gets several.</summary>
    public static int PiecesOf(int terms) => Math.Min((terms + 3) / 4, MostPieces);

    [MethodImpl(LaneLoop.Hot)]
    public void Iterate(Workspace<T> _, T lambda, int count)
    {
        step = lambda;
        int terms = work.Terms.Count;
        int pieces = PiecesOf(work.Terms.Count);
        Reserve(pieces, 0, total.Stride);
        var steps = new TermSteps<T, TLanes>(work, step);
        for (int k = 0; k < count; k++)
        {
            // Step 1: x̃_i = prox of λφ_i at x + y_i − λ∇f_i(x). Step 2: x is their mean, and y_i grows by x − x̃_i.
            // Deriving the last y from the others keeps rounding from moving Σy_i away from zero.
            if (pieces == 1)
            {
                steps.Sum.Clear();
                stepTerms(work, step, 0, terms);
                steps.Average(ref steps.Sum[0]);
                steps.UpdateDuals(0, terms - 1, ref work.Dual(terms - 1));
            }
            else
            {
                updatesDuals = false;
                Sum([], terms, pieces, total.Padded(0));
                steps.Average(ref total.Head(0));
                updatesDuals = true;
                SumAgain(work.State.Padded(terms));
            }
        }
    }

    [MethodImpl(LaneLoop.Hot)]
    protected override double SumOf(ReadOnlySpan<T> x, int first, int end, Span<T> sum, int worker)
    {
        var own = new TermSteps<T, TLanes>(work.ForWorker(worker), step);
        if (updatesDuals)
        {
            own.UpdateDuals(first, Math.Min(end, work.Terms.Count - 1), ref own.Sum[0]);
        }
        else
        {
            own.Sum.Clear();
            stepTerms(work.ForWorker(worker), step, first, end);
        }

        own.Sum.CopyTo(sum);
        return 0;
    }
}
