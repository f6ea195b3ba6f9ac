using static Spingarn.Option;

namespace Spingarn;

/// <summary>How to solve. A value outside its range throws as it is set, so that a solve need not check.</summary>
public sealed record SolveOptions
{
    /// <summary>The iteration to run. The default is <see cref="Method.Accelerated"/>.</summary>
    public Method Method
    {
        get;
        init => field = Checked(value, value is Method.Accelerated or Method.Plain, "Accelerated or Plain");
    }

    /// <summary>The paper's σ, strictly between 0 and 1, in the plain method's step λ = σ²/max L_i. The default is 0.99.</summary>
    public double Sigma
    {
        get;
        init => field = Checked(value, value is > 0 and < 1, "strictly between 0 and 1");
    } = 0.99;

    /// <summary>
    /// The relative tolerance of the stop test, which does not depend on the scale of the objective or the units of the
    /// coordinates. The default, null, is 1e-8 in double and 1e-4 in float. Zero turns the test off, unless an absolute
    /// tolerance is set.
    /// </summary>
    public double? Tolerance
    {
        get;
        init => field = Checked(value, value is null or (>= 0 and < 1), "at least 0 and below 1");
    }

    /// <summary>The paper's ρ: an absolute bound on ‖Σu_i‖, which replaces the relative test of that residual.</summary>
    public double? StationarityTolerance
    {
        get;
        init => field = Absolute(value);
    }

    /// <summary>The paper's δ: an absolute bound on max‖x̃_i − x̃_l‖, which replaces the relative test of that residual.</summary>
    public double? ConsensusTolerance
    {
        get;
        init => field = Absolute(value);
    }

    /// <summary>The paper's ε: an absolute bound on Σε_i, which replaces the relative test of that residual.</summary>
    public double? EpsilonTolerance
    {
        get;
        init => field = Absolute(value);
    }

    /// <summary>The most iterations to run, at least 1. The default is 100,000.</summary>
    public int MaxIterations
    {
        get;
        init => field = Checked(value, value >= 1, "at least 1");
    } = DefaultIterations;

    /// <summary>The most time to spend, or null for no limit. The first iteration always runs.</summary>
    public TimeSpan? TimeLimit
    {
        get;
        init => field = Duration(value);
    }

    /// <summary>Whether to keep the duals and steps of this solver's last solve. The start is x in either case.</summary>
    public bool WarmStart { get; init; }

    /// <summary>
    /// Whether the plain method keeps the means for <see cref="Solver{T}.GetErgodicCertificate"/>. It then measures every
    /// iteration, which takes many times as long on a small problem; otherwise this costs nothing.
    /// </summary>
    public bool Ergodic { get; init; }

    /// <summary>
    /// The most threads that a solve may use, the calling one included. The default is 1. The result has the same bits for any
    /// number.
    /// </summary>
    public int Threads
    {
        get;
        init => field = Checked(value, value >= 1, "at least 1");
    } = 1;

    /// <summary>
    /// Called on the solving thread: after each step of the default method and each point of a polisher, and at growing intervals
    /// in the plain method. It does not change the result.
    /// </summary>
    public Action<SolveProgress>? Progress { get; init; }

    internal static SolveOptions Default { get; } = new();

    /// <summary>Whether a solve can end for any reason but a limit or a failure.</summary>
    internal bool HasStopTest
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Tolerance != 0 || StationarityTolerance is not null || ConsensusTolerance is not null || EpsilonTolerance is not null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double RelativeTolerance<T>() => Tolerance is > 0 and double tolerance ? tolerance : DefaultTolerance<T>();
}
