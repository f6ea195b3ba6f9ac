namespace Spingarn;

/// <summary>The constraint x ≥ 0, in any dimension.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class NonNegative<T> : Bounds<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The constraint for a vector of any length.</summary>
    public NonNegative() => Limit(0, double.PositiveInfinity);

    private protected override FunctionTraits OwnTraits => FunctionTraits.Homogeneous;
}
