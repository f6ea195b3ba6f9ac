using System.Runtime.Intrinsics;

namespace Spingarn.Mpi;

/// <summary>
/// Algorithm 5 on this rank's terms. The ranks sum y_i − x̃_i instead of x̃_i. That gives the same x because Σy_i = 0, and it
/// takes the rounding out of Σy_i at every iteration, which a single process does by deriving its last y from the others.
/// </summary>
internal sealed class ShardSteps<T> : OrderedSum<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Workspace<T> work;
    private readonly Iterate<T> iterate;
    private readonly ResidualPass<T> residualPass;
    private readonly Action<Workspace<T>, T, int, int> stepTerms;
    private readonly T[] sums;
    private readonly int n;
    private T step;
    private int sinceFlush;

    public ShardSteps(Problem<T> problem, Evaluator<T> evaluator)
        : base(evaluator.Pool)
    {
        n = problem.Dimension;
        (work, iterate, sums) = (new(evaluator, TermSteps<T, Lanes1<T>>.Buffers), new(n), new T[2 * n]);
        residualPass = new(work, iterate);
        var kernel = new GenericKernel<T>(n, problem);
        stepTerms = Vector256.IsHardwareAccelerated ? kernel.StepTerms<Lanes256<T>> : Vector128.IsHardwareAccelerated ? kernel.StepTerms<Lanes128<T>> : kernel.StepTerms<Lanes1<T>>;
    }

    /// <summary>What travels: each y_i, or each x̃_i followed by its s_i.</summary>
    public double[] Rows { get; private set; } = [];

    private int Count => work.Terms.Count;

    private int Pieces => TermLoop<T, Lanes1<T>>.PiecesOf(Count);

    public void Bind()
    {
        work.State = work.State.AtLeast(1 + Count, n);
        work.Share();
        iterate.Shape(Count, Count, 0);
        Reserve(Pieces, 0, n);
        Rows = Rows.Length == 2L * Count * n ? Rows : new double[2L * Count * n];
        sinceFlush = 0;
    }

    /// <summary>Takes x, and the duals from <see cref="Rows"/>.</summary>
    public void Load(ReadOnlySpan<double> x, double lambda)
    {
        step = Scalar.From<T>(lambda);
        Scalar.Narrow(x, work.State[0]);
        for (int i = 0; i < Count; i++)
        {
            Scalar.Narrow(Rows.AsSpan(i * n, n), work.State[1 + i]);
        }
    }

    /// <summary>Gives x, and puts the duals into <see cref="Rows"/>.</summary>
    public void Store(Span<double> x)
    {
        Scalar.Widen<T>(work.State[0], x);
        for (int i = 0; i < Count; i++)
        {
            Scalar.Widen<T>(work.State[1 + i], Rows.AsSpan(i * n, n));
        }
    }

    /// <summary>Step 1, which leaves y_i − x̃_i in the place of y_i, and writes their sum.</summary>
    public void Step(Reply reply)
    {
        Sum([], Count, Pieces, sums.AsSpan(0, n));
        Scalar.Widen<T>(sums.AsSpan(0, n), reply.First);
    }

    /// <summary>Step 2, from the sum over the terms of all ranks.</summary>
    public void Average(ReadOnlySpan<double> sum, int terms)
    {
        Span<T> x = work.State[0];
        Scalar.Narrow(sum, x);
        Vectors<T>.Scale(Scalar.From<T>(-1.0 / terms), x, x);
        for (int i = 1; i <= Count; i++)
        {
            Vectors<T>.AddScaled(work.State[i], T.One, x, work.State[i]);
        }

        sinceFlush = (sinceFlush + 1) % SpingarnMethod<T, Lanes1<T>>.FlushPeriod;
        if (sinceFlush == 0)
        {
            SpingarnMethod<T, Lanes1<T>>.Flush(work.State.Padded(0, 1 + Count));
        }
    }

    /// <summary>Step 1 with all that a certificate needs. The points and subgradients go into <see cref="Rows"/>.</summary>
    public void Measure(double lipschitz, Reply reply)
    {
        work.State[0].CopyTo(iterate.Base);
        (reply.Value, bool isViolated) = residualPass.Measure(step, lipschitz, sums);
        reply.Objections = isViolated ? 1 : 0;
        Scalar.Widen<T>(sums, reply.Both);
        for (int i = 0; i < Count; i++)
        {
            Scalar.Widen<T>(iterate.Point(i), Rows.AsSpan(2 * i * n, n));
            Scalar.Widen<T>(iterate.Subgradient(i), Rows.AsSpan(((2 * i) + 1) * n, n));
        }
    }

    protected override double SumOf(ReadOnlySpan<T> x, int first, int end, Span<T> sum, int worker)
    {
        new TermSteps<T, Lanes1<T>>(work.ForWorker(worker), step).Sum.Clear();
        stepTerms(work.ForWorker(worker), step, first, end);
        sum.Clear();
        for (int i = first; i < end; i++)
        {
            Vectors<T>.AddScaled(sum, T.One, work.State[1 + i], sum);
        }

        return 0;
    }
}
