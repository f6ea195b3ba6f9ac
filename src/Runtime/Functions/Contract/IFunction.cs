namespace Spingarn;

/// <summary>
/// A convex function of a vector. Evaluating it must not change it, so that threads can share it: whatever memory an
/// evaluation needs comes in as <c>scratch</c>.
/// </summary>
/// <typeparam name="T">The scalar type, <see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The length of x that the function needs, or null if any will do.</summary>
    int? Dimension => null;

    /// <summary>What the function promises about itself. It may change when a parameter does.</summary>
    FunctionTraits Traits => FunctionTraits.None;

    /// <summary>How much scratch an evaluation needs at this dimension. Solvers pass at least as much.</summary>
    int ScratchLength(int dimension) => 0;

    /// <summary>The value at x. That of a constraint is zero on its set, to rounding, and infinite elsewhere.</summary>
    /// <param name="x">The point.</param>
    /// <param name="scratch">Memory to overwrite. Built-in functions allocate their own if it is too short.</param>
    double Value(ReadOnlySpan<T> x, Span<T> scratch = default);

    /// <summary>
    /// The limit of f(x + t·d)/t, which is infinite if f curves or the ray leaves a set; or null if it is not known. A
    /// witness of unboundedness otherwise rests on evaluating f far out.
    /// </summary>
    double? SlopeAtInfinity(ReadOnlySpan<T> direction, Span<T> scratch = default) => null;

    /// <summary>
    /// Narrows a box to the part where the function can be at most <paramref name="level"/>, if it knows how. The checker's
    /// lower bound on the optimum rests on such a box.
    /// </summary>
    void Confine(double level, Span<double> lower, Span<double> upper)
    {
    }
}
