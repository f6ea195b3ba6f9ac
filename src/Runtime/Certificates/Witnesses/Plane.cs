namespace Spingarn;

/// <summary>
/// Lower ≤ ⟨normal, y⟩ ≤ Upper for every point y of one set, and the multiplier of that in a proof of infeasibility.
/// </summary>
internal struct Plane<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The first of the stacked rows that the normal has entries in.</summary>
    public int First;

    public int Length;

    /// <summary>The set whose own row is the normal, if any.</summary>
    public ILinearRows<T>? Set;

    public int Row;

    /// <summary>Whether a projection found the normal. If not, and without a set, the plane bounds one entry of y.</summary>
    public bool IsMeasured;

    public double Lower;
    public double Upper;

    /// <summary>The multiplier is Weight + Tail, which has twice the digits of a double.</summary>
    public double Weight;

    public double Tail;

    /// <summary>The size by which the multiplier is corrected and judged. Zero drops the plane.</summary>
    public double Scale;

    /// <summary>Whether the plane is there only to take corrections, so that its multiplier starts at zero.</summary>
    public bool IsSpare;

    /// <summary>
    /// If positive, this plane and the spare ones of its rows hold only while the sum of their multipliers' magnitudes
    /// is at most this times its own.
    /// </summary>
    public double Freedom;

    /// <summary>The limit that the multiplier's sign selects.</summary>
    public readonly double Limit => Weight > 0 ? Upper : Lower;
}
