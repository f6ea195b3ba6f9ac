namespace Spingarn;

/// <summary>
/// An exact line search. The derivative along the direction rises from −decrement. Its root is bracketed, and found by secants,
/// which are exact as soon as two trials share its piece.
/// </summary>
/// <param name="decrement">The opposite of the derivative at the start.</param>
/// <param name="isPiecewiseLinear">Whether the derivative is, so that a secant from the start can be trusted however short.</param>
internal struct SlopeSearch(double decrement, bool isPiecewiseLinear)
{
    // Enough to cross the range of a double's digits by bisecting the exponent, and then the digits.
    private const int MostTrials = 60;

    // A slope within this share of the first one is the root for all purposes.
    private const double RootShare = 0.01;

    // A bracket this narrow has met its rounding. One within the second width holds a kink, which the step should cross.
    private const double NarrowestBracket = 1e-14;
    private const double KinkBracket = 1e-6;

    // A step grows by the first factor when the secant does not lead on, and changes by no more than the second.
    private const double Growth = 10;
    private const double MostChange = 1e3;

    // Secants can creep along one end of a bracket, so every fourth trial bisects.
    private const int BisectionPeriod = 4;

    private double low;
    private double lowSlope = -decrement;
    private double high = double.PositiveInfinity;
    private double highSlope;
    private double last;
    private double lastSlope = -decrement;
    private int trials;

    /// <summary>The step to try next, and in the end the one to take.</summary>
    public double Step { get; private set; } = 1;

    /// <summary>Takes the derivative at <see cref="Step"/>, and returns whether there is another step to try.</summary>
    [MethodImpl(LaneLoop.Hot)]
    public bool Continues(double slope)
    {
        slope = double.IsFinite(slope) ? slope : double.MaxValue;
        if (Math.Abs(slope) <= RootShare * decrement)
        {
            return false;
        }

        if (slope < 0)
        {
            low = Step;
            lowSlope = slope;
        }
        else
        {
            high = Step;
            highSlope = slope;
        }

        if (++trials == MostTrials || high - low <= NarrowestBracket * low)
        {
            Step = high - low <= KinkBracket * low ? high : low;
            return false;
        }

        double secant = Step - (slope * (Step - last) / (slope - lastSlope));
        last = Step;
        lastSlope = slope;
        Step = Next(secant);
        return true;
    }

    private readonly double Next(double secant)
    {
        if (double.IsInfinity(high))
        {
            return secant > Step ? Math.Min(secant, MostChange * Step) : Growth * Step;
        }

        if (secant > low && secant < high && trials % BisectionPeriod != 0)
        {
            return secant;
        }

        double leastShare = isPiecewiseLinear ? 0 : 1 / MostChange;
        return low > 0 ? Math.Sqrt(low * high) : high * Math.Max(lowSlope / (lowSlope - highSlope), leastShare);
    }
}
