namespace Spingarn;

/// <summary>The derivative of a separable function, with its parameters copied into a struct that stays in registers.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public interface IGradientKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The derivative at the coordinates from j on, which may reach into the padding to 64 bytes.</summary>
    TLanes Gradient<TLanes>(TLanes x, nint j)
        where TLanes : struct, ILanes<TLanes, T>;
}
