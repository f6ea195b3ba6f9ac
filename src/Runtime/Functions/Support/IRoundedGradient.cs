namespace Spingarn;

/// <summary>A built-in smooth function whose gradient may be a small difference of large numbers.</summary>
internal interface IRoundedGradient<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Returns a, and overwrites <paramref name="forces"/>, so that entry j of the gradient has the rounding of a·|x[j]| + forces[j].
    /// Zero means no such rounding, and leaves the forces undefined.
    /// </summary>
    double GradientSizes(Span<T> forces, Span<T> spare);
}
