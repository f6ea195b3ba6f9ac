namespace Spingarn;

/// <summary>The prox of a separable function, with its parameters copied into a struct that stays in registers.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public interface IProxKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The prox at the coordinates from j on, which may reach into the padding to 64 bytes.</summary>
    TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
        where TLanes : struct, ILanes<TLanes, T>;
}
