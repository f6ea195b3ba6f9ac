namespace Spingarn;

/// <summary>
/// By what share the data would have to change to make an iterate exact. It steers the steps, and has no part in the stop test.
/// </summary>
/// <param name="Primal">The largest entry of A·x − z, relative to the largest of its parts, equilibrated.</param>
/// <param name="Dual">The same for the stationarity residual, beyond its rounding.</param>
internal readonly record struct BackwardError(double Primal, double Dual)
{
    public static BackwardError NotFinite => new(double.PositiveInfinity, double.PositiveInfinity);

    public double Largest => Math.Max(Primal, Dual);
}
