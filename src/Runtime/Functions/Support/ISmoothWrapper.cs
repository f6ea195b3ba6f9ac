namespace Spingarn;

/// <summary>A smooth function that is made from one other.</summary>
internal interface ISmoothWrapper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    ISmoothFunction<T> Wrapped { get; }
}
