namespace Spingarn;

/// <summary>The constraint ⟨normal, x⟩ ≤ offset.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class HalfSpace<T> : LinearConstraint<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Copies the normal, which need not have length 1.</summary>
    /// <exception cref="ArgumentException">The normal is zero, or an entry or the offset is not finite.</exception>
    public HalfSpace(ReadOnlySpan<T> normal, double offset)
        : base(normal) => Offset = offset;

    /// <summary>The right-hand side, which is finite.</summary>
    public double Offset
    {
        get => Interval.Upper;
        set => Interval = (double.NegativeInfinity, RequireOffset(value));
    }
}
