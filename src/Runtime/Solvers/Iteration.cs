namespace Spingarn;

/// <summary>What a solve takes over from the one before it.</summary>
internal enum Start
{
    /// <summary>Nothing.</summary>
    Cold,

    /// <summary>The duals and the steps.</summary>
    Warm,

    /// <summary>The whole state, because x is still the point that it returned.</summary>
    Resume,
}

/// <summary>A way of producing ever better estimates. It decides nothing about stopping.</summary>
internal abstract class Iteration<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The latest estimate that was finite.</summary>
    public abstract Estimate<T> Estimate { get; }

    public bool HasEstimate { get; protected set; }

    /// <summary>Whether the point of every term without a φ is the base point.</summary>
    public virtual bool KeepsSmoothTermsAtBase => false;

    public abstract void Start(ReadOnlySpan<T> x, SolveOptions options, Start start);

    /// <summary>Runs at least one iteration, and up to the next estimate. Returns a status only if it cannot go on.</summary>
    public abstract SolveStatus? Advance(Limits limits);

    /// <summary>Changes the steps after a stall, if others might do better, and says whether it did.</summary>
    public virtual bool Recover(int iteration) => false;

    /// <summary>Σε_i of the latest estimate.</summary>
    public abstract double Epsilon();

    /// <summary>The point x̃_i of a term that has a φ.</summary>
    public abstract ReadOnlySpan<T> PointOf(int term);

    /// <summary>Writes the point x̃_i of one of the problem's own terms, and the subgradient s_i of its φ there.</summary>
    public abstract void Explain(int term, Span<T> point, Span<T> subgradient);
}
