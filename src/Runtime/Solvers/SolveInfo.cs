namespace Spingarn;

/// <summary>How a solve went. Reading it allocates nothing, and <see cref="ToString"/> is fit for a bug report.</summary>
public readonly record struct SolveInfo
{
    /// <summary>The method that the problem and the options call for. A polisher may have left it no step to take.</summary>
    public SolveAlgorithm Method { get; internal init; }

    /// <summary>What produced the answer: the method, or one of its polishers.</summary>
    public SolveAlgorithm Source { get; internal init; }

    /// <summary>How the linear systems were solved.</summary>
    public LinearSolverKind LinearSolver { get; internal init; }

    /// <summary>How many matrices this solve factored from scratch. Updates of a factor do not count.</summary>
    public int Factorizations { get; internal init; }

    /// <summary>Whether a loop that the generator wrote took steps.</summary>
    public bool RanGeneratedCode { get; internal init; }

    /// <summary>How the solve knows that it has converged.</summary>
    public GapEvidence Gap { get; internal init; }

    /// <summary>Why the fastest route that did not apply was not taken, or null if all applied.</summary>
    public string? SkipReason { get; internal init; }

    /// <summary>All of it in one line.</summary>
    public override string ToString()
    {
        string code = RanGeneratedCode ? "generated" : "generic";
        string line = FormattableString.Invariant(
            $"Method {Method}, answer from {Source}, linear solver {LinearSolver}, factorizations {Factorizations}, {code} code, gap {Gap}.");
        return SkipReason is null ? line : $"{line} {SkipReason}";
    }
}
