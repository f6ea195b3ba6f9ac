namespace Spingarn.Benchmarks.QuadraticPrograms.MarosMeszaros;

/// <summary>What one solver made of one problem, which is known to have a solution.</summary>
/// <param name="Status">The solver's own word.</param>
/// <param name="Time">Its time, set-up included.</param>
/// <param name="Accuracy">How wrong its answer is.</param>
internal sealed record Attempt(string Status, TimeSpan Time, Accuracy Accuracy)
{
    public const double Tolerance = 1e-4;

    public static TimeSpan TimeLimit { get; } = TimeSpan.FromSeconds(1);

    public required bool ClaimsSolution { get; init; }

    /// <summary>Whether the status is infeasible or unbounded.</summary>
    public required bool DeniesSolution { get; init; }

    /// <summary>Whether it gave a certificate that the checker rejects.</summary>
    public bool IsRefuted { get; init; }

    public bool IsSuccess => ClaimsSolution && IsRight && Time <= TimeLimit;

    public bool IsFalse => DeniesSolution || (ClaimsSolution && !IsRight);

    private bool IsRight => !IsRefuted && Accuracy.Objective <= Tolerance && Accuracy.RelativeViolation <= Tolerance;
}
