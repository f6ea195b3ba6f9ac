using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>Σ φ(x[i], i), for a per-coordinate method that is the prox of φ.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <param name="prox">The prox.</param>
/// <param name="value">φ, or null for a constraint.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public class ProxFormula<T>(Formula<T> prox, Formula<T>? value) : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    bool IProxFunction<T>.IsConstraint => value is null;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.Separable;

    int IFunction<T>.ScratchLength(int dimension) => value is null ? dimension : 0;

    double IFunction<T>.Value(ReadOnlySpan<T> x, Span<T> scratch) => value?.Sum(x) ?? Indicator.Value(this, x, scratch);

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default) => prox.Map(v, step, [], result);

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch) => prox.Map(v, T.Zero, steps, result);
}

/// <summary>The same, with a prox that generated code inlines.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TFormula">The translated prox.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ProxFormula<T, TFormula> : ProxFormula<T>, IInlineProx<FormulaKernel<T, TFormula>>, IInlineWhenFitting
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFormula : struct, IFormula<T>
{
    private readonly Formula<T, TFormula> prox;

    /// <summary>Takes the prox, and φ unless it is a constraint.</summary>
    public ProxFormula(Formula<T, TFormula> prox, Formula<T>? value)
        : base(prox, value) => this.prox = prox;

    FormulaKernel<T, TFormula> IInlineProx<FormulaKernel<T, TFormula>>.Kernel => prox.Kernel;

    bool IInlineWhenFitting.Fits(int dimension) => prox.IsVectorized(dimension);
}
