namespace Spingarn;

/// <summary>How a solve ended. The solution itself is in the span that was passed to it.</summary>
public readonly record struct SolveResult
{
    /// <summary>Why the solve ended.</summary>
    public SolveStatus Status { get; init; }

    /// <summary>The iterations that were run, rejected trial steps included.</summary>
    public int Iterations { get; init; }

    /// <summary>
    /// The objective at the returned x, without the constraints. The domain of a penalty counts as one: outside it, the penalty
    /// is taken at its nearest point.
    /// </summary>
    public double Objective { get; init; }

    /// <summary>The largest distance from the returned x to a constraint, or to the domain of a penalty.</summary>
    public double ConstraintViolation { get; init; }

    /// <summary>‖Σu_i‖, which the paper bounds by ρ. It is never reported below its own rounding.</summary>
    public double Stationarity { get; init; }

    /// <summary>max‖x̃_i − x̃_l‖, which the paper bounds by δ. Beyond 16 terms it is an upper bound, at most twice that.</summary>
    public double Consensus { get; init; }

    /// <summary>Σε_i, which the paper bounds by ε.</summary>
    public double Epsilon { get; init; }

    /// <summary>The status and the figures in one line.</summary>
    public override string ToString()
    {
        string steps = FormattableString.Invariant($"{Iterations} iteration{(Iterations == 1 ? "" : "s")}");
        string residuals = Residuals.Format(Stationarity, Consensus, Epsilon);
        return FormattableString.Invariant(
            $"{Status} after {steps}: objective {Objective:G10}, violation {ConstraintViolation:g3}, {residuals}");
    }

    /// <summary>The result of a solve that has no point, and so no figures.</summary>
    internal static SolveResult WithoutPoint(SolveStatus status, int iterations)
    {
        const double None = double.NaN;
        return new()
        {
            Status = status,
            Iterations = iterations,
            Objective = None,
            ConstraintViolation = None,
            Stationarity = None,
            Consensus = None,
            Epsilon = None,
        };
    }
}
