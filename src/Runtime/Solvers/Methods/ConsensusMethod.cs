namespace Spingarn;

/// <summary>What the methods for problems without a mapped φ share: each prox has a point of its own, and the points must agree.</summary>
internal abstract class ConsensusMethod<T, TLanes> : IMethod<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<TLanes, T>
{
    private readonly ProjectionWitnessFinder<T, TLanes> witnesses;
    private SolveOptions options = SolveOptions.Default;

    protected ConsensusMethod(ConsensusCandidate<T, TLanes> candidate)
    {
        Candidate = candidate;
        witnesses = new(candidate);
    }

    public ConsensusCandidate<T, TLanes> Candidate { get; }

    public Polisher[] Polishers { get; protected init; } = [];

    public IWitnessFinder<T> Witnesses => witnesses;

    public abstract SolveInfo Info { get; }

    public bool IsDueForTest => true;

    Candidate<T> IMethod<T>.Candidate => Candidate;

    /// <summary>Whether this solve has run a loop that the generator wrote.</summary>
    protected bool RanGeneratedCode { get; set; }

    public void Start(ReadOnlySpan<T> x, SolveOptions options, StartMode start)
    {
        this.options = options;
        RanGeneratedCode = false;
        Candidate.Start(options);
        witnesses.Start(x);
        StartFrom(x, options, start);
    }

    public abstract SolveStatus? Advance(Limits limits);

    public void Review()
    {
        if (Candidate.TakeOrigin() is { IsEmpty: false } origin)
        {
            StartFrom(origin, options, StartMode.Cold);
        }
    }

    public virtual bool Recover(int iteration) => false;

    /// <summary>Starts the iteration. It may be called again within a solve.</summary>
    protected abstract void StartFrom(ReadOnlySpan<T> x, SolveOptions options, StartMode start);
}
