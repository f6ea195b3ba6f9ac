namespace Spingarn;

/// <summary>What a step of a polisher came to.</summary>
internal enum PolishOutcome
{
    /// <summary>It has no point to propose yet.</summary>
    Working,

    /// <summary>The method's candidate now holds its point.</summary>
    Proposed,

    /// <summary>Its turn is over, with no new point.</summary>
    Ended,
}

/// <summary>
/// Guesses which constraints are active, and solves for that guess directly. It only proposes points, and its method converges
/// without it. Work is counted in steps of that method. It is a class because an interface call is slow where it sees several types.
/// </summary>
internal abstract class Polisher
{
    /// <summary>The steps of the method that must come before its first turn.</summary>
    public abstract int FirstTurn { get; }

    /// <summary>The work that it may do before the method has done any.</summary>
    public abstract double HeadStart { get; }

    /// <summary>The work that its next step is charged.</summary>
    public abstract double Cost { get; }

    /// <summary>Reads the problem of a new solve, and returns why it does not apply, or null if it does.</summary>
    public abstract string? Start(bool isWarm);

    /// <summary>Starts a turn from the method's last iterate, and returns false if it has no use for that.</summary>
    public abstract bool BeginTurn(bool isRunning);

    /// <summary>Takes a step, and counts its iterations.</summary>
    public abstract PolishOutcome Step(Limits limits);

    /// <summary>Learns from the point that it proposed, which did not end the solve.</summary>
    public abstract void Review();
}
