namespace Spingarn;

/// <summary>An iteration that converges by itself. It proposes candidates, and decides nothing about stopping.</summary>
internal interface IMethod<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Where it and its polishers put the points that they propose.</summary>
    Candidate<T> Candidate { get; }

    /// <summary>The polishers that can start from its iterates, the fastest first.</summary>
    Polisher[] Polishers { get; }

    IWitnessFinder<T> Witnesses { get; }

    /// <summary>What it knows of how the last solve went.</summary>
    SolveInfo Info { get; }

    /// <summary>Whether the last candidate is one for the stop test, and not only for a report of progress.</summary>
    bool IsDueForTest { get; }

    void Start(ReadOnlySpan<T> x, SolveOptions options, StartMode start);

    /// <summary>Takes steps up to its next candidate. Returns a status only if it cannot go on.</summary>
    SolveStatus? Advance(Limits limits);

    /// <summary>Learns from its last candidate, which did not end the solve.</summary>
    void Review();

    /// <summary>Changes its steps after a stall, if others might do better, and says whether it did.</summary>
    bool Recover(int iteration);
}
