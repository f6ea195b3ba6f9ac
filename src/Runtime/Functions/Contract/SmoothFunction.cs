namespace Spingarn;

/// <summary>A smooth function given as code, for a <see cref="Problem{T}"/> that is built by hand.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public sealed class SmoothFunction<T> : ISmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ValueMethod<T> value;
    private readonly GradientMethod<T> gradient;

    /// <summary>Wraps two methods.</summary>
    /// <param name="value">Returns f(x).</param>
    /// <param name="gradient">Overwrites its second argument with ∇f(x).</param>
    /// <param name="lipschitz">A Lipschitz constant of the gradient. Only <see cref="Method.Plain"/> needs one.</param>
    public SmoothFunction(ValueMethod<T> value, GradientMethod<T> gradient, double? lipschitz = null)
    {
        Scalar.RequireSupported<T>();
        this.value = value ?? throw new ArgumentNullException(nameof(value));
        this.gradient = gradient ?? throw new ArgumentNullException(nameof(gradient));
        Require.NonNegative<double>(lipschitz ?? 0, "SmoothFunction", nameof(lipschitz));
        Lipschitz = lipschitz;
    }

    /// <inheritdoc/>
    public double? Lipschitz { get; }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => value(x).Widen();

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<T> x, Span<T> gradient, Span<T> scratch = default) => this.gradient(x, gradient);
}
