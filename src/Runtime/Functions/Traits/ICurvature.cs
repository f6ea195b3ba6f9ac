namespace Spingarn;

/// <summary>A smooth function that knows the diagonal of its Hessian, or a bound on it that holds everywhere.</summary>
internal interface ICurvature<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    void AddCurvature(Span<T> diagonal);
}
