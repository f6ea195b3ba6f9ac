using static System.FormattableString;

namespace Spingarn;

/// <summary>
/// Algorithm 5 to the letter. The kernel runs the iterations. Now and then this class works out the next one again,
/// with everything that a certificate needs, and without touching x or y: how often it looks changes no iterate.
/// </summary>
internal sealed class SpingarnMethod<T, TLanes>(Evaluator<T> evaluator, ProblemKernel<T> kernel, Workspace<T> work, CurvatureProbe<T> probe)
    : ConsensusMethod<T, TLanes>(new(evaluator, probe, plan: null))
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    /// <summary>
    /// The iterations between two calls of <see cref="Flush"/>, which are too few to cross the range above the subnormal
    /// numbers.
    /// </summary>
    public const int FlushPeriod = 128;

    // Looking costs several iterations, so the looks thin out to one in a fifth of the iterations so far, which overshoots by a
    // tenth on average.
    private const int ShortestPause = 4;
    private const int PauseDivisor = 5;
    private const int MostExtraPause = 1000;

    // With nothing to report, a look only guards against overflow, and comes at 1,024 iterations and at every eightfold of that.
    private const long FirstBlindRun = 1023;
    private const long BlindGrowth = 7;

    private readonly Loop own = kernel.StepsTerms ? new TermLoop<T, TLanes>(kernel, work).Iterate : kernel.Iterate<TLanes>;
    private readonly Loop fallback = new TermLoop<T, TLanes>(new GenericKernel<T>(kernel.Dimension, kernel), work).Iterate;
    private readonly IRemoteTerms<T>? remote = kernel as IRemoteTerms<T>;
    private ResidualPass<T>? residualPass;
    private AlignedBuffer<T> checkpoint;
    private ErgodicRecord<T>? spareMeans;
    private int termCount;
    private int sinceFlush;
    private T step;
    private double lipschitz;
    private bool looksOften;
    private bool isDue;

    private delegate void Loop(Workspace<T> work, T step, int count);

    public override SolveInfo Info => new()
    {
        Method = SolveAlgorithm.Spingarn,
        Source = SolveAlgorithm.Spingarn,
        RanGeneratedCode = RanGeneratedCode,
        SkipReason = "Method.Plain takes the paper's steps alone.",
    };

    /// <summary>The ergodic means, if this solve asked for them.</summary>
    public ErgodicRecord<T>? Means { get; private set; }

    private Iterate<T> Iterate { get; } = new(evaluator.Dimension);

    private TermList<T> Terms => evaluator.Terms;

    private Span<T> State => work.State.Padded(0, 1 + termCount);

    protected override void StartFrom(ReadOnlySpan<T> x, SolveOptions options, StartMode start)
    {
        // Step 0. Any step suits a problem with no curvature, and it takes that of L = 1.
        lipschitz = LargestLipschitz(Terms);
        T lastStep = step;
        step = Scalar.From<T>(options.Sigma * options.Sigma / (lipschitz > 0 ? lipschitz : 1));
        if (!(step > T.Zero && T.IsFinite(step)))
        {
            throw new ArgumentException(
                Invariant($"The largest Lipschitz constant, {lipschitz}, gives a step that {typeof(T).Name} cannot hold."));
        }

        start = Terms.Count == termCount ? start : StartMode.Cold;
        termCount = Terms.Count;
        work.State = work.State.AtLeast(1 + termCount, x.Length);
        work.Share();
        checkpoint = checkpoint.AtLeast(1 + termCount, x.Length);
        Iterate.Shape(termCount, termCount, Terms.PrimaryTerm);
        Iterate.Steps.Fill(step);
        Iterate.InverseSteps.Fill(T.One / step);

        (start, lastStep) = remote?.Restore(work) ?? (start, lastStep);
        Span<T> duals = work.State.Padded(1, termCount);
        if (start == StartMode.Cold)
        {
            State.Clear();
            sinceFlush = 0;
        }
        else if (step < lastStep)
        {
            // y_i stands for λ·u_i. A longer step may mean a smaller objective and so a smaller u_i, and a y that is too
            // large takes far longer to unwind than one that is too small takes to grow.
            Vectors<T>.Scale(step / lastStep, duals, duals);
        }

        isDue = start == StartMode.Resume;
        if (!isDue)
        {
            x.CopyTo(work.State[0]);
        }

        Candidate.Drop();
        if (options.Ergodic && spareMeans?.Terms != termCount)
        {
            spareMeans = new(termCount, x.Length);
        }

        Means = options.Ergodic ? spareMeans : null;
        Means?.Clear();
        looksOften = options.HasStopTest || options.Progress is not null;
    }

    [MethodImpl(LaneLoop.Hot)]
    public override SolveStatus? Advance(Limits limits)
    {
        int before = limits.Iterations;
        if (Candidate.IsFinite)
        {
            State.CopyTo(checkpoint.All);
            int wanted = (int)Math.Min(Pause(before), limits.Remaining);

            // Other processes watch their own limits, and each run costs them an exchange of their state.
            for (int run; wanted > 0 && (run = remote is null ? limits.Allow(wanted) : wanted) > 0; wanted -= run)
            {
                limits.Iterations += Run(run);
            }
        }
        else
        {
            // The state is kept as it was before the step that it last showed, and a resumed solve takes that step now.
            Run(isDue ? 1 : 0);
            limits.Iterations++;
        }

        SolveStatus? failure = Observe();
        if (failure == SolveStatus.NumericalFailure && Candidate.IsFinite)
        {
            return Replay(limits, before);
        }

        Offer(failure);
        if (Candidate.IsFinite && limits.Iterations > before)
        {
            Means?.Add(Iterate);
        }

        return failure;
    }

    // Where the solution and its dual are both zero, x and y spiral into the subnormal numbers and stay there, which made
    // iterations 1.3 to 2 times as slow on Zen 5. Just above that range they are set to zero, at fixed iterations.
    [MethodImpl(LaneLoop.Hot)]
    public static void Flush(Span<T> state)
    {
        TLanes tiny = TLanes.Broadcast(Scalar.From<T>(typeof(T) == typeof(double) ? 1e-280 : 1e-32));
        ref T head = ref state[0];
        for (nint j = 0; j < state.Length; j += TLanes.Count)
        {
            TLanes value = TLanes.Load(ref head, j);
            TLanes.IfLess(TLanes.Abs(value), tiny, default, value).Store(ref head, j);
        }
    }

    public static double LargestLipschitz(TermList<T> terms)
    {
        double largest = 0;
        foreach (ref readonly Part<ISmoothFunction<T>> part in terms.SmoothParts)
        {
            largest = Math.Max(largest, TermList<T>.LipschitzOf(part));
        }

        return largest;
    }

    [MethodImpl(LaneLoop.Hot)]
    private int Run(int count)
    {
        if (remote is not null && count > 0)
        {
            return remote.Iterate(work, step, count);
        }

        RanGeneratedCode |= count > 0 && kernel.IsGenerated && Terms.FitsKernels;
        for (int run, left = count; left > 0; left -= run)
        {
            run = Math.Min(left, FlushPeriod - sinceFlush);
            (Terms.FitsKernels ? own : fallback)(work, step, run);
            sinceFlush = (sinceFlush + run) % FlushPeriod;
            if (sinceFlush == 0)
            {
                Flush(State);
            }
        }

        return count;
    }

    // A run ended in NaN or an overflow. Going through it again, one look an iteration, finds the cause and the last finite point.
    private SolveStatus Replay(Limits limits, int before)
    {
        int end = limits.Iterations;
        checkpoint.All[..State.Length].CopyTo(State);
        for (limits.Iterations = before; limits.Iterations < end && limits.Interruption() is null;)
        {
            State.CopyTo(checkpoint.All);
            Run(1);
            limits.Iterations++;
            SolveStatus? failure = Observe();
            if (failure == SolveStatus.LipschitzViolated)
            {
                return SolveStatus.LipschitzViolated;
            }

            if (failure is not null)
            {
                checkpoint.All[..State.Length].CopyTo(State);
                break;
            }
        }

        Offer(Observe());
        return SolveStatus.NumericalFailure;
    }

    private long Pause(int iterations)
    {
        if (Means is not null)
        {
            return 1;
        }

        return looksOften
            ? ShortestPause + Math.Min(iterations / PauseDivisor, MostExtraPause)
            : FirstBlindRun + (BlindGrowth * iterations);
    }

    private void Offer(SolveStatus? failure)
    {
        if (failure == SolveStatus.NumericalFailure)
        {
            Candidate.Drop();
        }
        else
        {
            Candidate.Take(Iterate, SolveAlgorithm.Spingarn, residualPass!.Epsilon);
        }
    }

    private SolveStatus? Observe() => (residualPass ??= new(work, Iterate, remote)).Take(step, lipschitz, Means);
}
