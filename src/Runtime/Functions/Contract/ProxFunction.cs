namespace Spingarn;

/// <summary>A proximal function given as code, for a <see cref="Problem{T}"/> that is built by hand.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class ProxFunction<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ProxMethod<T> prox;
    private readonly ValueMethod<T>? value;

    /// <summary>Wraps one method or two.</summary>
    /// <param name="prox">The proximal operator.</param>
    /// <param name="value">Returns φ(x). Without it the function is a constraint, and <paramref name="prox"/> its projection.</param>
    public ProxFunction(ProxMethod<T> prox, ValueMethod<T>? value = null)
    {
        Scalar.RequireSupported<T>();
        this.prox = prox ?? throw new ArgumentNullException(nameof(prox));
        this.value = value;
    }

    /// <inheritdoc/>
    public bool IsConstraint => value is null;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => value is null ? Indicator.Value(this, x, scratch) : value(x).Widen();

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default) => prox(v, step, result);

    int IFunction<T>.ScratchLength(int dimension) => IsConstraint ? dimension : 0;
}
