namespace Spingarn;

/// <summary>Σ1/step and Σv/step over a run of coordinates, each with what rounding has taken from it.</summary>
internal readonly record struct RunTotals(double Mass, double MassError, double Sum, double SumError)
{
    /// <summary>The weighted mean of the run.</summary>
    public double Mean
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (Sum + SumError) / (Mass + MassError);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RunTotals Add(double mass, double sum) => new(Mass + mass, MassError + Lost(Mass, mass), Sum + sum, SumError + Lost(Sum, sum));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RunTotals Add(RunTotals other) => new RunTotals(Mass, MassError + other.MassError, Sum, SumError + other.SumError).Add(other.Mass, other.Sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Lost(double a, double b)
    {
        double sum = a + b, part = sum - a;
        return a - (sum - part) + (b - part);
    }
}
