using static System.FormattableString;

namespace Spingarn;

/// <summary>The constraint lower ≤ ⟨normal, x⟩ ≤ upper. A bound may be infinite.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Slab<T> : LinearConstraint<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Copies the normal, which need not have length 1.</summary>
    /// <exception cref="ArgumentException">The normal is zero or not finite, or no number lies between the bounds.</exception>
    public Slab(ReadOnlySpan<T> normal, double lower, double upper)
        : base(normal) => SetBounds(lower, upper);

    /// <summary>Replaces the bounds.</summary>
    /// <exception cref="ArgumentException">A bound is NaN, or no number lies between the two.</exception>
    public void SetBounds(double lower, double upper) =>
        Interval = lower <= upper && Scalar.From<T>(lower) < T.PositiveInfinity && Scalar.From<T>(upper) > T.NegativeInfinity ? (lower, upper)
            : throw new ArgumentException(Invariant($"{Name}: lower is {lower} and upper is {upper}; no number lies between them."), double.IsNaN(upper) ? nameof(upper) : nameof(lower));
}
