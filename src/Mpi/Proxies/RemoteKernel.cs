namespace Spingarn.Mpi;

/// <summary>Gives rank 0's ordinary solver the terms of all ranks, and has them run the plain method's steps.</summary>
internal sealed class RemoteKernel<T>(Exchange<T> exchange, int dimension) : ProblemKernel<T>(dimension, buffers: 0, descends: false), IRemoteTerms<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly Placeholder Nothing = new();

    private Roster<T> roster = null!;
    private bool isPlain;
    private (SavedState State, StartMode Start)? waiting;
    private (Workspace<T> Work, T Step)? measured;

    /// <summary>Sets the terms of the next solve, and the state that it goes on from.</summary>
    public void Prepare(Roster<T> terms, Method method, SavedState? saved, ReadOnlySpan<T> x)
    {
        (roster, isPlain, measured) = (terms, method == Method.Plain, null);
        waiting = saved?.Iterates.Length == 1 + terms.Places.Count ? (saved, x.SequenceEqual(Copies.Narrow<T>(saved.Solution)) ? StartMode.Resume : StartMode.Warm) : null;
    }

    /// <summary>What a later job needs to go on from the last solve.</summary>
    public SavedState Capture(double[] solution) => measured is (Workspace<T> work, T step)
        ? new(solution, step.Widen(), [.. roster.Places.Prepend(-1).Select(place => Copies.Widen<T>(work.State[1 + place]))])
        : new(solution, 0, []);

    /// <summary>Leaves out the terms that only the plain method has, which hold neither an f nor a φ here.</summary>
    public Certificate Trim(Certificate certificate) =>
        certificate.Terms.Length > roster.Count ? Residuals.Claim(certificate with { Terms = certificate.Terms[..roster.Count] }) : certificate;

    (StartMode Start, T Step)? IRemoteTerms<T>.Restore(Workspace<T> work)
    {
        if (waiting is not (SavedState saved, StartMode start))
        {
            return null;
        }

        waiting = null;
        for (int row = 0; row < saved.Iterates.Length; row++)
        {
            Scalar.Narrow(saved.Iterates[row], work.State[row == 0 ? 0 : 1 + roster.Places[row - 1]]);
        }

        return (start, Scalar.From<T>(saved.Step));
    }

    int IRemoteTerms<T>.Iterate(Workspace<T> work, T step, int count)
    {
        Reply reply = Send(new(Operation.Iterate, Index: count, Step: step.Widen()), work);
        Scalar.Narrow(exchange.Point, work.State[0]);
        for (int i = 0; i < roster.Places.Count; i++)
        {
            Scalar.Narrow(Row(i), work.State[1 + roster.Places[i]]);
        }

        return (int)reply.Value;
    }

    (double Epsilon, bool IsViolated) IRemoteTerms<T>.Measure(Workspace<T> work, Iterate<T> iterate, T step, double lipschitz, Span<T> sums)
    {
        measured = (work, step);
        Reply reply = Send(new(Operation.Measure, Step: step.Widen(), Level: lipschitz), work);
        Scalar.Narrow(reply.Both, sums);
        for (int i = 0; i < roster.Places.Count; i++)
        {
            Scalar.Narrow(Row(2 * i), iterate.Point(roster.Places[i]));
            Scalar.Narrow(Row((2 * i) + 1), iterate.Subgradient(roster.Places[i]));
        }

        return (reply.Value, reply.Objections > 0);
    }

    // The plain method keeps a y for every term of every rank, and steps by the largest constant of any of them.
    protected override void Bind(TermList<T> terms)
    {
        roster.Bind(terms, isPlain ? roster.Sum.LargestLipschitz : null);
        for (int term = roster.Count; isPlain && term < roster.Places.Count; term++)
        {
            terms.AddSmooth(Nothing, "a term without a proximal function", term, lipschitz: 0);
        }
    }

    private Span<double> Row(int index) => exchange.Rows.AsSpan(index * Dimension, Dimension);

    private Reply Send(Request request, Workspace<T> work)
    {
        for (int i = 0; i < roster.Places.Count; i++)
        {
            Scalar.Widen<T>(work.State[1 + roster.Places[i]], Row(i));
        }

        return exchange.Ask(request, work.State[0]);
    }

    /// <summary>Keeps the place of a term whose f is already part of the sum.</summary>
    private sealed class Placeholder : ISmoothFunction<T>
    {
        public FunctionTraits Traits => FunctionTraits.NonNegative | FunctionTraits.Quadratic | FunctionTraits.KnownCurvature;

        public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => 0;

        public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default) => gradient.Clear();

        public double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default) => 0;
    }
}
