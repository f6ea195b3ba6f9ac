namespace Spingarn;

/// <summary>Reads a function's promises, with those that follow from others.</summary>
internal static class TraitQueries
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Has<T>(this IFunction<T> function, FunctionTraits traits)
        where T : unmanaged, IFloatingPointIeee754<T> => (function.Traits & traits) == traits;

    /// <summary>The function inside any scalings, shifts and maps.</summary>
    public static ISmoothFunction<T> Innermost<T>(this ISmoothFunction<T> function)
        where T : unmanaged, IFloatingPointIeee754<T> => function is ISmoothWrapper<T> wrapper ? wrapper.Wrapped.Innermost() : function;

    /// <summary>The constant Hessian, if its entries are known or it is that of a function of a map.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HessianForm? HessianOf<T>(this ISmoothFunction<T> function)
        where T : unmanaged, IFloatingPointIeee754<T> => function is IHessian known ? known.Hessian : function.Hessian switch
        {
            (double weight, null) => new(weight, null),
            (double weight, IStoredMap map) => new(weight, map.Entries),
            _ => null,
        };
}
