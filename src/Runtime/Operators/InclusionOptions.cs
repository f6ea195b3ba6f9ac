using static Spingarn.Option;

namespace Spingarn;

/// <summary>How to run Algorithms 1 to 4. A value outside its range throws as it is set.</summary>
public sealed record InclusionOptions
{
    /// <summary>The paper's σ, from 0 up to but not including 1: how inexact a resolvent may be. Zero asks for exact ones. The default is 0.9.</summary>
    public double Sigma
    {
        get;
        init => field = Checked(value, value is >= 0 and < 1, "at least 0 and below 1");
    } = 0.9;

    /// <summary>
    /// The paper's σ̂. If set, the other error rule replaces that of <see cref="Sigma"/>, and Algorithms 1, 2 and 4 become the
    /// HPE variant, sPIM(ε) and split-sPIM(ε). Their bounds are those of <see cref="Complexity.SigmaOf"/>.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is 1/√5 or more, where these methods can diverge.</exception>
    public double? SigmaHat
    {
        get;
        init => field = value is double sigmaHat ? Complexity.CheckedSigmaHat(sigmaHat, nameof(SigmaHat)) : null;
    }

    /// <summary>The paper's ρ, an absolute bound on <see cref="ResidualSet.Stationarity"/>. The default, null, is 1e-8 in double and 1e-4 in float.</summary>
    public double? StationarityTolerance
    {
        get;
        init => field = Absolute(value);
    }

    /// <summary>The paper's δ, an absolute bound on <see cref="ResidualSet.Consensus"/>, with the same default.</summary>
    public double? ConsensusTolerance
    {
        get;
        init => field = Absolute(value);
    }

    /// <summary>The paper's ε, an absolute bound on <see cref="ResidualSet.Epsilon"/>, with the same default.</summary>
    public double? EpsilonTolerance
    {
        get;
        init => field = Absolute(value);
    }

    /// <inheritdoc cref="SolveOptions.MaxIterations"/>
    public int MaxIterations
    {
        get;
        init => field = Checked(value, value >= 1, "at least 1");
    } = DefaultIterations;

    /// <summary>The most attempts that one resolvent may make in one iteration. The default is 10,000.</summary>
    public int MaxAttempts
    {
        get;
        init => field = Checked(value, value >= 1, "at least 1");
    } = 10_000;

    /// <summary>The most time to spend, or null for no limit.</summary>
    public TimeSpan? TimeLimit
    {
        get;
        init => field = Duration(value);
    }

    /// <summary>Called after every iteration, with a result that has no status yet. It may read the solver's iterate and certificates.</summary>
    public Action<InclusionResult>? Progress { get; init; }

    internal static InclusionOptions Default { get; } = new();

    internal ResidualSet Tolerances<T>() =>
        new(StationarityTolerance ?? DefaultTolerance<T>(), ConsensusTolerance ?? DefaultTolerance<T>(), EpsilonTolerance ?? DefaultTolerance<T>());
}
