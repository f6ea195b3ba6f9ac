using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>Lets a formula stand wherever a built-in function's kernel does.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TFormula">The translated method.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct FormulaKernel<T, TFormula> : IGradientKernel<T>, IProxKernel<T>, ILaneFormula<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFormula : struct, IFormula<T>
{
    private readonly TFormula formula;

    internal FormulaKernel(TFormula formula) => this.formula = formula;

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Gradient<TLanes>(TLanes x, nint j)
        where TLanes : struct, ILanes<TLanes, T> => formula.At(x, default, j);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TLanes Prox<TLanes>(TLanes v, TLanes step, nint j)
        where TLanes : struct, ILanes<TLanes, T> => formula.At(v, step, j);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    TLanes ILaneFormula<T>.At<TLanes>(TLanes a, TLanes b, nint j) => formula.At(a, b, j);
}
