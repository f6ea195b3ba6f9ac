namespace Spingarn;

/// <summary>What the built-in cones share: x holds one or more cones of one size, each in consecutive entries.</summary>
/// <typeparam name="T">The scalar type.</typeparam>
public abstract class Cone<T> : IProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected Cone(int size, int count)
    {
        Scalar.RequireSupported<T>();
        (Name, Size) = (Require.NameOf(this), size);
        Dimension = Shape.Times(size, count, Name);
    }

    /// <inheritdoc/>
    public int? Dimension { get; }

    bool IProxFunction<T>.IsConstraint => true;

    FunctionTraits IFunction<T>.Traits => FunctionTraits.Homogeneous | FunctionTraits.KnownConjugate | OwnTraits;

    /// <summary>The number of entries of one cone.</summary>
    private protected int Size { get; }

    /// <summary>What it promises besides.</summary>
    private protected virtual FunctionTraits OwnTraits => FunctionTraits.None;

    private string Name { get; }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<T> x, Span<T> scratch = default)
    {
        Require.Length(x.Length, Dimension, Name, nameof(x));
        return Membership<T>.Value(this, x, scratch);
    }

    /// <inheritdoc/>
    public void Prox(ReadOnlySpan<T> v, T step, Span<T> result, Span<T> scratch = default)
    {
        Require.Prox(v, step, result, Dimension, Name);
        ProjectEach(v, [], result);
    }

    int IFunction<T>.ScratchLength(int dimension) => dimension;

    void IProxFunction<T>.DiagonalProx(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result, Span<T> scratch)
    {
        Require.Prox(v, steps, result, Dimension, Name);
        ProjectEach(v, UnequalSteps.OrNone(steps), result);
    }

    double IProxFunction<T>.Conjugate(ReadOnlySpan<T> y, Span<T> scratch)
    {
        Require.Length(y.Length, Dimension, Name, nameof(y));
        return Membership<T>.Polar(this, y, scratch);
    }

    void IFunction<T>.Confine(double level, Span<double> lower, Span<double> upper)
    {
        for (int j = 0; j < lower.Length; j++)
        {
            lower[j] = IsNonNegative(j % Size) ? Math.Max(lower[j], 0) : lower[j];
        }

        for (int first = 0; first < lower.Length; first += Size)
        {
            ConfineOne(lower.Slice(first, Size), upper.Slice(first, Size));
        }
    }

    /// <summary>Projects the entries of one cone in place. The steps are empty if they are equal.</summary>
    private protected abstract void Project(Span<T> x, ReadOnlySpan<T> steps);

    /// <summary>Whether no point of one cone is negative in this entry.</summary>
    private protected abstract bool IsNonNegative(int entry);

    /// <summary>Narrows the entries of one cone by the bounds of its others.</summary>
    private protected virtual void ConfineOne(Span<double> lower, Span<double> upper)
    {
    }

    [MethodImpl(LaneLoop.Hot)]
    private void ProjectEach(ReadOnlySpan<T> v, ReadOnlySpan<T> steps, Span<T> result)
    {
        v.CopyTo(result);
        for (int first = 0; first < result.Length; first += Size)
        {
            Project(result.Slice(first, Size), steps.IsEmpty ? steps : UnequalSteps.OrNone(steps.Slice(first, Size)));
        }
    }
}
