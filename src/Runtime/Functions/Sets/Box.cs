namespace Spingarn;

/// <summary>The constraint lower ≤ x ≤ upper. A bound may be infinite.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class Box<T> : Bounds<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The same bounds on every coordinate of a vector of any length.</summary>
    /// <exception cref="ArgumentException">A bound is NaN, or no number lies between the two.</exception>
    public Box(double lower, double upper) => SetBounds(lower, upper);

    /// <summary>Copies the bounds of each coordinate.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a bound is NaN, or no number lies between two bounds.</exception>
    public Box(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper) => SetBounds(lower, upper);

    /// <summary>One lower bound for all coordinates, such as −∞, and a copy of the upper bound of each.</summary>
    /// <exception cref="ArgumentException">A bound is NaN, or no number lies between two bounds.</exception>
    public Box(double lower, ReadOnlySpan<T> upper) => SetBounds(lower, upper);

    /// <summary>A copy of the lower bound of each coordinate, and one upper bound for all, such as ∞.</summary>
    /// <exception cref="ArgumentException">A bound is NaN, or no number lies between two bounds.</exception>
    public Box(ReadOnlySpan<T> lower, double upper) => SetBounds(lower, upper);

    /// <inheritdoc cref="Bounds{T}.Limit(double, double)"/>
    public void SetBounds(double lower, double upper) => Limit(lower, upper);

    /// <inheritdoc cref="Bounds{T}.Limit(ReadOnlySpan{T}, ReadOnlySpan{T})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetBounds(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper) => Limit(lower, upper);

    /// <inheritdoc cref="Bounds{T}.Limit(ReadOnlySpan{T}, ReadOnlySpan{T})"/>
    public void SetBounds(double lower, ReadOnlySpan<T> upper) => Limit(upper, lower, isCommonLower: true);

    /// <inheritdoc cref="Bounds{T}.Limit(ReadOnlySpan{T}, ReadOnlySpan{T})"/>
    public void SetBounds(ReadOnlySpan<T> lower, double upper) => Limit(lower, upper, isCommonLower: false);
}
