namespace Spingarn.Benchmarks.QuadraticPrograms;

/// <summary>How wrong an answer is. A NaN in the answer stays NaN here, and so fails every comparison.</summary>
/// <param name="Objective">The distance of its objective from the optimum, over max(1, |optimum|).</param>
/// <param name="Violation">The most by which a row is outside its bounds.</param>
/// <param name="RelativeViolation">The same over max(1, ‖Ax‖∞).</param>
internal readonly record struct Accuracy(double Objective, double Violation, double RelativeViolation)
{
    public bool IsWithin(double tolerance) => Objective <= tolerance && Violation <= tolerance;

    public Accuracy Worst(Accuracy other) =>
        new(Math.Max(Objective, other.Objective), Math.Max(Violation, other.Violation), Math.Max(RelativeViolation, other.RelativeViolation));
}
