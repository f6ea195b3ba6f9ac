namespace Spingarn;

/// <summary>The value of a separable function at each coordinate, with its parameters copied into a struct that stays in registers.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public interface IValueKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The terms of the sum at the coordinates from j on. Outside the domain they are infinite.</summary>
    TLanes Value<TLanes>(TLanes x, nint j)
        where TLanes : struct, ILanes<TLanes, T>;
}
