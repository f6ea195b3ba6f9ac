namespace Spingarn;

/// <summary>A sum of one <see cref="Trough"/> for each coordinate.</summary>
internal interface ITroughs
{
    Trough At(int j);
}

/// <summary>A loss that is zero from Left to Right, and has the slope −Down before and Up after.</summary>
internal readonly record struct Trough(double Left, double Right, double Down, double Up)
{
    /// <summary>
    /// The prox, from how far v is beyond the flat part and from the two slopes times the step. Going by way of the target
    /// instead would lose a small step to the rounding of a far target.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TLanes Prox<T, TLanes>(TLanes v, TLanes beyond, TLanes down, TLanes up)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLanes : struct, ILanes<TLanes, T> => v - TLanes.Min(up, TLanes.Max(-down, beyond));

    public static double SlopeAtInfinity<T, TTroughs>(TTroughs troughs, ReadOnlySpan<T> direction)
        where T : unmanaged
        where TTroughs : struct, ITroughs
    {
        double sum = 0;
        for (int j = 0; j < direction.Length; j++)
        {
            double d = direction[j].Widen();
            sum += d * (d < 0 ? -troughs.At(j).Down : troughs.At(j).Up);
        }

        return sum;
    }

    public static double Conjugate<T, TTroughs>(TTroughs troughs, ReadOnlySpan<T> y)
        where T : unmanaged
        where TTroughs : struct, ITroughs
    {
        double sum = 0;
        for (int j = 0; j < y.Length; j++)
        {
            (Trough trough, double slope) = (troughs.At(j), y[j].Widen());
            sum += slope < -trough.Down || slope > trough.Up ? double.PositiveInfinity : slope * (slope < 0 ? trough.Left : trough.Right);
        }

        return sum;
    }

    public static void Confine<TTroughs>(TTroughs troughs, double level, Span<double> lower, Span<double> upper)
        where TTroughs : struct, ITroughs
    {
        for (int j = 0; j < lower.Length; j++)
        {
            Trough trough = troughs.At(j);
            Sublevel.Narrow(lower, upper, j, trough.Left - Sublevel.Reach(level, trough.Down), trough.Right + Sublevel.Reach(level, trough.Up));
        }
    }
}
