namespace Spingarn;

/// <summary>How a reading fared in the stop test.</summary>
/// <param name="Excess">The largest ratio of a residual to what the tolerance allows it. The test is met if this is at most 1.</param>
/// <param name="Primal">The largest entry of A·x − z, relative to the largest of its parts, in equilibrated units. It is not worked out if the test is met.</param>
/// <param name="Dual">The same for the stationarity residual, beyond its rounding.</param>
internal readonly record struct Verdict(double Excess, double Primal, double Dual)
{
    public static Verdict NotFinite => new(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);

    public bool IsMet => Excess <= 1;

    /// <summary>The backward error: by what share the data would have to change to make the reading exact.</summary>
    public double Error => Math.Max(Primal, Dual);
}
