namespace Spingarn;

/// <summary>What <see cref="SeparableProx{T, TKernel}"/> and <see cref="SeparableSmooth{T, TKernel}"/> share.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
/// <typeparam name="TKernel">The formulas.</typeparam>
public abstract class SeparableFunction<T, TKernel> : IFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TKernel : struct, IValueKernel<T>
{
    private protected SeparableFunction()
    {
        Scalar.RequireSupported<T>();
        Name = Require.NameOf(this);
    }

    /// <summary>The length of x that the function needs, or null if any will do. Set it whenever a parameter has an entry for each coordinate.</summary>
    public int? Dimension { get; protected set; }

    /// <inheritdoc/>
    public FunctionTraits Traits => FunctionTraits.Separable | OwnTraits;

    /// <summary>What errors call the function.</summary>
    private protected string Name { get; }

    /// <summary>The formulas with the present parameters. It is read at every evaluation, and must not allocate.</summary>
    protected abstract TKernel Formulas { get; }

    /// <summary>What it promises besides being separable.</summary>
    protected virtual FunctionTraits OwnTraits => FunctionTraits.None;

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Separable<T>.Sum(Formulas, x);
    }

    /// <inheritdoc/>
    public virtual double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default) => null;

    /// <inheritdoc/>
    public virtual void Confine(double level, Span<double> lower, Span<double> upper)
    {
    }
}
