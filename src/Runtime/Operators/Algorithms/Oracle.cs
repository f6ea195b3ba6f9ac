namespace Spingarn;

/// <summary>One operator's resolvent within one solver, with its latest attempt.</summary>
internal sealed class Oracle<T>(MonotoneOperator<T> monotone, string label, Resolvent<T>? resolvent = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Resolvent<T> resolvent = resolvent ?? monotone.CreateResolvent();
    private readonly AlignedBuffer<T> rows = new(3, monotone.Dimension);
    private bool isClosed;

    /// <summary>x̃.</summary>
    public ReadOnlySpan<T> Point => rows[0];

    /// <summary>A member of T^ε(x̃), before the step scales it.</summary>
    public ReadOnlySpan<T> Value => rows[isClosed ? 2 : 1];

    public double Epsilon { get; private set; }

    /// <summary>The left side of the error test.</summary>
    public double Error { get; private set; }

    /// <summary>The part of <see cref="Error"/> that rounding explains.</summary>
    public double Rounding { get; private set; }

    public string Label => resolvent.Culprit is string part ? $"{part} of {label}" : label;

    /// <summary>Makes an attempt, or returns false if the resolvent has no more.</summary>
    /// <param name="z">The resolvent's argument.</param>
    /// <param name="step">λ.</param>
    /// <param name="guess">The present estimate of the solution.</param>
    /// <param name="attempt">The number of earlier attempts at this argument.</param>
    /// <param name="closesEquation">Whether the value must be (z − x̃)/λ, with all the error in ε.</param>
    public bool Attempt(ReadOnlySpan<T> z, T step, ReadOnlySpan<T> guess, int attempt, bool closesEquation)
    {
        if (resolvent.Refine(z, step, guess, attempt, rows[0], rows[1]) is not double epsilon)
        {
            return false;
        }

        // A negative ε would buy slack in the test.
        epsilon = epsilon >= 0 ? epsilon : double.NaN;
        Error = ErrorTest<T>.Error(z, step, rows[0], rows[1], epsilon);
        Rounding = Math.Pow(ErrorTest<T>.Rounding(z, step, rows[0], monotone.Gain), 2);
        isClosed = closesEquation && double.IsFinite(Error);
        if (isClosed)
        {
            Error = monotone.TryCloseEquation(z, step, rows[0], rows[1], ref epsilon) ? 2 * step.Widen() * epsilon : double.MaxValue;
            Vectors<T>.AddScaled(z, T.NegativeOne, rows[0], rows[2]);
            Vectors<T>.Scale(T.One / step, rows[2], rows[2]);
        }

        Epsilon = epsilon;
        return true;
    }
}
