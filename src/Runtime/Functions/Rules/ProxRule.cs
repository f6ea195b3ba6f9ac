namespace Spingarn;

/// <summary>What the proximal functions that are made from others share. Each keeps its inner functions, and so follows their changes.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class ProxRule<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected ProxRule() => Name = Require.NameOf(this);

    /// <inheritdoc/>
    public abstract int? Dimension { get; }

    bool IProxFunction<T>.IsConstraint => IsSet;

    FunctionTraits IFunction<T>.Traits => Promises;

    /// <summary>What errors call the function.</summary>
    private protected string Name { get; }

    private protected virtual bool IsSet => false;

    private protected abstract FunctionTraits Promises { get; }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default) => Evaluate(x, Prepare(x, scratch));

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        Resolve(v, [step], result, Require.Scratch(scratch, Room(v.Length)));
    }

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Require.Prox(v, steps, result, Dimension, Name);
        if (!v.IsEmpty)
        {
            Resolve(v, this.Has(FunctionTraits.DiagonalSteps) ? steps : steps[..1], result, Require.Scratch(scratch, Room(v.Length)));
        }
    }

    int IFunction<T>.ScratchLength(int dimension) => Room(dimension);

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch) => this.Has(FunctionTraits.KnownConjugate) ? EvaluateConjugate(y, Prepare(y, scratch)) : double.NaN;

    double? IFunction<T>.SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch) => Slope(direction, Prepare(direction, scratch));

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper) => Narrow(level, lower, upper);

    bool IProxFunction<T>.InnerSizes(Span<T> lengths, Span<T> forces) => Sizes(lengths, forces);

    // The contract's methods, with arguments that are checked and scratch that is long enough.
    private protected abstract int Room(int dimension);

    private protected abstract double Evaluate(ReadOnlySpan<T> x, Span<T> scratch);

    /// <summary>The prox with one step, or one for each coordinate. The result may be v.</summary>
    private protected abstract void Resolve(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch);

    private protected abstract double EvaluateConjugate(ReadOnlySpan<T> y, Span<T> scratch);

    private protected abstract double? Slope(ReadOnlySpan<T> direction, Span<T> scratch);

    private protected abstract void Narrow(double level, Span<double> lower, Span<double> upper);

    private protected abstract bool Sizes(Span<T> lengths, Span<T> forces);

    /// <summary>Checks the length of an argument, and returns enough scratch for it.</summary>
    private protected Span<T> Prepare(ReadOnlySpan<T> x, Span<T> scratch, [CallerArgumentExpression(nameof(x))] string name = "")
    {
        Require.Length(x.Length, Dimension, Name, name);
        return Require.Scratch(scratch, Room(x.Length));
    }
}
