namespace Spingarn;

/// <summary>A function that knows how it behaves far along a ray.</summary>
internal interface IRecession<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The recession function: the limit of f(x + t·d)/t, which is infinite if f curves or the ray leaves a set.</summary>
    double SlopeAtInfinity(ReadOnlySpan<T> direction);
}
