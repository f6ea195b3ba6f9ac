using System.ComponentModel;

namespace Spingarn.CompilerServices;

/// <summary>Σ f(x[i], i), for a per-coordinate method f.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <param name="value">f.</param>
/// <param name="derivative">Its derivative.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public class SmoothFormula<T>(Formula<T> value, Formula<T> derivative) : ISmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    double IFunction<T>.Value(ReadOnlySpan<T> x, Span<T> scratch) => value.Sum(x);

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default) => derivative.Map(x, T.Zero, [], gradient);
}

/// <summary>The same, with a derivative that generated code inlines.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TFormula">The translated derivative.</typeparam>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SmoothFormula<T, TFormula> : SmoothFormula<T>, IInlineGradient<FormulaKernel<T, TFormula>>, IInlineWhenFitting
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFormula : struct, IFormula<T>
{
    private readonly Formula<T, TFormula> derivative;

    /// <summary>Takes f and its derivative.</summary>
    public SmoothFormula(Formula<T> value, Formula<T, TFormula> derivative)
        : base(value, derivative) => this.derivative = derivative;

    FormulaKernel<T, TFormula> IInlineGradient<FormulaKernel<T, TFormula>>.Kernel => derivative.Kernel;

    bool IInlineWhenFitting.Fits(int dimension) => derivative.IsVectorized(dimension);
}
